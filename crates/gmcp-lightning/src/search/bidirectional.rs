//! A bidirectional Dijkstra search for the cheapest path, with no limit on hops or time lock.
//!
//! Fees depend on what is carried, which is known only at the payee. So only the backward search
//! has exact needs. The forward search finds lower bounds on the fees from the sender: it prices
//! each arc at the least need in the backward queue, as no unsettled node needs less.
//!
//! Where the two meet, the path is priced exactly and may become the incumbent, whose cost is the
//! limit. A node is pruned when its need and its bound add up to the limit. Once the two queues'
//! least keys do, a cheaper path can only run through nodes that the forward search has settled.
//! That search then stops, and the backward one goes on through those nodes alone.

use alloc::vec::Vec;
use core::iter::successors;

use super::cost::{Cost, Queue};
use super::goal::{Goal, Path};
use super::passes::Passes;
use super::rows::Link;
use crate::{Error, memory};

/// The arrays of a search. Only what one search touched is reset for the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Bidirectional {
    nodes: Vec<Node>,
    touched: Vec<u32>,
    backward: Queue,
    forward: Queue,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    need: Cost,
    /// A lower bound on what the path from the source adds to the need. The backward search sets
    /// it to zero when it settles the node, which keeps the forward search out.
    bound: Cost,
    to_target: Link,
    to_source: Link,
}

impl Node {
    const UNSEEN: Self = Self {
        need: Cost::INFINITE,
        bound: Cost::INFINITE,
        to_target: Link::NONE,
        to_source: Link::NONE,
    };
}

impl Bidirectional {
    /// The path is the cheapest, unless the goal forbids padding.
    pub(super) fn cheapest(&mut self, goal: Goal<'_>) -> Result<Option<Path>, Error> {
        if goal.overlay.avoids_an_end() {
            return Ok(None);
        }
        let mut search = Search {
            state: self,
            goal,
            passes: Passes::new(goal),
        };
        search.run_pass()?;
        while search.passes.advance() {
            search.run_pass()?;
        }
        Ok(search.passes.incumbent)
    }

    fn reset(&mut self, goal: Goal<'_>) -> Result<(), Error> {
        let overlay = goal.overlay;
        for node in self.touched.drain(..) {
            self.nodes[node as usize] = Node::UNSEEN;
        }
        self.backward.clear();
        self.forward.clear();
        memory::grow(&mut self.nodes, overlay.node_count(), Node::UNSEEN)?;
        self.touched.try_reserve(overlay.node_count())?;
        for &node in &overlay.closed {
            let node = self.touch(node);
            (node.need, node.bound) = (Cost::ZERO, Cost::ZERO);
        }
        self.touch(overlay.target).need = Cost::of(goal.amount);
        self.touch(overlay.source).bound = Cost::ZERO;
        self.backward.push(Cost::of(goal.amount), overlay.target)?;
        self.forward.push(Cost::ZERO, overlay.source)
    }

    #[inline]
    fn touch(&mut self, index: u32) -> &mut Node {
        let node = &mut self.nodes[index as usize];
        if node.need == Cost::INFINITE && node.bound == Cost::INFINITE {
            self.touched.push(index);
        }
        node
    }
}

struct Search<'a> {
    state: &'a mut Bidirectional,
    goal: Goal<'a>,
    passes: Passes,
}

impl Search<'_> {
    fn run_pass(&mut self) -> Result<(), Error> {
        self.state.reset(self.goal)?;
        let overlay = self.goal.overlay;
        // The two ends go first, since their arcs have rules of their own.
        let mut backward_work = self.step_backward()?;
        let mut forward_work = self.step_forward()?;
        while let Some((need, behind)) = self.state.backward.peek()
            && let Some((bound, ahead)) = self.state.forward.peek()
            && need + bound < self.passes.limit
            && !self.passes.is_at_lower_bound()
        {
            if backward_work + overlay.entering.of(behind).len()
                <= forward_work + overlay.leaving.of(ahead).len()
            {
                backward_work += self.step_backward()?;
            } else {
                forward_work += self.step_forward()?;
            }
        }
        let nodes = &self.state.nodes;
        (self.state.backward)
            .retain(|need, node| need + nodes[node as usize].bound < self.passes.limit);
        while self.state.backward.least() < self.passes.limit && !self.passes.is_at_lower_bound() {
            self.step_backward()?;
        }
        Ok(())
    }

    /// Settles the node of least need. Returns the work done, by which the two sides take turns.
    fn step_backward(&mut self) -> Result<usize, Error> {
        let Some((need, head)) = self.state.backward.pop() else {
            return Ok(0);
        };
        let (goal, radius) = (self.goal, self.state.forward.least());
        let node = &mut self.state.nodes[head as usize];
        let is_reached = need + node.bound < self.passes.limit || head == goal.overlay.target;
        if need > node.need || head == goal.overlay.source {
            return Ok(1);
        }
        node.bound = Cost::ZERO;
        // Unless the forward search has reached this node, its tails are at least `radius` away.
        let room = match (need + radius).room_below(self.passes.limit) {
            _ if is_reached => u64::MAX,
            Some(room) => room,
            None => return Ok(1),
        };
        let row = goal.overlay.entering.of(head);
        row.scan(need.msat(), room, |place, arc| {
            let tail = &self.state.nodes[arc.tail as usize];
            if need < tail.need
                && let Some(need) = goal.need_before(arc, need)
                && need < tail.need
                && need + tail.bound.min(radius) < self.passes.limit
            {
                let tail = self.state.touch(arc.tail);
                (tail.need, tail.to_target) = (need, Link { node: head, place });
                self.state.backward.push(need, arc.tail)?;
                self.meet_at(arc.tail)?;
            }
            Ok(())
        })
    }

    /// Settles the node of least bound. Returns the work done.
    fn step_forward(&mut self) -> Result<usize, Error> {
        let Some((bound, tail)) = self.state.forward.pop() else {
            return Ok(0);
        };
        let (goal, radius) = (self.goal, self.state.backward.least());
        let room = match (bound + radius).room_below(self.passes.limit) {
            Some(_) if tail == goal.overlay.source => u64::MAX,
            Some(room) if bound == self.state.nodes[tail as usize].bound => room,
            _ => return Ok(1),
        };
        let row = goal.overlay.leaving.of(tail);
        row.scan(radius.msat(), room, |place, arc| {
            if bound < self.state.nodes[arc.head as usize].bound
                && let Some(step) = goal.least_increase(arc, radius.msat())
                && let further = bound + step
                && further < self.state.nodes[arc.head as usize].bound
                && further + radius < self.passes.limit
                && self.passes.admits(goal, arc, radius.msat(), bound)
            {
                let head = self.state.touch(arc.head);
                (head.bound, head.to_source) = (further, Link { node: tail, place });
                self.state.forward.push(further, arc.head)?;
                self.meet_at(arc.head)?;
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn meet_at(&mut self, middle: u32) -> Result<(), Error> {
        let node = &self.state.nodes[middle as usize];
        if node.need + node.bound < self.passes.limit {
            self.try_path_through(middle)?;
        }
        Ok(())
    }

    /// A path with a loop never wins: the path without it was tried before, and costs less.
    #[inline(never)]
    fn try_path_through(&mut self, middle: u32) -> Result<(), Error> {
        let (nodes, overlay) = (&self.state.nodes, self.goal.overlay);
        let arc_into = |node: u32| {
            let link = nodes[node as usize].to_source;
            (node != overlay.source).then(|| overlay.leaving.arc(link))
        };
        let arc_from = |node: u32| {
            let link = nodes[node as usize].to_target;
            (node != overlay.target).then(|| overlay.entering.arc(link))
        };
        let first_half = successors(arc_into(middle), |arc| arc_into(arc.tail));
        let second_half = successors(arc_from(middle), |arc| arc_from(arc.head));
        let need = nodes[middle as usize].need;
        self.passes.offer(self.goal, need, first_half, second_half)
    }
}
