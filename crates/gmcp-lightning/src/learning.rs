//! What a graph knows of liquidity, and how attempts to pay add to it.

use core::ops::RangeInclusive;

use crate::liquidity::Liquidity;
use crate::{ChannelId, Error, Graph, Hop};

impl Graph {
    /// Sets bounds on what a direction can carry now. Routes keep below the upper bound, and both
    /// bounds decide their [chance](crate::Route::chance).
    ///
    /// `direction` is as in [`Hop::direction`]. The channel may be private. The upper bound is cut
    /// to the capacity, so `u64::MAX` stands for none.
    pub fn set_liquidity(
        &mut self,
        channel: ChannelId,
        direction: u8,
        msat: RangeInclusive<u64>,
    ) -> Result<(), Error> {
        if direction > 1 || msat.is_empty() {
            return Err(Error::InvalidLiquidity { channel });
        }
        self.reserve_bounds(1)?;
        let (least, most) = msat.into_inner();
        self.store(channel, direction, Liquidity { least, most });
        Ok(())
    }

    /// The bounds that were set or learnt for a direction.
    pub fn liquidity(&self, channel: ChannelId, direction: u8) -> Option<RangeInclusive<u64>> {
        let capacity = self.capacity(channel).unwrap_or(u64::MAX);
        let Liquidity { least, most } = self.known.get(&(channel, direction))?.at_most(capacity);
        Some(least..=most)
    }

    /// Every channel and direction that has bounds, in no particular order.
    pub fn liquidities(&self) -> impl Iterator<Item = (ChannelId, u8, RangeInclusive<u64>)> {
        self.known.keys().filter_map(|&(channel, direction)| {
            Some((channel, direction, self.liquidity(channel, direction)?))
        })
    }

    /// Drops all bounds. They do not fade by themselves, though others' payments outdate them.
    pub fn forget_liquidity(&mut self) {
        for (channel, _) in core::mem::take(&mut self.known).into_keys() {
            self.refresh(channel);
        }
    }

    /// Learns that the channel `failed` could not carry its amount, and that those before it could.
    /// The next search will not ask as much of it again.
    pub fn learn_failure(&mut self, hops: &[Hop], failed: ChannelId) -> Result<(), Error> {
        let place = hops.iter().position(|hop| hop.channel == failed);
        let place = place.ok_or(Error::NotOnRoute { channel: failed })?;
        self.reserve_bounds(place + 1)?;
        for hop in &hops[..place] {
            self.revise(hop, Liquidity::after_holding);
        }
        self.revise(&hops[place], Liquidity::after_refusing);
        Ok(())
    }

    /// Learns that a payment arrived, which moved each hop's amount to the other side of its channel.
    pub fn learn_success(&mut self, hops: &[Hop]) -> Result<(), Error> {
        self.reserve_bounds(2 * hops.len())?;
        for hop in hops {
            self.revise(hop, Liquidity::after_holding);
            self.revise(hop, |known, amount| {
                // An amount above the capacity is not from this graph, and must not underflow.
                known.after_sending(amount.min(known.least))
            });
            let (from, to) = (hop.to, hop.from);
            self.revise(&Hop { from, to, ..*hop }, Liquidity::after_receiving);
        }
        Ok(())
    }

    /// Comes before any change, so that an attempt is learnt whole or not at all.
    fn reserve_bounds(&mut self, count: usize) -> Result<(), Error> {
        let reserved = self.known.try_reserve(count);
        reserved.map_err(|_| Error::OutOfMemory)
    }

    fn revise(&mut self, hop: &Hop, revised: fn(Liquidity, u64) -> Liquidity) {
        let known = self.bounds(hop.channel, [hop.from, hop.to]);
        self.store(hop.channel, hop.direction(), revised(known, hop.amount));
    }

    fn store(&mut self, channel: ChannelId, direction: u8, liquidity: Liquidity) {
        self.known.insert((channel, direction), liquidity);
        self.refresh(channel);
    }
}
