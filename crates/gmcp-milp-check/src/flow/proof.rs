//! The proof from prices, by linear programming duality.
//!
//! Give each node a price `y ≥ 0`, let a unit delivered earn 1 and a unit sent cost `λ`. An arc's
//! profit, which is its reduced cost negated, is then `p·y(head) − y(tail)` a unit. No flow earns
//! more than a feasible one does plus its *duality gap*: the profit forgone on arcs that are not
//! full, and the loss on arcs that have flow. With `λ = 0` this bounds the delivery; with `λ > 0`,
//! what is sent.
//!
//! The gap is a sum of terms that are never negative, so nothing cancels. A profit or a residual
//! capacity that is only rounding counts as 0, even where the capacity is infinite.

use super::fault::Audit;
use super::feasibility::{CONSTRAINTS, Tally};
use super::{Claim, Error, Fault, Model};
use crate::arithmetic::{Tolerance, times};
use crate::named_arcs::NamedArcs;

/// The share of what is delivered, or sent, that the gap may reach.
const GAP: f64 = 1e-9;

/// The checker's judgement of a flow.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "a flow is proved only if the verdict is `Optimal`"]
#[non_exhaustive]
pub enum Verdict {
    /// It has these faults.
    Infeasible(Vec<Fault>),
    /// It is feasible, but the prices leave room for delivering more.
    #[non_exhaustive]
    MayDeliverMore {
        /// No flow delivers more than this.
        bound: f64,
    },
    /// It delivers enough, but the prices leave room for sending less.
    #[non_exhaustive]
    MaySendLess {
        /// No flow that delivers enough sends less than this.
        bound: f64,
    },
    /// It is feasible, and no flow is better. An infinite flow shows that there is no limit.
    Optimal,
}

impl Model<'_> {
    /// Judges `claim` from the graph alone, in O(n + m). The prices need not be trusted: wrong ones
    /// can only fail to prove a good flow.
    ///
    /// `delivery_prices` bound what can arrive, and `sending_prices` what must be sent. There is one
    /// of each for every node.
    pub fn check(
        &self,
        claim: &Claim,
        delivery_prices: &[f64],
        sending_prices: &[f64],
    ) -> Result<Verdict, Error> {
        self.check_prices(delivery_prices)?;
        self.check_prices(sending_prices)?;
        let mut audit = Audit::new(CONSTRAINTS);
        let arcs = NamedArcs::new(self.graph, &claim.arcs)?;
        let tally = Tally::of(self.graph, claim, &arcs, &mut audit)?;
        self.audit(claim, &tally, &mut audit)?;
        if !audit.faults.is_empty() {
            return Ok(Verdict::Infeasible(audit.faults));
        }

        let (sent, delivered) = (claim.sent, claim.delivered);
        let goal = self.delivery.unwrap_or(f64::INFINITY);
        if delivered == f64::INFINITY {
            return Ok(match goal {
                f64::INFINITY => Verdict::Optimal,
                _ => Verdict::MaySendLess { bound: 0.0 },
            });
        }
        if !Tolerance::of_flows().at_most(goal, delivered) {
            let gap = self.gap(&tally, delivery_prices, 0.0);
            let bound = delivered + gap;
            if gap > GAP * delivered || bound >= goal {
                return Ok(Verdict::MayDeliverMore { bound });
            }
        }
        // Any λ gives a bound. With optimal prices the tightest comes from the lowest price among the
        // sources that send, which is the efficiency of the worst path in use.
        let sending = (tally.sent.iter().zip(sending_prices)).filter(|&(&sent, _)| sent > 0.0);
        let lowest_price = sending.map(|(_, &price)| price).fold(1.0, f64::min);
        let cost = lowest_price.max(f64::MIN_POSITIVE);
        let gap =
            self.gap(&tally, sending_prices, cost) + times(excess(delivered, goal), cost.recip());
        Ok(if !sent.is_finite() {
            Verdict::MaySendLess { bound: 0.0 }
        } else if gap <= GAP * sent || sent == 0.0 {
            Verdict::Optimal
        } else {
            let bound = (sent - gap).max(0.0);
            Verdict::MaySendLess { bound }
        })
    }

    fn check_prices(&self, prices: &[f64]) -> Result<(), Error> {
        let (expected, found) = (self.graph.node_count(), prices.len());
        if found != expected {
            return Err(Error::PriceCount { expected, found });
        }
        let mut priced = self.graph.nodes().zip(prices);
        match priced.find(|(_, price)| !(0.0..f64::INFINITY).contains(price)) {
            Some((node, &value)) => Err(Error::InvalidPrice { node, value }),
            None => Ok(()),
        }
    }

    /// The duality gap for `λ = cost`. It is measured in units sent, or in units delivered if `λ = 0`.
    fn gap(&self, tally: &Tally, prices: &[f64], cost: f64) -> f64 {
        let unit = if cost > 0.0 { cost } else { 1.0 };
        let term = |flow: f64, limit: f64, paid: f64, earned: f64| {
            times(excess(limit, flow), excess(earned, paid) / unit)
                + times(flow, excess(paid, earned) / unit)
        };
        let of_arcs = self.graph.arcs().zip(&tally.flows).map(|(arc, &flow)| {
            let earned = times(arc.factor(), prices[arc.head().index()]);
            term(flow, arc.capacity(), prices[arc.tail().index()], earned)
        });
        let of_nodes = prices.iter().enumerate().map(|(node, &price)| {
            term(tally.sent[node], self.supplies[node], cost, price)
                + term(tally.received[node], self.demands[node], price, 1.0)
        });
        of_arcs.chain(of_nodes).sum()
    }
}

/// By how much `amount` exceeds `limit`, unless only by rounding.
fn excess(amount: f64, limit: f64) -> f64 {
    if Tolerance::of_flows().least(amount) <= limit {
        0.0
    } else {
        amount - limit
    }
}
