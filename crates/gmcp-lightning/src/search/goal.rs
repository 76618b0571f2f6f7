//! What one search looks for, and the rules that take an amount across an arc.

use alloc::vec::Vec;

use super::cost::Cost;
use super::overlay::Overlay;
use crate::arc::{Arc, Fee};
use crate::{Error, Hop, Question, Route};

/// What to do with an amount that is below an arc's minimum.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Minima {
    /// Give up the arc. A smaller amount can then do worse than a larger one.
    Refuse,
    /// Raise the amount, except on the last arc.
    Pad,
    /// Raise it on any arc, so that *at least* the amount arrives.
    PadAll,
    Ignore,
}

#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub(super) overlay: &'a Overlay<'a>,
    pub(super) amount: u64,
    pub(super) budget: u64,
    pub(super) minima: Minima,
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
        let may_pad = overlay.payment.may_pad;
        Ok(Self {
            overlay,
            amount,
            budget: question.budget(),
            minima: if may_pad { Minima::Pad } else { Minima::Refuse },
        })
    }

    pub(super) fn with_amount(self, amount: u64) -> Self {
        Self { amount, ..self }
    }

    pub(super) fn with_minima(self, minima: Minima) -> Self {
        Self { minima, ..self }
    }

    /// What the tail of `arc` needs, if its head needs `need`.
    ///
    /// A node's need includes its fee for the next arc, but not its surcharge, which depends on
    /// the arc before.
    #[inline]
    pub(super) fn need_before(&self, arc: &Arc, need: Cost) -> Option<Cost> {
        let carried = self.carried(arc, self.due(arc, need.msat())?)?;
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

    #[inline]
    fn carried(&self, arc: &Arc, due: u64) -> Option<u64> {
        let carried = match self.minima {
            _ if due >= arc.minimum => due,
            Minima::Ignore => due,
            Minima::Refuse => return None,
            Minima::Pad if arc.head == self.overlay.target => return None,
            Minima::Pad | Minima::PadAll => arc.minimum,
        };
        (carried <= arc.maximum).then_some(carried)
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
        hops <= payment.max_hops.into()
            && blocks + u64::from(payment.final_cltv) <= payment.max_cltv.into()
    }

    pub(super) fn keeps_limits(&self, arcs: &[Arc]) -> bool {
        let blocks = arcs.iter().map(|arc| u64::from(self.charges(arc).1));
        self.is_within_limits(arcs.len() as u64, blocks.sum())
    }

    /// The most that `arcs` deliver of the budget, as far as their maxima go.
    pub(super) fn most_along(&self, arcs: &[Arc]) -> u64 {
        arcs.iter().fold(self.budget, |held, arc| {
            let carried = self.charges(arc).0.taken_from(held).min(arc.maximum);
            if arc.head == self.overlay.target {
                carried
            } else {
                arc.surcharge.taken_from(carried)
            }
        })
    }

    /// The route that delivers the amount along `arcs`, which carry it and keep the limits.
    pub(super) fn route(&self, arcs: &[Arc]) -> Result<Route, Error> {
        const CARRIES: &str = "a search finds only arcs that carry the amount";
        let mut hops = Vec::new();
        hops.try_reserve_exact(arcs.len())?;
        let (mut need, mut onward) = (self.amount, self.amount);
        let mut cltv = self.overlay.payment.final_cltv;
        for arc in arcs.iter().rev() {
            let due = self.due(arc, need).expect(CARRIES);
            let amount = self.carried(arc, due).expect(CARRIES);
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
        Ok(Route { hops })
    }
}
