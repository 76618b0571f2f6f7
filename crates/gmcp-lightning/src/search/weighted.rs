//! The path with the least `fees + attempt cost / chance`.
//!
//! A fast search on lower bounds finds a good path, and the corridor in which a better one must
//! lie. The Pareto search then goes through that corridor with exact amounts and chances.

use super::corridor::{Corridor, Incumbent};
use super::cost::Cost;
use super::goal::{Goal, Path};
use super::least::Solver;
use super::pareto::{Label, Objective, ParetoSearch};
use super::potentials::Potentials;
use super::tangent::Tangent;
use crate::{Answer, Error};

impl Solver {
    pub(super) fn weighted(&mut self, goal: Goal<'_>, attempt_cost: u64) -> Result<Answer, Error> {
        self.labels_left = goal.overlay.payment.max_labels;
        let tangent = Tangent::guess(goal, attempt_cost as f64);
        // The best path seldom breaks a limit, and is much easier to find without them.
        let (mut best, mut bound) = self.least_weight(goal.relaxed(), tangent)?;
        let is_settled = match best.arcs.as_slice() {
            [] => bound.is_none(),
            arcs => goal.cost_if_valid(arcs).is_some(),
        };
        if !is_settled {
            (best, bound) = self.least_weight(goal, tangent)?;
        }
        let route = (!best.arcs.is_empty()).then(|| goal.route(&best.arcs));
        Ok(Answer {
            route: route.transpose()?,
            bound: bound.map(|bound| goal.amount.saturating_add(bound as u64)),
        })
    }

    /// The best path and, unless that is proved, a lower bound on the objective.
    fn least_weight(
        &mut self,
        goal: Goal<'_>,
        tangent: Tangent,
    ) -> Result<(Incumbent, Option<f64>), Error> {
        let mut best = Incumbent::NONE;
        let mut search = ParetoSearch {
            goal,
            lower_bound: goal.amount,
            potentials: Potentials::default(),
        };
        if goal.overlay.avoids_an_end() || goal.most_sent() < goal.amount {
            return Ok((best, None));
        }
        if !goal.has_limits {
            self.corridor.find(goal, tangent, &mut best)?;
            if self.corridor.potential(goal.overlay.target) == f64::INFINITY {
                return Ok((best, None));
            }
        }
        if best.arcs.is_empty() {
            // Without an incumbent nothing is pruned. This search finds one, or proves there is none.
            let cheapest = self.cheapest(goal)?;
            let Some(least) = cheapest.least_sent() else {
                return Ok((best, None));
            };
            search.lower_bound = least;
            if let Some(path) = cheapest.path {
                best.offer(goal, tangent, path.arcs);
            }
        }
        if goal.has_limits {
            self.corridor.find(goal, tangent, &mut best)?;
            search.potentials = Potentials::new(goal)?;
        }
        let mut objective = Weight {
            goal,
            tangent,
            corridor: &self.corridor,
            best,
        };
        let bound = search.solve(&mut objective, &mut self.labels_left)?;
        let (best, bound) = (objective.best, bound.map(f64::from_bits));
        let bound = bound.filter(|&bound| bound < best.objective);
        Ok((best, bound))
    }
}

/// Its keys hold the bits of a double, which order as the number does.
struct Weight<'a> {
    goal: Goal<'a>,
    tangent: Tangent,
    corridor: &'a Corridor,
    best: Incumbent,
}

impl Objective for Weight<'_> {
    fn limit(&self) -> Cost {
        Cost::of(self.best.objective.to_bits())
    }

    fn key(&self, label: &Label<'_>) -> Cost {
        let (amount, chance) = (self.goal.amount, label.criteria.chance);
        let (fees, rest) = (
            label.criteria.need - amount,
            self.corridor.potential(label.node),
        );
        let by_corridor = self.tangent.least_objective(fees, chance, rest);
        let by_fees = (self.tangent).objective(label.estimate.msat() - amount, chance);
        label.estimate.with_msat(by_corridor.max(by_fees).to_bits())
    }

    fn accept(&mut self, path: Path) -> Result<(), Error> {
        self.best.offer(self.goal, self.tangent, path.arcs);
        Ok(())
    }

    #[inline]
    fn may_pass(&self, node: u32) -> bool {
        self.corridor.potential(node) < f64::INFINITY
    }

    fn room(&self, label: &Label<'_>) -> u64 {
        let fees = label.criteria.need - self.goal.amount;
        (self.best.objective - self.tangent.objective(fees, label.criteria.chance)) as u64
    }
}
