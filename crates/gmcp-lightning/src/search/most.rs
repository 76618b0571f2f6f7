//! The most that arrives, by a few searches for the least to send.
//!
//! If every arc may be padded, "at least this arrives" holds up to some amount and never above it.
//! A search that succeeds gives a path, and the most along that path is usually the answer; one
//! failing search, for a millisatoshi more, proves it. Bisection bounds the rounds.

use alloc::vec::Vec;

use super::cost::Cost;
use super::goal::{Goal, Minima, Path};
use super::least::Solver;
use super::pareto::{Keep, LeastSent, ParetoSearch};
use crate::arc::Arc;
use crate::{Answer, Error, Price};

/// A fee limit takes this many only if the widest paths' rates are within a few percent of it.
const MOST_ROUNDS: usize = 256;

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
        let mut best = self.most_at_least(goal.with_minima(Minima::PadAll), u64::MAX)?;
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

    /// The most that arrives for fees within `limit`.
    ///
    /// Padding and a limit that is a share both make small amounts fail where larger ones succeed.
    /// So each round takes a relaxation in which they cannot: it allows the fee of the ceiling at
    /// any amount, and ignores the minima that might be met. The most that arrives there is a new
    /// ceiling, and is the answer if it has a valid route.
    pub(super) fn most_within(&mut self, goal: Goal<'_>, limit: Price) -> Result<Answer, Error> {
        let within = |amount, priced_at| goal.with_amount(amount).with_max_fee(limit.of(priced_at));
        let (mut ceiling, mut amount) = (goal.budget, 0);
        for _ in 0..MOST_ROUNDS {
            let relaxed = within(1, ceiling).with_minima(Minima::Ignore { ceiling });
            let widest = self.most_at_least(relaxed, ceiling)?;
            (ceiling, amount) = (widest.ceiling, widest.delivered);
            if amount == 0 || amount < ceiling {
                break;
            }
            match self.least(within(amount, amount))? {
                Answer { route, .. } if route.is_some() => {
                    return Ok(Answer { route, bound: None });
                }
                Answer { bound: None, .. } => ceiling -= 1,
                _ => break,
            }
        }
        // What is left unproved still gets a route, if halving the amount finds one.
        let mut route = None;
        while route.is_none() && amount > 0 {
            route = self.least(within(amount, amount))?.route;
            amount /= 2;
        }
        let bound = (ceiling > 0).then_some(ceiling);
        Ok(Answer { route, bound })
    }

    /// The most up to `ceiling`, for a goal in which a path for one amount serves all smaller ones.
    fn most_at_least(&mut self, goal: Goal<'_>, ceiling: u64) -> Result<Widest, Error> {
        let overlay = goal.overlay;
        self.labels_left = overlay.payment.max_labels;
        let mut best = Widest {
            ceiling: (goal
                .budget
                .min(ceiling)
                .min(overlay.leaving.widest(overlay.source)))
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
            let found = self.cheapest(goal.with_amount(amount))?;
            if let Some(path) = found.path {
                best.delivered = goal.most_along(&path.arcs).min(ceiling);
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
            let found = |path: Path| {
                let most = goal.most_along(&path.arcs);
                if most > best.delivered && goal.with_amount(most).cost(&path.arcs).is_some() {
                    (best.delivered, best.arcs) = (most, path.arcs);
                }
                let is_settled = best.delivered == best.ceiling;
                if is_settled { Cost::ZERO } else { limit }
            };
            let objective = &mut LeastSent { limit, found };
            let unfinished = pareto.search(Keep::All, objective, &mut labels_left)?;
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
