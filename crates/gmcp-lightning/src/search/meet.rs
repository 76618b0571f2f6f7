//! The cheapest path when hops and time lock are free, searched from both ends.
//!
//! Fees depend on what is carried, which is known only at the payee. So the backward search is
//! Dijkstra's method on exact needs, and the forward search finds lower bounds: it prices each arc
//! at the least need in the backward queue, which every node that is still open needs at least.
//!
//! Where the two touch, the path is priced exactly and may lower the limit. A node is dropped when
//! its need and its bound reach the limit. Once the two queues' least costs together reach it, a
//! cheaper path can only run through nodes that the forward search has finished. That search then
//! stops, and the backward one goes on through those nodes alone.

use alloc::vec::Vec;
use core::iter::successors;

use super::cost::{Cost, Queue};
use super::goal::{Goal, Path};
use super::passes::Passes;
use crate::arc::Arc;
use crate::{Error, memory};

/// The arrays of a search. Only what one search touched is reset for the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Meeting {
    nodes: Vec<Node>,
    touched: Vec<u32>,
    backward: Queue,
    forward: Queue,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    need: Cost,
    /// The least that the way from the source adds. It is zero once the node is closed, which
    /// keeps the forward search out.
    bound: Cost,
    to_target: Link,
    to_source: Link,
}

/// A neighbour, and the place in its row of the arc that joins the two.
#[derive(Clone, Copy, Debug)]
struct Link {
    node: u32,
    place: u32,
}

impl Node {
    const UNSEEN: Self = Self {
        need: Cost::INFINITE,
        bound: Cost::INFINITE,
        to_target: Link { node: 0, place: 0 },
        to_source: Link { node: 0, place: 0 },
    };
}

impl Meeting {
    /// Exact unless the goal refuses minima.
    pub(super) fn cheapest(&mut self, goal: Goal<'_>) -> Result<Option<Path>, Error> {
        if goal.scope.avoids_an_end() {
            return Ok(None);
        }
        let mut passes = Passes::new(goal);
        loop {
            self.reset(goal)?;
            let (state, passes) = (&mut *self, &mut passes);
            Search {
                state,
                goal,
                passes,
            }
            .run()?;
            if !passes.advance() {
                return Ok(passes.best.take());
            }
        }
    }

    fn reset(&mut self, goal: Goal<'_>) -> Result<(), Error> {
        let scope = goal.scope;
        for node in self.touched.drain(..) {
            self.nodes[node as usize] = Node::UNSEEN;
        }
        self.backward.clear();
        self.forward.clear();
        memory::grow(&mut self.nodes, scope.node_count(), Node::UNSEEN)?;
        self.touched.try_reserve(scope.node_count())?;
        for &node in &scope.avoided_nodes {
            let node = self.touch(node);
            (node.need, node.bound) = (Cost::ZERO, Cost::ZERO);
        }
        self.touch(scope.target).need = Cost::of(goal.amount);
        self.touch(scope.source).bound = Cost::ZERO;
        self.backward.push(Cost::of(goal.amount), scope.target)?;
        self.forward.push(Cost::ZERO, scope.source)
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
    state: &'a mut Meeting,
    goal: Goal<'a>,
    passes: &'a mut Passes,
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Error> {
        let scope = self.goal.scope;
        // The two ends go first, since their arcs have rules of their own.
        let mut backward_work = self.step_backward()?;
        let mut forward_work = self.step_forward()?;
        while let Some((need, behind)) = self.state.backward.peek()
            && let Some((bound, ahead)) = self.state.forward.peek()
            && need + bound < self.passes.limit
            && !self.passes.is_at_floor()
        {
            if backward_work + scope.entering.of(behind).len()
                <= forward_work + scope.leaving.of(ahead).len()
            {
                backward_work += self.step_backward()?;
            } else {
                forward_work += self.step_forward()?;
            }
        }
        let nodes = &self.state.nodes;
        (self.state.backward)
            .retain(|need, node| need + nodes[node as usize].bound < self.passes.limit);
        while self.state.backward.least() < self.passes.limit && !self.passes.is_at_floor() {
            self.step_backward()?;
        }
        Ok(())
    }

    /// Closes the node of least need. Returns the work that this took.
    fn step_backward(&mut self) -> Result<usize, Error> {
        let Some((need, head)) = self.state.backward.pop() else {
            return Ok(0);
        };
        let (goal, radius) = (self.goal, self.state.forward.least());
        let node = &mut self.state.nodes[head as usize];
        let is_met = need + node.bound < self.passes.limit || head == goal.scope.target;
        if need > node.need || head == goal.scope.source {
            return Ok(1);
        }
        node.bound = Cost::ZERO;
        // Unless the searches meet here, only tails beyond the forward radius can matter.
        let room = match (need + radius).room_below(self.passes.limit) {
            _ if is_met => u64::MAX,
            Some(room) => room,
            None => return Ok(1),
        };
        let row = goal.scope.entering.of(head);
        scan(row, need.msat(), room, |place, arc| {
            let tail = &self.state.nodes[arc.tail as usize];
            if let Some(need) = goal.before(arc, need)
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

    /// Finishes the node of least bound. Returns the work that this took.
    fn step_forward(&mut self) -> Result<usize, Error> {
        let Some((bound, tail)) = self.state.forward.pop() else {
            return Ok(0);
        };
        let (goal, radius) = (self.goal, self.state.backward.least());
        let room = match (bound + radius).room_below(self.passes.limit) {
            Some(_) if tail == goal.scope.source => u64::MAX,
            Some(room) if bound == self.state.nodes[tail as usize].bound => room,
            _ => return Ok(1),
        };
        let row = goal.scope.leaving.of(tail);
        scan(row, radius.msat(), room, |place, arc| {
            if let Some(step) = goal.least_step(arc, radius.msat())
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

    #[inline]
    fn meet_at(&mut self, middle: u32) -> Result<(), Error> {
        let node = &self.state.nodes[middle as usize];
        if node.need + node.bound < self.passes.limit {
            self.try_path_through(middle)?;
        }
        Ok(())
    }

    /// A path with a loop never wins: the path without it was tried before, and costs less.
    fn try_path_through(&mut self, middle: u32) -> Result<(), Error> {
        let (nodes, scope) = (&self.state.nodes, self.goal.scope);
        let arc_into = |node: u32| {
            let link = nodes[node as usize].to_source;
            (node != scope.source).then(|| &scope.leaving.of(link.node)[link.place as usize])
        };
        let arc_from = |node: u32| {
            let link = nodes[node as usize].to_target;
            (node != scope.target).then(|| &scope.entering.of(link.node)[link.place as usize])
        };
        let first_half = successors(arc_into(middle), |arc| arc_into(arc.tail));
        let second_half = successors(arc_from(middle), |arc| arc_from(arc.head));
        let need = nodes[middle as usize].need;
        self.passes.offer(self.goal, need, first_half, second_half)
    }
}

/// Visits at least those arcs of `row` whose fee on `amount` is at most `room`, with their places.
/// Returns the work that this took.
#[inline]
fn scan(
    row: &[Arc],
    amount: u64,
    room: u64,
    mut visit: impl FnMut(u32, &Arc) -> Result<(), Error>,
) -> Result<usize, Error> {
    let most = amount.saturating_add(room);
    let (mut place, mut work) = (0, 1);
    while let Some(arc) = row.get(place)
        && u64::from(arc.fee.base) <= room
    {
        work += 1;
        if arc.fee.added_to(amount).unwrap_or(u64::MAX) <= most {
            if arc.maximum >= amount {
                visit(place as u32, arc)?;
            }
            place += 1;
        } else {
            // The other arcs with this base fee have higher rates still.
            place += row[place..].partition_point(|other| other.fee.base == arc.fee.base);
        }
    }
    Ok(work)
}
