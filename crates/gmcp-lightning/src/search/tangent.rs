//! A lower bound on `fees + attempt cost / chance` that adds up along a path.
//!
//! With the *risk* `r = −ln(chance)`, which adds up, the second term is `attempt cost · eʳ`. That
//! is convex, so it lies above each of its tangents: the objective is at least
//! `fees + slope · r + intercept`. The bound holds wherever the tangent touches, and is tight for
//! paths whose chance is near that point.
//!
//! Where the best path is padded, its fees come out of the padding and their sum says nothing. The
//! bound then counts the least fee of all paths in the intercept, and only risks along the path.

use super::goal::Goal;
use super::incumbent::Incumbent;
use crate::arc::{Arc, Fee};
use crate::liquidity::{RISK_ERROR, risk};

/// A steeper tangent could overflow the distances, which have single precision.
const LEAST_CHANCE: f64 = 1e-15;
/// Within this factor of its chance, a tangent is off by less than 0.1%.
const NEAR: f64 = 1.04;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tangent {
    attempt_cost: f64,
    slope: f64,
    pub(super) intercept: f64,
    /// No path sends less.
    pub(super) least_sent: u64,
    /// No arc but the last carries less.
    pub(super) inner_need: u64,
    /// The fees that are counted for every path, in place of those of its arcs.
    pub(super) flat_fee: Option<u64>,
}

/// What an arc adds to the length of a path, and what the length from the arc on is at least.
pub(super) struct Length {
    pub(super) added: f64,
    pub(super) least: f64,
}

impl Tangent {
    /// Guesses the best path's chance from its two ends, where the narrow channels usually are.
    pub(super) fn guess(goal: Goal<'_>, attempt_cost: f64) -> Self {
        let overlay = goal.overlay;
        let end = |arc: &Arc| {
            let (fee, load) = goal.least_fee_and_load(arc, goal.amount)?;
            let chance = arc.liquidity.chance(load);
            Some((fee as f64 + attempt_cost / chance, chance))
        };
        let first = overlay.leaving.of(overlay.source);
        let chances = [first, overlay.entering.of(overlay.target)].map(|row| {
            let ends = row.iter().filter_map(end);
            (ends.min_by(|a, b| a.0.total_cmp(&b.0))).map_or(1.0, |(_, chance)| chance)
        });
        Self::new(
            goal,
            attempt_cost,
            chances[0] * chances[1],
            goal.amount,
            None,
        )
    }

    /// The bound that is tightest for paths like `incumbent`.
    pub(super) fn at(goal: Goal<'_>, incumbent: &Incumbent, least_sent: u64) -> Self {
        let flat_fee = incumbent.is_padded(goal).then(|| least_sent - goal.amount);
        Self::new(
            goal,
            incumbent.attempt_cost,
            incumbent.chance,
            least_sent,
            flat_fee,
        )
    }

    fn new(
        goal: Goal<'_>,
        attempt_cost: f64,
        chance: f64,
        least_sent: u64,
        flat_fee: Option<u64>,
    ) -> Self {
        let chance = chance.max(LEAST_CHANCE);
        let slope = attempt_cost / chance;
        Self {
            attempt_cost,
            slope,
            intercept: slope * (1.0 - risk(chance) * (1.0 + RISK_ERROR))
                + flat_fee.unwrap_or(0) as f64,
            least_sent,
            inner_need: goal.least_inner_need(),
            flat_fee,
        }
    }

    /// Whether the point of touch is far enough from `incumbent` for a new tangent to help.
    pub(super) fn misses(&self, incumbent: &Incumbent) -> bool {
        let ratio = self.slope * incumbent.chance / self.attempt_cost;
        incumbent.is_found() && !(1.0 / NEAR..NEAR).contains(&ratio)
    }

    /// The length of an ordinary arc, found quickly. Others need [`length`](Self::length).
    #[inline(always)]
    pub(super) fn plain_length(&self, goal: Goal<'_>, arc: &Arc) -> Option<f64> {
        let (overlay, load) = (goal.overlay, self.inner_need);
        let is_plain = (arc.minimum <= load && load <= arc.maximum)
            && arc.surcharge == Fee::ZERO
            && (arc.tail != overlay.source && arc.head != overlay.target)
            && self.flat_fee.is_none();
        let fee = arc.fee.added_to(load).filter(|_| is_plain)? - load;
        Some(fee as f64 + self.slope * arc.liquidity.risk(load))
    }

    /// The length of any arc that a path can take.
    pub(super) fn length(&self, goal: Goal<'_>, arc: &Arc) -> Option<Length> {
        let (fee, mut carried) = goal.least_fee_and_load(arc, self.inner_need)?;
        if arc.tail == goal.overlay.source {
            carried = carried.max(self.least_sent);
        }
        if carried > arc.maximum {
            return None;
        }
        let weighted_risk = self.slope * arc.liquidity.risk(carried);
        // Whether as fees or as padding, what the tail needs beyond the amount is paid.
        let paid = arc.fee.added_to(carried)? - goal.amount;
        let (added, least) = match self.flat_fee {
            None => (fee, paid),
            Some(flat_fee) => (0, paid.saturating_sub(flat_fee)),
        };
        Some(Length {
            added: added as f64 + weighted_risk,
            least: least as f64 + weighted_risk,
        })
    }

    /// A lower bound on the objective, if the end of a path has these `fees` and this `chance`, and
    /// the length of the rest is at least `distance`.
    pub(super) fn least_objective(&self, fees: u64, chance: f64, distance: f64) -> f64 {
        let flat_fee = self.flat_fee.unwrap_or(0);
        // Past the point of touch, the curve rises faster than the tangent, so it is a bound itself.
        let attempts = match self.attempt_cost / chance {
            exact if exact >= self.slope => exact,
            _ => self.intercept - flat_fee as f64 + self.slope * risk(chance),
        };
        (fees.max(flat_fee) as f64 + attempts + distance).min(f64::MAX)
    }
}
