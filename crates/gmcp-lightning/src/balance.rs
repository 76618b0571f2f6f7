use crate::policy::Terms;
use crate::{ChannelId, NodeKey};

/// What the sender can spend on one of its own channels.
///
/// Two balances are equal if their channel, peer, minimum and spendable amount are.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Balance {
    pub(crate) channel: ChannelId,
    pub(crate) spendable: u64,
    pub(crate) minimum: u64,
    pub(crate) peer: Option<NodeKey>,
    pub(crate) receivable: Option<u64>,
    /// The node says that the channel works, which counts for more than a disabled policy.
    pub(crate) is_active: bool,
    /// The node's other id for the channel. A graph may know it by either.
    pub(crate) alias: Option<ChannelId>,
    /// The id under which the peer forwards to the sender, and the terms on which it does.
    pub(crate) inbound: Option<(ChannelId, Terms)>,
}

impl PartialEq for Balance {
    fn eq(&self, other: &Self) -> bool {
        let compared = |it: &Self| (it.channel, it.peer, it.minimum, it.spendable);
        compared(self) == compared(other)
    }
}

impl Balance {
    /// The channel carries at most `spendable_msat`, and keeps to its policy in the graph.
    pub const fn new(channel: ChannelId, spendable_msat: u64) -> Self {
        Self {
            channel,
            spendable: spendable_msat,
            minimum: 0,
            peer: None,
            receivable: None,
            is_active: false,
            alias: None,
            inbound: None,
        }
    }

    /// The node at the other end. With it, a channel that the graph lacks can be used.
    #[must_use]
    pub const fn with_peer(mut self, peer: NodeKey) -> Self {
        self.peer = Some(peer);
        self
    }

    /// The least that the peer accepts.
    #[must_use]
    pub const fn with_minimum(mut self, msat: u64) -> Self {
        self.minimum = msat;
        self
    }

    /// The most that the peer can send back, which bounds the last hop of a circular route.
    #[must_use]
    pub const fn with_receivable(mut self, msat: u64) -> Self {
        self.receivable = Some(msat);
        self
    }

    /// The channel.
    pub const fn channel(&self) -> ChannelId {
        self.channel
    }

    /// The node at the other end, if it was given.
    pub const fn peer(&self) -> Option<NodeKey> {
        self.peer
    }
}
