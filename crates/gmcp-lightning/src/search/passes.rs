//! Keeps the bounds of the forward search tight where a minimum or a maximum binds.
//!
//! Those bounds count fees alone. Through an arc that pads, or that is slightly too narrow, they
//! promise what no path keeps, and the search would cover the graph to find that out. A few short
//! passes are much faster:
//!
//! - An arc whose minimum may be unmet is put off. Only if a path through it could still win is it
//!   admitted, in a further pass, which ends as soon as a path sends no more than that could.
//! - When a path fails at an arc's maximum, the limit drops to what it would cost with that arc
//!   full. Any valid path through the arc implies one as cheap as that. So the pass finds the best
//!   path, or proves the arc useless, and the next pass leaves it out.

use alloc::vec::Vec;

use super::cost::Cost;
use super::goal::{Goal, Minima, Path};
use crate::arc::Arc;
use crate::{ChannelId, Error, memory};

/// Past this many narrow arcs, one long pass is the cheaper way.
const MOST_USELESS: usize = 16;

pub(super) struct Passes {
    pub(super) best: Option<Path>,
    /// This pass looks only for paths that cost less.
    pub(super) limit: Cost,
    ceiling: Cost,
    /// No path sends less.
    floor: u64,
    /// The least that a path costs through an arc that this pass put off.
    put_off: Cost,
    /// The narrow arc that set the limit.
    suspect: Option<(ChannelId, u32)>,
    useless: Vec<(ChannelId, u32)>,
}

impl Passes {
    pub(super) fn new(goal: Goal<'_>) -> Self {
        let widest = goal.scope.leaving.widest(goal.scope.source);
        let ceiling = Cost::above(goal.budget.min(widest));
        Self {
            best: None,
            limit: ceiling,
            ceiling,
            floor: 0,
            put_off: Cost::INFINITE,
            suspect: None,
            useless: Vec::new(),
        }
    }

    pub(super) fn is_at_floor(&self) -> bool {
        self.limit < Cost::above(self.floor)
    }

    /// Whether the forward search takes `arc`, which carries `least` or more, from a tail at `bound`.
    #[inline]
    pub(super) fn admits(&mut self, goal: Goal<'_>, arc: &Arc, least: u64, bound: Cost) -> bool {
        if arc.minimum > least && goal.minima != Minima::Ignore {
            let padded = goal.toll(arc).0.added_to(arc.minimum);
            let cost = bound + padded.map_or(Cost::INFINITE, Cost::of);
            // Doubling bounds the number of passes.
            if cost >= self.limit.min(Cost::above(self.floor.saturating_mul(2))) {
                self.put_off = self.put_off.min(cost);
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
            goal.before(arc, need).or_else(|| {
                narrow = Some((arc.channel, arc.tail));
                goal.toll(arc).0.added_to(arc.maximum).map(Cost::of)
            })
        });
        match (cost, narrow) {
            (Some(cost), None) if cost < self.limit => {
                let mut arcs = memory::collect(first_half.copied())?;
                arcs.reverse();
                for arc in second_half {
                    memory::push(&mut arcs, *arc)?;
                }
                (self.best, self.limit, self.suspect) = (Some(Path { arcs, cost }), cost, None);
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
        if self.put_off < self.limit && !self.is_at_floor() {
            self.floor = self.floor.max(self.put_off.msat());
        } else if let Some(arc) = self.suspect {
            self.useless.push(arc);
        } else {
            return false;
        }
        self.limit = self.best.as_ref().map_or(self.ceiling, |path| path.cost);
        (self.put_off, self.suspect) = (Cost::INFINITE, None);
        true
    }
}
