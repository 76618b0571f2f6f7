use alloc::vec::Vec;

use crate::{Balance, ChannelId, NodeKey, Policy, Price};

/// What to find out about a payment. Amounts are in millisatoshi.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// The least to send so that exactly this arrives.
    Amount(u64),
    /// The most that arrives when at most this is sent, fees included.
    Budget(u64),
    /// The most that can arrive at all.
    Max,
}

impl Question {
    pub(crate) fn budget(self) -> u64 {
        match self {
            Self::Budget(budget) => budget,
            Self::Amount(_) | Self::Max => u64::MAX,
        }
    }
}

/// Who pays whom, within which limits, and what the payer knows beyond the graph.
///
/// None of it changes the graph, so one payment's hints never reach another's route.
#[derive(Clone, Debug)]
pub struct Payment {
    pub(crate) sender: NodeKey,
    pub(crate) payee: NodeKey,
    pub(crate) max_hops: u32,
    pub(crate) max_cltv: u32,
    pub(crate) final_cltv: u32,
    pub(crate) max_labels: u32,
    pub(crate) may_pad: bool,
    pub(crate) max_fee: Option<Price>,
    pub(crate) attempt_cost: Option<Price>,
    pub(crate) out_channel: Option<ChannelId>,
    pub(crate) in_channel: Option<ChannelId>,
    pub(crate) balances: Option<Vec<Balance>>,
    pub(crate) hints: Vec<Policy>,
    pub(crate) avoided_nodes: Vec<NodeKey>,
    pub(crate) avoided_channels: Vec<ChannelId>,
}

impl Payment {
    /// The default of [`with_max_hops`](Self::with_max_hops).
    pub const MAX_HOPS: u32 = 20;
    /// The default of [`with_max_cltv`](Self::with_max_cltv).
    pub const MAX_CLTV: u32 = 2016;
    /// The default of [`with_final_cltv`](Self::with_final_cltv).
    pub const FINAL_CLTV: u32 = 18;
    /// The default of [`with_max_labels`](Self::with_max_labels).
    pub const MAX_LABELS: u32 = 500_000;
    /// lnd's default for [`with_attempt_cost`](Self::with_attempt_cost): 100 sat and 0.1%.
    pub const ATTEMPT_COST: Price = Price::new(100_000, 1000);

    /// A payment with the default limits, which may be padded. A node that the graph lacks has
    /// only the channels that balances and hints give it.
    ///
    /// The sender may be the payee if a [first](Self::with_out_channel) or a
    /// [last](Self::with_in_channel) channel is given. The route is then circular.
    pub const fn new(sender: NodeKey, payee: NodeKey) -> Self {
        Self {
            sender,
            payee,
            max_hops: Self::MAX_HOPS,
            max_cltv: Self::MAX_CLTV,
            final_cltv: Self::FINAL_CLTV,
            max_labels: Self::MAX_LABELS,
            may_pad: true,
            max_fee: None,
            attempt_cost: None,
            out_channel: None,
            in_channel: None,
            balances: None,
            hints: Vec::new(),
            avoided_nodes: Vec::new(),
            avoided_channels: Vec::new(),
        }
    }

    /// The most channels in a route.
    #[must_use]
    pub fn with_max_hops(self, max_hops: u32) -> Self {
        Self { max_hops, ..self }
    }

    /// The longest time lock in blocks: the final delta, and that of every channel but the first.
    #[must_use]
    pub fn with_max_cltv(self, max_cltv: u32) -> Self {
        Self { max_cltv, ..self }
    }

    /// The blocks that the payee wants left.
    #[must_use]
    pub fn with_final_cltv(self, final_cltv: u32) -> Self {
        Self { final_cltv, ..self }
    }

    /// How many partial routes a search may try when the chance counts, a limit binds or padding
    /// is forbidden, before it settles for [`Status::Bounded`](crate::Status::Bounded). Each takes
    /// about 120 bytes.
    #[must_use]
    pub fn with_max_labels(self, max_labels: u32) -> Self {
        Self { max_labels, ..self }
    }

    /// Whether an amount may be raised to a channel's minimum, the surplus going to the next node
    /// as fee. The last channel is never padded. Without padding the problem is NP-hard.
    #[must_use]
    pub fn with_padding(self, may_pad: bool) -> Self {
        Self { may_pad, ..self }
    }

    /// The most that the fees may be, padding included.
    #[must_use]
    pub fn with_max_fee(mut self, limit: Price) -> Self {
        self.max_fee = Some(limit);
        self
    }

    /// What one attempt is worth to the payer. The best route for an amount is then the one with
    /// the least `fees + cost / chance`. The other questions are refused.
    #[must_use]
    pub fn with_attempt_cost(mut self, cost: Price) -> Self {
        self.attempt_cost = Some(cost);
        self
    }

    /// The channel by which the payment must leave the sender.
    #[must_use]
    pub fn with_out_channel(mut self, channel: ChannelId) -> Self {
        self.out_channel = Some(channel);
        self
    }

    /// The channel by which the payment must reach the payee.
    #[must_use]
    pub fn with_in_channel(mut self, channel: ChannelId) -> Self {
        self.in_channel = Some(channel);
        self
    }

    /// What the sender can spend on each of its channels. Those that are not listed carry nothing.
    #[must_use]
    pub fn with_balances(mut self, balances: impl IntoIterator<Item = Balance>) -> Self {
        self.balances = Some(balances.into_iter().collect());
        self
    }

    /// Adds private channels. Where the graph has a policy for the same direction, that one holds.
    #[must_use]
    pub fn with_hints(mut self, hints: impl IntoIterator<Item = Policy>) -> Self {
        self.hints.extend(hints);
        self
    }

    /// Keeps routes away from these nodes too.
    #[must_use]
    pub fn avoiding_nodes(mut self, nodes: impl IntoIterator<Item = NodeKey>) -> Self {
        self.avoided_nodes.extend(nodes);
        self
    }

    /// Keeps routes off these channels too, in both directions.
    #[must_use]
    pub fn avoiding_channels(mut self, channels: impl IntoIterator<Item = ChannelId>) -> Self {
        self.avoided_channels.extend(channels);
        self
    }
}
