//! What one search looks for, and the rules that take an amount across an arc.

use alloc::vec::Vec;

use super::cost::Cost;
use super::overlay::Overlay;
use crate::arc::{Arc, Fee};
use crate::{Error, Hop, Question, Route};

const CARRIES: &str = "a search finds only arcs that carry the amount";

/// What to do with an amount that is below an arc's minimum.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Minima {
    /// Give up the arc. A smaller amount can then do worse than a larger one.
    Refuse,
    /// Raise the amount, except on the last arc.
    Pad,
    /// Raise it on any arc, so that *at least* the amount arrives.
    PadAll,
    /// Carry it all the same, if a route that delivers up to `ceiling` might meet the minimum.
    Ignore { ceiling: u64 },
}

#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub(super) overlay: &'a Overlay<'a>,
    pub(super) amount: u64,
    pub(super) budget: u64,
    pub(super) max_fee: u64,
    pub(super) minima: Minima,
    /// Whether the payment's limits on hops and time lock apply.
    pub(super) has_limits: bool,
}

/// Arcs from the source to the target, and what they cost the sender.
pub(super) struct Path {
    pub(super) arcs: Vec<Arc>,
    pub(super) cost: Cost,
}

impl<'a> Goal<'a> {
    /// The search that decides whether `question` has a route; for the most, at least 1 msat.
    pub(super) fn new(overlay: &'a Overlay<'a>, question: Question) -> Result<Self, Error> {
        let amount = match question {
            Question::Amount(0) => return Err(Error::ZeroAmount),
            Question::Amount(amount) => amount,
            Question::Budget(_) | Question::Max => 1,
        };
        let max_fee = (overlay.payment.max_fee).filter(|_| question == Question::Amount(amount));
        let may_pad = overlay.payment.may_pad;
        Ok(Self {
            overlay,
            amount,
            budget: question.budget(),
            max_fee: max_fee.map_or(u64::MAX, |limit| limit.of(amount)),
            minima: if may_pad { Minima::Pad } else { Minima::Refuse },
            has_limits: true,
        })
    }

    pub(super) fn with_amount(self, amount: u64) -> Self {
        Self { amount, ..self }
    }

    pub(super) fn with_minima(self, minima: Minima) -> Self {
        Self { minima, ..self }
    }

    pub(super) fn with_max_fee(self, max_fee: u64) -> Self {
        Self { max_fee, ..self }
    }

    /// The goal with padding and no limits, which has every path of this one at the same cost.
    pub(super) fn relaxed(self) -> Self {
        Self {
            max_fee: u64::MAX,
            minima: Minima::Pad,
            has_limits: false,
            ..self
        }
    }

    pub(super) fn is_relaxed(&self) -> bool {
        !self.has_limits && self.max_fee == u64::MAX
    }

    #[inline]
    pub(super) fn most_sent(&self) -> u64 {
        self.budget.min(self.amount.saturating_add(self.max_fee))
    }

    /// What the tail of `arc` needs, if its head needs `need`.
    ///
    /// A node's need includes its fee for the next arc, but not its surcharge, which depends on
    /// the arc before.
    #[inline(always)]
    pub(super) fn need_before(&self, arc: &Arc, need: Cost) -> Option<Cost> {
        let carried = self.carried(arc, need.msat())?;
        let (fee, blocks) = self.charges(arc);
        Some(need.with_msat(fee.added_to(carried)?) + Cost::of_hops(1, blocks))
    }

    /// The least that `arc` adds to the need of its head, if that is `need` or more.
    #[inline]
    pub(super) fn least_increase(&self, arc: &Arc, need: u64) -> Option<Cost> {
        let due = self.due(arc, need).filter(|&due| due <= arc.maximum)?;
        let (fee, blocks) = self.charges(arc);
        Some(Cost::of(fee.added_to(due)? - need) + Cost::of_hops(1, blocks))
    }

    /// The least that any node but the target needs: the amount, and the fee for the last arc.
    pub(super) fn least_inner_need(&self) -> u64 {
        let last_arcs = self.overlay.entering.of(self.overlay.target).iter();
        let needs = last_arcs.filter_map(|arc| self.need_before(arc, Cost::of(self.amount)));
        needs.min().map_or(self.amount, Cost::msat)
    }

    /// The least that `arc` adds to the fees, and the least that it carries, if a path can take it.
    /// `inner_need` is a lower bound as above.
    #[inline]
    pub(super) fn least_fee_and_load(&self, arc: &Arc, inner_need: u64) -> Option<(u64, u64)> {
        let is_last = arc.head == self.overlay.target;
        let need = if is_last { self.amount } else { inner_need };
        let load = self.with_minima(Minima::Pad).carried(arc, need)?;
        Some((self.least_increase(arc, need)?.msat(), load))
    }

    /// The fee and the blocks that `arc` adds: none on the sender's own channel.
    #[inline]
    pub(super) fn charges(&self, arc: &Arc) -> (Fee, u32) {
        if arc.tail == self.overlay.source {
            (Fee::ZERO, 0)
        } else {
            (arc.fee, arc.cltv_delta.into())
        }
    }

    #[inline]
    fn due(&self, arc: &Arc, need: u64) -> Option<u64> {
        if arc.surcharge == Fee::ZERO || arc.head == self.overlay.target {
            Some(need)
        } else {
            arc.surcharge.added_to(need)
        }
    }

    /// What `arc` carries, if its head needs `need`.
    #[inline]
    pub(super) fn carried(&self, arc: &Arc, need: u64) -> Option<u64> {
        let due = self.due(arc, need)?;
        let carried = match self.minima {
            _ if due >= arc.minimum => due,
            _ if self.ignores_minimum_of(arc) => due,
            Minima::Refuse | Minima::Ignore { .. } => return None,
            Minima::Pad if arc.head == self.overlay.target => return None,
            Minima::Pad | Minima::PadAll => arc.minimum,
        };
        (carried <= arc.maximum).then_some(carried)
    }

    #[inline]
    pub(super) fn ignores_minimum_of(&self, arc: &Arc) -> bool {
        match self.minima {
            Minima::Ignore { ceiling } if arc.head == self.overlay.target => arc.minimum <= ceiling,
            Minima::Ignore { ceiling } => arc.minimum <= ceiling.saturating_add(self.max_fee),
            _ => false,
        }
    }

    /// The cost of `arcs`, if they carry the amount.
    pub(super) fn cost(&self, arcs: &[Arc]) -> Option<Cost> {
        let mut backward = arcs.iter().rev();
        backward.try_fold(Cost::of(self.amount), |need, arc| {
            self.need_before(arc, need)
        })
    }

    pub(super) fn is_within_limits(&self, hops: u64, blocks: u64) -> bool {
        let payment = self.overlay.payment;
        !self.has_limits
            || hops <= payment.max_hops.into()
                && blocks + u64::from(payment.final_cltv) <= payment.max_cltv.into()
    }

    /// The cost of `arcs`, if they keep every rule.
    pub(super) fn cost_if_valid(&self, arcs: &[Arc]) -> Option<Cost> {
        let blocks = arcs.iter().map(|arc| u64::from(self.charges(arc).1));
        let is_short = self.is_within_limits(arcs.len() as u64, blocks.sum());
        (self.cost(arcs)).filter(|cost| is_short && cost.msat() <= self.most_sent())
    }

    /// The chance that `arcs`, which carry the amount, all have the liquidity for it.
    pub(super) fn chance(&self, arcs: &[Arc]) -> f64 {
        let (mut need, mut chance) = (self.amount, 1.0);
        for arc in arcs.iter().rev() {
            let carried = self.carried(arc, need).expect(CARRIES);
            chance *= arc.liquidity.chance(carried);
            need = self.charges(arc).0.added_to(carried).expect(CARRIES);
        }
        chance
    }

    /// The most that `arcs` deliver of the budget, as far as their maxima and the fee limit go.
    pub(super) fn most_along(&self, arcs: &[Arc]) -> u64 {
        let delivered = |sent: u64| {
            arcs.iter().fold(sent, |held, arc| {
                let carried = self.charges(arc).0.taken_from(held).min(arc.maximum);
                if arc.head == self.overlay.target {
                    carried
                } else {
                    arc.surcharge.taken_from(carried)
                }
            })
        };
        let (mut low, mut high) = (0, delivered(self.budget));
        // Without padding the fee grows with the amount, so bisection finds where it fits.
        let mut amount = high;
        while low < high {
            if delivered(amount.saturating_add(self.max_fee)) >= amount {
                low = amount;
            } else {
                high = amount - 1;
            }
            amount = high - (high - low) / 2;
        }
        low
    }

    /// The route that delivers the amount along `arcs`, which carry it and keep the limits.
    pub(super) fn route(&self, arcs: &[Arc]) -> Result<Route, Error> {
        let mut hops = Vec::new();
        hops.try_reserve_exact(arcs.len())?;
        let (mut need, mut onward) = (self.amount, self.amount);
        let mut cltv = self.overlay.payment.final_cltv;
        for arc in arcs.iter().rev() {
            let due = self.due(arc, need).expect(CARRIES);
            let amount = self.carried(arc, need).expect(CARRIES);
            hops.push(Hop {
                channel: arc.channel,
                from: self.overlay.key(arc.tail),
                to: self.overlay.key(arc.head),
                amount,
                fee: amount - onward,
                padding: amount - due,
                cltv,
            });
            let (fee, blocks) = self.charges(arc);
            (need, onward) = (fee.added_to(amount).expect(CARRIES), amount);
            cltv += blocks;
        }
        hops.reverse();
        let chance = self.chance(arcs);
        Ok(Route { hops, chance })
    }
}
