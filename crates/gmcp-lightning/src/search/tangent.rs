//! The objective `fees + attempt cost / chance`, and a lower bound on it that adds up along a path.
//!
//! With the *risk* `r = −ln(chance)`, which adds up, the second term is `attempt cost · eʳ`. That
//! is convex, so it lies above each of its tangents: the objective is at least
//! `fees + slope · r + intercept`. The bound holds wherever the tangent touches, and is tight for
//! paths whose chance is near that point.

use super::goal::Goal;
use crate::arc::Arc;
use crate::liquidity::{RISK_ERROR, risk};

/// A steeper tangent could overflow the distances, which have single precision.
const LEAST_CHANCE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(super) struct Tangent {
    attempt_cost: f64,
    pub(super) slope: f64,
    pub(super) intercept: f64,
}

impl Tangent {
    pub(super) fn at(chance: f64, attempt_cost: f64) -> Self {
        let chance = chance.max(LEAST_CHANCE);
        let slope = attempt_cost / chance;
        Self {
            attempt_cost,
            slope,
            intercept: slope * (1.0 - risk(chance) * (1.0 + RISK_ERROR)),
        }
    }

    /// Guesses the best path's chance from its two ends, where the narrow channels usually are.
    pub(super) fn guess(goal: Goal<'_>, attempt_cost: f64) -> Self {
        let overlay = goal.overlay;
        let end = |arc: &Arc| {
            let fee = goal.least_fee(arc)?;
            let chance = arc.liquidity.chance(goal.amount);
            Some((fee as f64 + attempt_cost / chance, chance))
        };
        let first = overlay.leaving.of(overlay.source);
        let chances = [first, overlay.entering.of(overlay.target)].map(|row| {
            let best = row
                .iter()
                .filter_map(end)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            best.map_or(1.0, |(_, chance)| chance)
        });
        Self::at(chances[0] * chances[1], attempt_cost)
    }

    /// The objective itself. It stays finite, so that any path is better than none.
    pub(super) fn objective(self, fees: u64, chance: f64) -> f64 {
        (fees as f64 + self.attempt_cost / chance).min(f64::MAX)
    }

    /// A lower bound on the objective, if the end of a path has these `fees` and this `chance`, and
    /// `fees + slope · risk` of the rest is at least `distance`.
    pub(super) fn least_objective(self, fees: u64, chance: f64, distance: f64) -> f64 {
        // Past the point of touch, the curve rises faster than the tangent, so it is a bound itself.
        let attempts = match self.attempt_cost / chance {
            exact if exact >= self.slope => exact,
            _ => self.intercept + self.slope * risk(chance),
        };
        (fees as f64 + attempts + distance).min(f64::MAX)
    }
}
