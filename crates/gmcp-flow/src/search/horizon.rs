//! Keeps the search to the few steps that may soon be tight.
//!
//! Call a node's potential, negated for its incoming steps, its *level*. A step's slack is its
//! length plus the levels of its two ends. Each level has a *floor*, and a step whose length plus
//! the two floors is positive cannot be tight, so the search need not see it. A level only falls
//! while its tree grows, which stops at the floor to lower it. Steps stay out of sight in two ways:
//!
//! - An arc is not even listed until the floor at one of its ends is below minus half its length.
//!   Nodes admit their arcs most efficient first. Most arcs of a dense network never get in.
//! - A list that is read again and again raises the floors round it, and its slack links turn far.

use super::Search;
use crate::direction::Direction;
use crate::error::Result;
use crate::length::{LONGEST, Length};

/// The arcs that a node admits at first. Each later batch doubles the total.
const FIRST_BATCH: usize = 8;

/// A list of so few near links is not worth shortening.
const SHORT_LIST: usize = 6;

/// Lower than any level.
const BOTTOM: Length = -6 * LONGEST;

/// Leaves room for the tie-breaking terms of a thousand arcs.
const LEAST_MARGIN: Length = 1 << 12;

/// A factor of e. Without a limit, dead ends would sink towards [`BOTTOM`].
const MOST_LOOSENING: Length = LONGEST / 700;

/// The state of one list.
#[derive(Clone, Copy, Default)]
pub(super) struct Horizon {
    pub(super) floor: Length,
    /// The floor can be no lower until more arcs are admitted.
    lowest: Length,
    /// How far below the level the floor was last put.
    margin: Length,
    admitted: u32,
    /// The links read since then.
    read: u32,
}

impl Search {
    /// Lowers the floor that the member `node` is about to reach. New near links come last.
    pub(super) fn widen(&mut self, side: Direction, node: u32) -> Result<()> {
        // The tree does not grow for this alone, or one with nowhere to go would drift far.
        let level = side
            .orient(self.potential(node))
            .min(self.horizons[side][node as usize].floor);
        if level <= self.horizons[side][node as usize].lowest {
            self.admit(side, node)?;
        }
        let near = self.links.near(side, node).len();
        let count = self.links.all(side, node).len();
        let [own, others] = side.own_and_other(&mut self.horizons);
        let horizon = &mut own[node as usize];
        if near == count {
            horizon.floor = horizon.lowest;
            return Ok(());
        }
        self.work += count - near;
        let reach = |link: &super::Link| link.length + others[link.node as usize].floor;
        let nearest = self.links.all(side, node)[near..].iter().map(reach).min();
        // The margin grows until a link comes into sight, and `narrow` shrinks it twice as fast.
        horizon.margin = (4 * horizon.margin)
            .max(nearest.unwrap_or(0) + level)
            .clamp(LEAST_MARGIN, LONGEST);
        horizon.floor = horizon.lowest.max(level - horizon.margin);
        horizon.read = 0;
        for place in near..count {
            let link = self.links.all(side, node)[place];
            if reach(&link) + horizon.floor <= 0 {
                self.links.promote(side, node, link);
            }
        }
        Ok(())
    }

    /// Lists every arc on one side of `node`. They must be near, or about to close.
    pub(super) fn admit_all(&mut self, side: Direction, node: u32) -> Result<()> {
        while self.horizons[side][node as usize].lowest != BOTTOM {
            self.admit(side, node)?;
        }
        self.horizons[side][node as usize].floor = BOTTOM;
        Ok(())
    }

    fn admit(&mut self, side: Direction, node: u32) -> Result<()> {
        let horizon = &mut self.horizons[side][node as usize];
        let admitted = horizon.admitted as usize;
        let waiting = &mut self.network.incident[side].of_mut(node)[admitted..];
        let batch = admitted.max(FIRST_BATCH).min(waiting.len());
        horizon.admitted += batch as u32;
        horizon.lowest = if batch < waiting.len() {
            let (_, next, _) = waiting.select_nth_unstable_by_key(batch, |arc| arc.rank);
            -next.least_length() / 2
        } else {
            BOTTOM
        };
        let batch = &self.network.incident[side].of(node)[admitted..][..batch];
        batch
            .iter()
            .try_for_each(|arc| self.links.admit(&self.network, arc.id))
    }

    /// Accounts for reading a list, and first shortens it if reading has come to cost more.
    #[inline]
    pub(super) fn prepare_to_read(&mut self, side: Direction, node: u32) {
        let near = self.links.near(side, node).len();
        self.work += near + 1;
        if near > SHORT_LIST {
            let read = &mut self.horizons[side][node as usize].read;
            *read = read.saturating_add(near as u32);
            if *read as usize > 4 * near + self.links.all(side, node).len() {
                self.narrow(side, node);
            }
        }
    }

    #[cold]
    fn narrow(&mut self, side: Direction, node: u32) {
        let level = side.orient(self.potential(node));
        let horizon = &mut self.horizons[side][node as usize];
        (horizon.margin, horizon.read) = ((horizon.margin / 8).max(LEAST_MARGIN), 0);
        let margin = horizon.margin;
        self.raise_floor(side, node, level - margin);
        for place in (0..self.links.near(side, node).len()).rev() {
            let link = self.links.near(side, node)[place];
            let far_level = side.reversed().orient(self.potential(link.node));
            let slack = link.length + level + far_level;
            if slack > 2 * margin {
                self.raise_floor(side.reversed(), link.node, far_level - slack / 2);
                self.links.demote(side, node, link);
            }
        }
    }

    fn raise_floor(&mut self, side: Direction, node: u32, floor: Length) {
        let horizon = &mut self.horizons[side][node as usize];
        if floor > horizon.floor {
            horizon.floor = floor;
            if self.trees[side].has(node) {
                self.queue_member(side, node);
            }
        }
    }

    /// Lowers the level of the free `node` most of the way that its links allow. It would otherwise
    /// be tight to its old parent, and follow it in and out of the tree however useless it is.
    #[inline]
    pub(super) fn loosen(&mut self, side: Direction, node: u32) {
        let level = side.orient(self.potentials[node as usize]);
        let links = self.links.near(side, node);
        self.work += links.len();
        let slacks = links
            .iter()
            .map(|link| link.length + level - side.orient(self.potential(link.node)));
        let to_floor = level - self.horizons[side][node as usize].floor;
        let slack = slacks.fold(to_floor.min(MOST_LOOSENING), Length::min);
        self.potentials[node as usize] = side.orient(level - slack + slack / 8);
    }

    /// Queues a member for the radius at which it reaches its floor.
    #[inline]
    pub(super) fn queue_member(&mut self, side: Direction, node: u32) {
        let tree = &mut self.trees[side];
        match self.horizons[side][node as usize].floor {
            BOTTOM => tree.frontier.remove(node),
            floor => tree
                .frontier
                .set(node, tree.distances[node as usize] - floor),
        }
    }
}
