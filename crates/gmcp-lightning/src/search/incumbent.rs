//! The path with the least `fees + attempt cost / chance` so far.

use alloc::vec::Vec;

use super::goal::{Goal, Minima};
use crate::arc::Arc;

pub(super) struct Incumbent {
    pub(super) attempt_cost: f64,
    /// There are none until a path is found.
    pub(super) arcs: Vec<Arc>,
    pub(super) objective: f64,
    pub(super) chance: f64,
}

impl Incumbent {
    pub(super) fn none(attempt_cost: u64) -> Self {
        Self {
            attempt_cost: attempt_cost as f64,
            arcs: Vec::new(),
            objective: f64::INFINITY,
            chance: 1.0,
        }
    }

    pub(super) fn is_found(&self) -> bool {
        !self.arcs.is_empty()
    }

    /// It stays finite, so that any path is better than none.
    pub(super) fn objective_of(&self, fees: u64, chance: f64) -> f64 {
        (fees as f64 + self.attempt_cost / chance).min(f64::MAX)
    }

    /// Takes `arcs` if they are valid and better, and says whether it did.
    pub(super) fn offer(&mut self, goal: Goal<'_>, arcs: Vec<Arc>) -> bool {
        let Some(cost) = goal.cost_if_valid(&arcs) else {
            return false;
        };
        let chance = goal.chance(&arcs);
        let objective = self.objective_of(cost.msat() - goal.amount, chance);
        let is_better = objective < self.objective;
        if is_better {
            (self.arcs, self.objective, self.chance) = (arcs, objective, chance);
        }
        is_better
    }

    pub(super) fn is_padded(&self, goal: Goal<'_>) -> bool {
        goal.with_minima(Minima::Refuse).cost(&self.arcs).is_none()
    }
}
