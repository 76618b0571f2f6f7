//! An enabled direction as the searches read it, and the arithmetic of fees.

use crate::ChannelId;
use crate::liquidity::Liquidity;
use crate::policy::Terms;

const MILLION: u64 = 1_000_000;

/// Ordered by base, then by rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fee {
    pub(crate) base: u32,
    pub(crate) ppm: u32,
}

impl Fee {
    pub(crate) const ZERO: Self = Self { base: 0, ppm: 0 };

    /// `amount` and its fee, unless that overflows.
    #[inline]
    pub(crate) fn added_to(self, amount: u64) -> Option<u64> {
        let share = match amount.checked_mul(self.ppm.into()) {
            Some(product) => product / MILLION,
            None => (u128::from(amount) * u128::from(self.ppm) / u128::from(MILLION))
                .try_into()
                .ok()?,
        };
        amount.checked_add(share)?.checked_add(self.base.into())
    }

    /// The largest amount that `held` covers together with its fee, or 0.
    pub(crate) fn taken_from(self, held: u64) -> u64 {
        let rest = u128::from(held.saturating_sub(self.base.into()));
        let million = u128::from(MILLION);
        (((rest + 1) * million - 1) / (million + u128::from(self.ppm))) as u64
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    /// What the tail charges to forward over the arc.
    pub(crate) fee: Fee,
    /// What the head adds to its own fee, for a payment that came over the arc.
    pub(crate) surcharge: Fee,
    pub(crate) minimum: u64,
    /// It is no more than the liquidity can be.
    pub(crate) maximum: u64,
    pub(crate) liquidity: Liquidity,
    pub(crate) cltv_delta: u16,
    pub(crate) channel: ChannelId,
}

impl Arc {
    /// The arc on the tail's `terms`, if they enable it. `reverse` are the head's.
    pub(crate) fn new(
        channel: ChannelId,
        [tail, head]: [u32; 2],
        terms: Terms,
        reverse: Option<Terms>,
        liquidity: Liquidity,
    ) -> Option<Self> {
        let inbound = reverse.unwrap_or(Terms::FREE).inbound_fee;
        let fee = |(base, ppm)| Fee { base, ppm };
        let positive = |part: i32| part.max(0) as u32;
        terms.is_enabled.then_some(Self {
            tail,
            head,
            fee: fee(terms.fee),
            surcharge: fee((positive(inbound.0), positive(inbound.1))),
            minimum: terms.minimum,
            maximum: terms.maximum.min(liquidity.most),
            liquidity: match liquidity.most {
                // The maximum stands in for a capacity that is not known.
                u64::MAX => liquidity.at_most(terms.maximum),
                _ => liquidity,
            },
            cltv_delta: terms.cltv_delta,
            channel,
        })
    }

    /// The arc as its owner sees it, who knows that it carries `msat` and no more.
    pub(crate) fn known_to_carry(self, msat: u64) -> Self {
        Self {
            maximum: self.maximum.min(msat),
            liquidity: Liquidity::AMPLE,
            ..self
        }
    }

    /// The order of a node's arcs: cheapest first, so that a search can stop reading early, and
    /// total, so that no answer depends on the order of updates.
    pub(crate) fn rank(&self) -> (Fee, ChannelId) {
        (self.fee, self.channel)
    }
}
