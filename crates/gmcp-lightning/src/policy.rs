use crate::{ChannelId, NodeKey};

/// One direction of a channel, on the terms of the node that payments leave: what a
/// `channel_update` or a hop of a route hint says. Amounts are in millisatoshi.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Policy {
    pub(crate) channel: ChannelId,
    pub(crate) from: NodeKey,
    pub(crate) to: NodeKey,
    pub(crate) terms: Terms,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    pub(crate) fee: (u32, u32),
    pub(crate) inbound_fee: (i32, i32),
    pub(crate) minimum: u64,
    pub(crate) maximum: u64,
    pub(crate) cltv_delta: u16,
    pub(crate) is_enabled: bool,
}

impl Terms {
    pub(crate) const FREE: Self = Self {
        fee: (0, 0),
        inbound_fee: (0, 0),
        minimum: 0,
        maximum: u64::MAX,
        cltv_delta: 0,
        is_enabled: true,
    };
}

impl Policy {
    /// An enabled direction with no fee, delay or bounds.
    pub const fn new(channel: ChannelId, from: NodeKey, to: NodeKey) -> Self {
        Self {
            channel,
            from,
            to,
            terms: Terms::FREE,
        }
    }

    /// Forwarding `a` costs `base_msat + ⌊a·ppm/10⁶⌋`.
    #[must_use]
    pub const fn with_fee(mut self, base_msat: u32, ppm: u32) -> Self {
        self.terms.fee = (base_msat, ppm);
        self
    }

    /// lnd's inbound fee: what `from` adds when it forwards a payment that came *in* over this
    /// channel. Routes pay the positive parts, and claim no discount.
    #[must_use]
    pub const fn with_inbound_fee(mut self, base_msat: i32, ppm: i32) -> Self {
        self.terms.inbound_fee = (base_msat, ppm);
        self
    }

    /// The least that the direction carries.
    #[must_use]
    pub const fn with_minimum(mut self, msat: u64) -> Self {
        self.terms.minimum = msat;
        self
    }

    /// The most that the direction carries: the smaller of `htlc_maximum_msat` and the capacity.
    #[must_use]
    pub const fn with_maximum(mut self, msat: u64) -> Self {
        self.terms.maximum = msat;
        self
    }

    /// The blocks that forwarding adds to the time lock.
    #[must_use]
    pub const fn with_cltv_delta(mut self, blocks: u16) -> Self {
        self.terms.cltv_delta = blocks;
        self
    }

    /// A disabled direction carries nothing. Its inbound fee still applies to the other.
    #[must_use]
    pub const fn with_enabled(mut self, is_enabled: bool) -> Self {
        self.terms.is_enabled = is_enabled;
        self
    }

    /// The channel.
    pub const fn channel(&self) -> ChannelId {
        self.channel
    }

    /// The node that payments leave, whose policy this is.
    pub const fn from(&self) -> NodeKey {
        self.from
    }

    /// The node that payments reach.
    pub const fn to(&self) -> NodeKey {
        self.to
    }

    /// The base fee and the parts per million.
    pub const fn fee(&self) -> (u32, u32) {
        self.terms.fee
    }

    /// The base and the parts per million of the inbound fee.
    pub const fn inbound_fee(&self) -> (i32, i32) {
        self.terms.inbound_fee
    }

    /// The least that the direction carries.
    pub const fn minimum(&self) -> u64 {
        self.terms.minimum
    }

    /// The most that the direction carries.
    pub const fn maximum(&self) -> u64 {
        self.terms.maximum
    }

    /// The blocks that forwarding adds to the time lock.
    pub const fn cltv_delta(&self) -> u16 {
        self.terms.cltv_delta
    }

    /// Whether the direction carries payments.
    pub const fn is_enabled(&self) -> bool {
        self.terms.is_enabled
    }
}
