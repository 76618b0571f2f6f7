//! The *corridor*: the few nodes through which a path can beat the incumbent of a weighted search.
//!
//! It is found by a bidirectional Dijkstra search on the [tangent's](super::tangent) lower bounds,
//! with every arc priced at the least that it can carry. Where the two sides meet, the path is
//! priced exactly and may become the incumbent, which sets the limit. Once the two queues' least
//! keys add up to the limit, the forward side goes on alone, through the nodes that the backward
//! side has reached. Every node of a better path then has its distance from the source, which is a
//! tight potential for the exact search.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::iter::successors;

use super::goal::Goal;
use super::incumbent::Incumbent;
use super::rows::{Link, Row};
use super::tangent::{Length, Tangent};
use crate::arc::Arc;
use crate::{Error, memory};

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// The arrays of a search. Only what one search touched is reset for the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Corridor {
    /// Each node's distance on either side, rounded down. A closed node's are not numbers, so that
    /// they fail every comparison.
    distances: Vec<[f32; 2]>,
    links: Vec<[Link; 2]>,
    touched: Vec<u32>,
    /// The bits of a distance, which order as it does, above those of a node.
    queues: [BinaryHeap<Reverse<u64>>; 2],
}

/// How far a search goes when its bounds prove loose.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// As `Limited`, but it also gives up if a better path might need padding.
    Unpadded,
    /// It gives up, so that the next can start from a better incumbent.
    Limited,
    Unlimited,
}

/// A limited search gives up after this many times the work that found its shortest path.
const PATIENCE: usize = 3;
/// Few paths have more.
const USUAL_HOPS: usize = 12;
/// Work that is too little to give up over.
const LITTLE_WORK: usize = 4000;

impl Corridor {
    /// Looks for the corridor, and says whether it was found. Improves `incumbent` on the way.
    pub(super) fn find(
        &mut self,
        goal: Goal<'_>,
        tangent: Tangent,
        effort: Effort,
        incumbent: &mut Incumbent,
    ) -> Result<bool, Error> {
        self.reset(goal)?;
        let mut search = Search {
            corridor: self,
            goal,
            tangent,
            effort,
            limit: incumbent.objective - tangent.intercept,
            shortest: f64::INFINITY,
            shortest_taken: f64::INFINITY,
            deferred: f64::INFINITY,
            incumbent,
        };
        Ok(search.run()? && search.deferred >= search.limit)
    }

    /// A lower bound on the distance from the source on any better path, if one may pass `node`.
    #[inline]
    pub(super) fn potential(&self, node: u32) -> f64 {
        self.distances[node as usize][FORWARD].into()
    }

    #[inline]
    pub(super) fn contains(&self, node: u32) -> bool {
        self.potential(node) < f64::INFINITY
    }

    fn reset(&mut self, goal: Goal<'_>) -> Result<(), Error> {
        let overlay = goal.overlay;
        for node in self.touched.drain(..) {
            self.distances[node as usize] = [f32::INFINITY; 2];
        }
        memory::grow(
            &mut self.distances,
            overlay.node_count(),
            [f32::INFINITY; 2],
        )?;
        memory::grow(&mut self.links, overlay.node_count(), [Link::NONE; 2])?;
        self.touched.try_reserve(overlay.node_count())?;
        for &node in &overlay.closed {
            *self.touch(node) = [f32::NAN; 2];
        }
        for (side, end) in [(FORWARD, overlay.source), (BACKWARD, overlay.target)] {
            self.queues[side].clear();
            self.reach(side, end, 0.0, Link::NONE)?;
        }
        Ok(())
    }

    #[inline]
    fn touch(&mut self, node: u32) -> &mut [f32; 2] {
        let distances = &mut self.distances[node as usize];
        if *distances == [f32::INFINITY; 2] {
            self.touched.push(node);
        }
        distances
    }

    #[inline(always)]
    fn reach(&mut self, side: usize, node: u32, distance: f32, link: Link) -> Result<(), Error> {
        self.touch(node)[side] = distance;
        self.links[node as usize][side] = link;
        let entry = u64::from(distance.to_bits()) << 32 | u64::from(node);
        self.queues[side].try_reserve(1)?;
        self.queues[side].push(Reverse(entry));
        Ok(())
    }

    /// The least distance in a queue, and its node.
    fn peek(&self, side: usize) -> Option<(f64, u32)> {
        let &Reverse(entry) = self.queues[side].peek()?;
        Some((f32::from_bits((entry >> 32) as u32).into(), entry as u32))
    }
}

struct Search<'a> {
    corridor: &'a mut Corridor,
    goal: Goal<'a>,
    tangent: Tangent,
    effort: Effort,
    incumbent: &'a mut Incumbent,
    /// A better path is shorter than this.
    limit: f64,
    /// The length of the shortest path so far, valid or not.
    shortest: f64,
    /// The length of the last path that became the incumbent. Longer ones are not priced here.
    shortest_taken: f64,
    /// The least length of a path over an arc that was left out because it needs padding.
    deferred: f64,
}

impl<'a> Search<'a> {
    /// Returns false if it gave up.
    fn run(&mut self) -> Result<bool, Error> {
        let mut work = [self.step::<FORWARD>()?, self.step::<BACKWARD>()?];
        let mut most_work = usize::MAX;
        let mut has_patience = |search: &Self, [forward, backward]: [usize; 2], is_proved| {
            if is_proved {
                most_work = most_work.min(search.most_work(forward + backward));
            }
            forward + backward <= most_work
        };
        while let Some((ahead, tail)) = self.corridor.peek(FORWARD)
            && let Some((behind, head)) = self.corridor.peek(BACKWARD)
            && ahead + behind < self.limit
        {
            if !has_patience(self, work, ahead + behind >= self.shortest) {
                return Ok(false);
            }
            if work[FORWARD] + self.row(FORWARD, tail).len()
                <= work[BACKWARD] + self.row(BACKWARD, head).len()
            {
                work[FORWARD] += self.step::<FORWARD>()?;
            } else {
                work[BACKWARD] += self.step::<BACKWARD>()?;
            }
        }
        let distances = &self.corridor.distances;
        self.corridor.queues[FORWARD].retain(|&Reverse(entry)| {
            let [ahead, behind] = distances[entry as u32 as usize].map(f64::from);
            ahead + behind < self.limit
        });
        while self.corridor.peek(FORWARD).is_some() {
            if !has_patience(self, work, true) {
                return Ok(false);
            }
            work[FORWARD] += self.step::<FORWARD>()?;
        }
        Ok(true)
    }

    /// When to give up, if the shortest path was proved after this much `work`.
    fn most_work(&self, work: usize) -> usize {
        match self.effort {
            Effort::Unlimited => usize::MAX,
            // A second search, with the right tangent, takes about half as long as the first.
            _ if self.tangent.misses(self.incumbent) => work + work / 2,
            _ => PATIENCE * work + LITTLE_WORK,
        }
    }

    #[inline(always)]
    fn row(&self, side: usize, node: u32) -> Row<'a> {
        let overlay = self.goal.overlay;
        [&overlay.leaving, &overlay.entering][side].of(node)
    }

    /// Settles the nearest node of one side. Returns the work done, by which the sides take turns.
    fn step<const SIDE: usize>(&mut self) -> Result<usize, Error> {
        let Some((distance, node)) = self.corridor.peek(SIDE) else {
            return Ok(0);
        };
        self.corridor.queues[SIDE].pop();
        let (goal, overlay, tangent) = (self.goal, self.goal.overlay, self.tangent);
        let known = self.corridor.distances[node as usize].map(f64::from);
        if distance > known[SIDE] || node == [overlay.target, overlay.source][SIDE] {
            return Ok(1);
        }
        let radius = (self.corridor.peek(1 - SIDE)).map_or(f64::INFINITY, |(radius, _)| radius);
        // Unless the other side has reached this node, its neighbours are `radius` or more away.
        let is_reached = distance + known[1 - SIDE] < self.limit;
        let room = self.limit - distance - if is_reached { 0.0 } else { radius };
        if room.is_nan() || room <= 0.0 {
            return Ok(1);
        }
        let room = (room as u64).saturating_add(self.tangent.flat_fee.unwrap_or(0));
        let room = room.min(goal.most_sent() - goal.amount);
        self.row(SIDE, node).scan(goal.amount, room, |place, arc| {
            let neighbour = [arc.head, arc.tail][SIDE];
            let known = self.corridor.distances[neighbour as usize].map(f64::from);
            if distance < known[SIDE]
                && let Some(further) = match tangent.plain_length(goal, arc) {
                    Some(length) => Some(distance + length),
                    None => self.across::<SIDE>(arc, distance),
                }
                && further < known[SIDE]
                && (further + radius < self.limit || further + known[1 - SIDE] < self.limit)
                && let further = rounded_down(further)
            {
                let link = Link { node, place };
                self.corridor.reach(SIDE, neighbour, further, link)?;
                let length = f64::from(further) + known[1 - SIDE];
                if length < self.shortest_taken.min(self.limit) {
                    self.try_path_through(neighbour, length)?;
                }
            }
            Ok(())
        })
    }

    /// The distance beyond `arc`, if a better path can take it.
    #[inline(never)]
    fn across<const SIDE: usize>(&mut self, arc: &Arc, distance: f64) -> Option<f64> {
        let Length { added, least } = self.tangent.length(self.goal, arc)?;
        let further = distance + added;
        let through = [distance + least, further.max(least)][SIDE];
        if self.effort == Effort::Unpadded && arc.minimum > self.tangent.inner_need {
            self.deferred = self.deferred.min(through);
            return None;
        }
        // Going forward, padding cannot be counted: the fees still to come may make it needless.
        (through < self.limit).then_some([further, through][SIDE])
    }

    #[inline(never)]
    fn try_path_through(&mut self, middle: u32, length: f64) -> Result<(), Error> {
        self.shortest = self.shortest.min(length);
        let (links, overlay) = (&self.corridor.links, self.goal.overlay);
        let arc_into = |node: u32| {
            (node != overlay.source).then(|| overlay.leaving.arc(links[node as usize][FORWARD]))
        };
        let arc_from = |node: u32| {
            (node != overlay.target).then(|| overlay.entering.arc(links[node as usize][BACKWARD]))
        };
        let first_half = successors(arc_into(middle), |arc| arc_into(arc.tail));
        let mut arcs = Vec::new();
        arcs.try_reserve(USUAL_HOPS)?;
        for arc in first_half {
            memory::push(&mut arcs, *arc)?;
        }
        arcs.reverse();
        for arc in successors(arc_from(middle), |arc| arc_from(arc.head)) {
            if arcs.iter().any(|earlier| earlier.tail == arc.head) {
                return Ok(());
            }
            memory::push(&mut arcs, *arc)?;
        }
        if self.incumbent.offer(self.goal, arcs) {
            self.shortest_taken = length;
            self.limit = self.incumbent.objective - self.tangent.intercept;
        }
        Ok(())
    }
}

/// Cuts off the bits that single precision lacks.
#[inline]
fn rounded_down(distance: f64) -> f32 {
    const EXTRA_BITS: u32 = f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS;
    f64::from_bits(distance.to_bits() >> EXTRA_BITS << EXTRA_BITS) as f32
}
