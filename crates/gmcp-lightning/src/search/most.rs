//! The most that arrives, by a few searches for the least to send.
//!
//! If every arc may be padded, "at least this arrives" holds up to some amount and never above it.
//! A search that succeeds gives a path, and the most along that path is usually the answer; one
//! failing search, for a millisatoshi more, proves it. Bisection bounds the rounds.

use alloc::vec::Vec;

use super::cost::Cost;
use super::goal::{Goal, Minima};
use super::least::Solver;
use super::pareto::{Keep, ParetoSearch};
use crate::arc::Arc;
use crate::{Answer, Error};

/// The incumbent: the path that delivers most so far.
#[derive(Default)]
struct Widest {
    arcs: Vec<Arc>,
    delivered: u64,
    /// Whether no path is known to deliver the same for less.
    is_cheapest: bool,
    /// No path delivers more.
    ceiling: u64,
}

impl Solver {
    pub(super) fn most(&mut self, goal: Goal<'_>) -> Result<Answer, Error> {
        let mut best = self.most_with_padding(goal)?;
        if best.delivered > 0 && goal.with_amount(best.delivered).cost(&best.arcs).is_none() {
            best = self.most_without_padding(goal, best)?;
        }
        let bound = (best.delivered < best.ceiling).then_some(best.ceiling);
        if best.delivered == 0 {
            return Ok(Answer { route: None, bound });
        }
        let goal = goal.with_amount(best.delivered);
        let mut route = goal.route(&best.arcs)?;
        if !best.is_cheapest {
            let budget = route.sent_msat();
            route = self.least(Goal { budget, ..goal })?.route.unwrap_or(route);
        }
        let route = Some(route);
        Ok(Answer { route, bound })
    }

    fn most_with_padding(&mut self, goal: Goal<'_>) -> Result<Widest, Error> {
        let (overlay, at_least) = (goal.overlay, goal.with_minima(Minima::PadAll));
        self.labels_left = overlay.payment.max_labels;
        let mut best = Widest {
            ceiling: (goal.budget.min(overlay.leaving.widest(overlay.source)))
                .min(overlay.entering.widest(overlay.target)),
            ..Widest::default()
        };
        // The top of the bisection. It is below the ceiling only if a search ran out of labels.
        let mut high = best.ceiling;
        for round in 0.. {
            if best.delivered >= high {
                break;
            }
            let amount = match round {
                // The bottleneck is usually the payee's channel, or the sender's less the fees.
                0 => high,
                1 => high - high / 64,
                _ if best.delivered > 0 && round % 5 != 0 => best.delivered + 1,
                _ => high - (high - best.delivered) / 2,
            };
            let found = self.cheapest(at_least.with_amount(amount))?;
            if let Some(path) = found.path {
                best.delivered = goal.most_along(&path.arcs);
                best.is_cheapest = best.delivered == amount;
                best.arcs = path.arcs;
            } else {
                high = amount - 1;
                if found.bound.is_none() {
                    best.ceiling = high;
                }
            }
        }
        Ok(best)
    }

    /// Enumerates paths. One that needs padding at its largest amount needs it at any smaller one,
    /// so only the largest is tried.
    fn most_without_padding(&mut self, goal: Goal<'_>, padded: Widest) -> Result<Widest, Error> {
        let mut best = Widest {
            ceiling: padded.ceiling,
            ..Widest::default()
        };
        let at_least = goal.with_minima(Minima::PadAll);
        // Paths that match the padded best are fewer, and one of them would settle the matter.
        for amount in [padded.delivered, 1] {
            let mut labels_left = goal.overlay.payment.max_labels;
            let limit = Cost::above(goal.budget);
            let pareto = ParetoSearch::new(at_least.with_amount(amount), amount)?;
            let unfinished = pareto.search(Keep::All, limit, &mut labels_left, |path| {
                let most = goal.most_along(&path.arcs);
                if most > best.delivered && goal.with_amount(most).cost(&path.arcs).is_some() {
                    (best.delivered, best.arcs) = (most, path.arcs);
                }
                let is_settled = best.delivered == best.ceiling;
                if is_settled { Cost::ZERO } else { limit }
            })?;
            if unfinished.is_none() {
                best.ceiling = best.delivered.max(amount - 1);
            }
            if best.delivered == best.ceiling {
                break;
            }
        }
        Ok(best)
    }
}
