//! The most that arrives, by a few searches for the least to send.
//!
//! If every arc may be padded, "at least this arrives" holds up to some amount and never above it.
//! A search that succeeds gives a path, and the most along that path is usually the answer; one
//! failing search, for a millisatoshi more, proves it. Bisection bounds the rounds.

use alloc::vec::Vec;

use super::Router;
use super::cost::Cost;
use super::goal::{Goal, Minima};
use super::labels::{Keep, Labels};
use crate::arc::Arc;
use crate::{Answer, Error};

/// The best path so far.
#[derive(Default)]
struct Widest {
    arcs: Vec<Arc>,
    delivered: u64,
    /// Whether no path is known to deliver the same for less.
    is_cheapest: bool,
    /// No path delivers more.
    ceiling: u64,
}

impl Router {
    pub(super) fn most(&mut self, goal: Goal<'_>) -> Result<Answer, Error> {
        let mut best = self.most_with_padding(goal)?;
        if best.delivered > 0 && delivering(goal, best.delivered).cost(&best.arcs).is_none() {
            best = self.most_without_padding(goal, best)?;
        }
        let bound = (best.delivered < best.ceiling).then_some(best.ceiling);
        if best.delivered == 0 {
            return Ok(Answer { route: None, bound });
        }
        let goal = delivering(goal, best.delivered);
        let mut route = goal.route(&best.arcs)?;
        if !best.is_cheapest {
            let budget = route.sent_msat();
            route = self.least(Goal { budget, ..goal })?.route.unwrap_or(route);
        }
        let route = Some(route);
        Ok(Answer { route, bound })
    }

    fn most_with_padding(&mut self, goal: Goal<'_>) -> Result<Widest, Error> {
        let scope = goal.scope;
        self.labels_left = scope.payment.max_labels;
        let mut best = Widest {
            ceiling: (goal.budget.min(scope.leaving.widest(scope.source)))
                .min(scope.entering.widest(scope.target)),
            ..Widest::default()
        };
        // Below the ceiling only where a search ran out of labels.
        let mut high = best.ceiling;
        for round in 0.. {
            if best.delivered >= high {
                break;
            }
            let amount = match round {
                // Mostly an end is the bottleneck: the payee's channel, or the sender's less fees.
                0 => high,
                1 => high - high / 64,
                _ if best.delivered > 0 && round % 5 != 0 => best.delivered + 1,
                _ => high - (high - best.delivered) / 2,
            };
            let found = self.cheapest(at_least(goal, amount))?;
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

    /// A path that is padded at its most is padded at any amount, so each is tried just there.
    fn most_without_padding(&mut self, goal: Goal<'_>, padded: Widest) -> Result<Widest, Error> {
        let mut best = Widest {
            ceiling: padded.ceiling,
            ..Widest::default()
        };
        // Paths that match the padded best are fewer, and one of them would settle the matter.
        for amount in [padded.delivered, 1] {
            let mut labels_left = goal.scope.payment.max_labels;
            let limit = Cost::above(goal.budget);
            let labels = Labels::new(at_least(goal, amount), amount)?;
            let unfinished = labels.search(Keep::All, limit, &mut labels_left, |path| {
                let most = goal.most_along(&path.arcs);
                if most > best.delivered && delivering(goal, most).cost(&path.arcs).is_some() {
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

fn delivering(goal: Goal<'_>, amount: u64) -> Goal<'_> {
    Goal { amount, ..goal }
}

fn at_least(goal: Goal<'_>, amount: u64) -> Goal<'_> {
    Goal {
        amount,
        minima: Minima::PadAll,
        ..goal
    }
}
