//! Restarts of the bidirectional search, which keep its lower bounds tight.
//!
//! The forward bounds count fees alone. They are far too low behind an arc that needs padding, or
//! that is slightly too narrow, and one search would cover the graph before it found that out. A
//! few short passes are much faster:
//!
//! - An arc that may need padding is deferred. A further pass admits it only if a path through it
//!   could still win, and ends as soon as the incumbent sends no more than such a path must.
//! - When a path exceeds an arc's maximum, the limit drops to what the path would cost with that
//!   arc full. If any valid path uses the arc, one costs no more than that. So the pass either
//!   finds the best path or proves the arc useless, and then the next pass leaves it out.

use alloc::vec::Vec;

use super::cost::Cost;
use super::goal::{Goal, Minima, Path};
use crate::arc::Arc;
use crate::{ChannelId, Error, memory};

/// Past this many narrow arcs, one long pass is the cheaper way.
const MOST_USELESS: usize = 16;

pub(super) struct Passes {
    pub(super) incumbent: Option<Path>,
    /// This pass looks only for paths that cost less.
    pub(super) limit: Cost,
    first_limit: Cost,
    /// No path sends less.
    lower_bound: u64,
    /// The least that a path costs through an arc that this pass deferred.
    deferred: Cost,
    /// The channel and tail of the narrow arc that set the limit.
    suspect: Option<(ChannelId, u32)>,
    useless: Vec<(ChannelId, u32)>,
}

impl Passes {
    pub(super) fn new(goal: Goal<'_>) -> Self {
        let widest = goal.overlay.leaving.widest(goal.overlay.source);
        let first_limit = Cost::above(goal.most_sent().min(widest));
        Self {
            incumbent: None,
            limit: first_limit,
            first_limit,
            lower_bound: 0,
            deferred: Cost::INFINITE,
            suspect: None,
            useless: Vec::new(),
        }
    }

    pub(super) fn is_at_lower_bound(&self) -> bool {
        self.limit < Cost::above(self.lower_bound)
    }

    /// Whether the forward search takes `arc`, which carries `least` or more, from a tail at `bound`.
    #[inline]
    pub(super) fn admits(&mut self, goal: Goal<'_>, arc: &Arc, least: u64, bound: Cost) -> bool {
        if arc.minimum > least && !goal.ignores_minimum_of(arc) {
            if matches!(goal.minima, Minima::Ignore { .. }) {
                return false;
            }
            let padded = goal.charges(arc).0.added_to(arc.minimum);
            let cost = bound + padded.map_or(Cost::INFINITE, Cost::of);
            // Admitting all up to twice the lower bound keeps the passes few.
            if cost
                >= self
                    .limit
                    .min(Cost::above(self.lower_bound.saturating_mul(2)))
            {
                self.deferred = self.deferred.min(cost);
                return false;
            }
        }
        !self.useless.contains(&(arc.channel, arc.tail))
    }

    /// Prices a path: `first_half` runs backward from a node with this `need` to the source, and
    /// `second_half` on to the target.
    pub(super) fn offer<'a>(
        &mut self,
        goal: Goal<'_>,
        need: Cost,
        first_half: impl Iterator<Item = &'a Arc> + Clone,
        second_half: impl Iterator<Item = &'a Arc>,
    ) -> Result<(), Error> {
        let mut narrow = None;
        let cost = first_half.clone().try_fold(need, |need, arc| {
            goal.need_before(arc, need).or_else(|| {
                narrow = Some((arc.channel, arc.tail));
                goal.charges(arc).0.added_to(arc.maximum).map(Cost::of)
            })
        });
        match (cost, narrow) {
            (Some(cost), None) if cost < self.limit => {
                let mut arcs = memory::collect(first_half.copied())?;
                arcs.reverse();
                for arc in second_half {
                    memory::push(&mut arcs, *arc)?;
                }
                (self.incumbent, self.limit, self.suspect) =
                    (Some(Path { arcs, cost }), cost, None);
            }
            (Some(cost), Some(_))
                if Cost::above(cost.msat()) < self.limit && self.useless.len() < MOST_USELESS =>
            {
                (self.limit, self.suspect) = (Cost::above(cost.msat()), narrow);
            }
            _ => {}
        }
        Ok(())
    }

    /// Ends a pass, and says whether another is needed.
    pub(super) fn advance(&mut self) -> bool {
        if self.deferred < self.limit && !self.is_at_lower_bound() {
            self.lower_bound = self.lower_bound.max(self.deferred.msat());
        } else if let Some(arc) = self.suspect {
            self.useless.push(arc);
        } else {
            return false;
        }
        self.limit = self
            .incumbent
            .as_ref()
            .map_or(self.first_limit, |path| path.cost);
        (self.deferred, self.suspect) = (Cost::INFINITE, None);
        true
    }
}
