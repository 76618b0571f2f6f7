//! The path with the least `fees + attempt cost / chance`.
//!
//! A fast search on lower bounds finds a good path, and the corridor in which a better one must
//! lie. The Pareto search then goes through that corridor with exact amounts and chances.

use core::mem::replace;

use super::corridor::{Corridor, Effort};
use super::cost::Cost;
use super::goal::{Goal, Path};
use super::incumbent::Incumbent;
use super::least::Solver;
use super::pareto::{Label, Objective, ParetoSearch};
use super::potentials::Potentials;
use super::tangent::Tangent;
use crate::{Answer, Error};

/// After this many searches that gave up, the next one goes on however loose its bounds are.
const MOST_RESTARTS: usize = 3;
/// This many labels take about as long as the further potentials.
const FEW_LABELS: u32 = 3000;

impl Solver {
    pub(super) fn weighted(&mut self, goal: Goal<'_>, attempt_cost: u64) -> Result<Answer, Error> {
        self.labels_left = goal.overlay.payment.max_labels;
        let budget = goal.overlay.leaving.widest(goal.overlay.source);
        if budget < goal.amount {
            return self.least(goal);
        }
        let goal = Goal { budget, ..goal };
        // The best path seldom breaks a limit, and each one that is lifted makes the search easier.
        let (mut best, mut bound) = self.least_weight(goal.relaxed(), attempt_cost)?;
        for stricter in [goal.relaxed().with_max_fee(goal.max_fee), goal] {
            let is_settled = match best.arcs.as_slice() {
                [] => bound.is_none(),
                arcs => stricter.cost_if_valid(arcs).is_some(),
            };
            if !is_settled {
                (best, bound) = self.least_weight(stricter, attempt_cost)?;
            }
        }
        let route = best.is_found().then(|| goal.route(&best.arcs));
        Ok(Answer {
            route: route.transpose()?,
            bound: bound.map(|bound| goal.amount.saturating_add(bound as u64)),
        })
    }

    /// The best path and, unless that is proved, a lower bound on the objective.
    fn least_weight(
        &mut self,
        goal: Goal<'_>,
        attempt_cost: u64,
    ) -> Result<(Incumbent, Option<f64>), Error> {
        let mut best = Incumbent::none(attempt_cost);
        let Some(tangent) = self.find_corridor(goal, &mut best)? else {
            return Ok((best, None));
        };
        let mut search = ParetoSearch {
            goal,
            lower_bound: tangent.least_sent,
            potentials: Potentials::default(),
        };
        let mut objective = Weight {
            goal,
            tangent,
            corridor: &self.corridor,
            best,
        };
        // Further potentials take longer than most whole searches, so they wait until one is long.
        let mut few_labels = self.labels_left.min(FEW_LABELS);
        if goal.is_relaxed() && search.solve(&mut objective, &mut few_labels)?.is_none() {
            return Ok((objective.best, None));
        }
        let potentials = Potentials::new(goal, |node| self.corridor.contains(node))?;
        search.potentials = potentials.with_losses(goal)?;
        let bound = search.solve(&mut objective, &mut self.labels_left)?;
        let (best, bound) = (objective.best, bound.map(f64::from_bits));
        let bound = bound.filter(|&bound| bound < best.objective);
        Ok((best, bound))
    }

    /// Returns the bound that the corridor was found with, unless there is no path at all.
    fn find_corridor(
        &mut self,
        goal: Goal<'_>,
        best: &mut Incumbent,
    ) -> Result<Option<Tangent>, Error> {
        if goal.is_relaxed() && !goal.overlay.avoids_an_end() {
            let mut tangent = Tangent::guess(goal, best.attempt_cost);
            // Mostly it is the guess that was wrong, and the incumbent corrects it.
            for _ in 0..2 {
                let is_found = self.corridor.find(goal, tangent, Effort::Unpadded, best)?;
                if is_found && best.is_found() {
                    return Ok(Some(tangent));
                }
                if !tangent.misses(best) {
                    break;
                }
                tangent = Tangent::at(goal, best, goal.amount);
            }
        }
        // The cheapest path gives an incumbent and a bound on the fees, or shows that there is none.
        let cheapest = self.cheapest(goal)?;
        let Some(least_sent) = cheapest.least_sent() else {
            return Ok(None);
        };
        if let Some(path) = cheapest.path {
            best.offer(goal, path.arcs);
        }
        let mut tangent = Tangent::at(goal, best, least_sent);
        for _ in 0..MOST_RESTARTS {
            if self.corridor.find(goal, tangent, Effort::Limited, best)? {
                return Ok(Some(tangent));
            }
            let last = replace(&mut tangent, Tangent::at(goal, best, least_sent));
            if last == tangent {
                break;
            }
        }
        self.corridor.find(goal, tangent, Effort::Unlimited, best)?;
        Ok(Some(tangent))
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
        let by_fees = (self.best).objective_of(label.estimate.msat() - amount, chance);
        label.estimate.with_msat(by_corridor.max(by_fees).to_bits())
    }

    fn accept(&mut self, path: Path) -> Result<(), Error> {
        self.best.offer(self.goal, path.arcs);
        Ok(())
    }

    #[inline]
    fn may_pass(&self, node: u32) -> bool {
        self.corridor.contains(node)
    }

    fn room(&self, label: &Label<'_>) -> u64 {
        let fees = label.criteria.need - self.goal.amount;
        (self.best.objective - self.best.objective_of(fees, label.criteria.chance)) as u64
    }
}
