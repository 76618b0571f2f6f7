use alloc::string::String;

use crate::{ChannelId, NodeKey};

/// Why a name, a policy or a question is not valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Error {
    /// The text is not a node's key.
    #[error("a node's key is 66 hexadecimal digits")]
    InvalidKey,

    /// The text is not a short channel id.
    #[error("a channel is BLOCKxTRANSACTIONxOUTPUT, such as 800000x12x0, or lnd's 64-bit number")]
    InvalidChannel,

    /// The text is not an amount.
    #[error("an amount {rule}")]
    #[non_exhaustive]
    InvalidAmount { rule: &'static str },

    /// The text is not a price.
    #[error(
        "a price is an amount with its unit, a share in whole ppm, or one of each, as in 20sat, \
         0.5%, 200ppm or 50sat+1%"
    )]
    InvalidPrice,

    /// The text is not a BOLT 11 invoice.
    #[error("not a valid BOLT 11 invoice: {reason}")]
    #[non_exhaustive]
    InvalidInvoice { reason: String },

    /// The text asks for a kind of payment that a route alone cannot make.
    #[error("{kind} are unsupported; ask the payee for a plain BOLT 11 invoice")]
    #[non_exhaustive]
    Unsupported { kind: &'static str },

    /// The crate was built without its feature `invoice`.
    #[error("this build reads no invoices; build it with the feature `invoice`")]
    InvoicesOff,

    /// A request has both a payee and an invoice, or neither.
    #[error("give either a payee or an invoice")]
    PayeeOrInvoice,

    /// Neither the invoice nor the payer gives an amount.
    #[error("the invoice has no amount")]
    NoAmount,

    /// The payee would refuse the final delta that was given.
    #[error("the final delta is below the {wanted} blocks that the invoice asks for")]
    #[non_exhaustive]
    ShortFinalCltv { wanted: u32 },

    /// There is nothing to export.
    #[error("a route has at least one hop")]
    NoHops,

    /// With no limit on fees, a route is not exported if they exceed the amount plus 50 sat.
    #[error("the route would pay {fee_msat} msat in fees to deliver {delivered_msat} msat")]
    #[non_exhaustive]
    RuinousFee { fee_msat: u64, delivered_msat: u64 },

    /// An expiry does not fit in lnd's route.
    #[error("the height and the time lock exceed 32 bits")]
    HeightTooLarge,

    /// No node goes by the name.
    #[error("no node has this key, key prefix or alias")]
    UnknownName,

    /// Several nodes go by the name.
    #[error("{count} nodes go by this name, such as {first} and {second}; give a key")]
    #[non_exhaustive]
    AmbiguousName {
        count: usize,
        first: NodeKey,
        second: NodeKey,
    },

    /// A channel's two ends are one node.
    #[error("channel {channel} joins a node to itself")]
    #[non_exhaustive]
    Loop { channel: ChannelId },

    /// The graph has the channel between other nodes.
    #[error("channel {channel} is already between two other nodes")]
    #[non_exhaustive]
    OtherEnds { channel: ChannelId },

    /// One direction of a channel is given two different policies at once.
    #[error("channel {channel} has two different policies for one direction")]
    #[non_exhaustive]
    TwoPolicies { channel: ChannelId },

    /// A balance is for a channel that the graph has between other nodes.
    #[error("the balances are not the sender's: the graph has channel {channel} between others")]
    #[non_exhaustive]
    ForeignBalance { channel: ChannelId },

    /// The sender is the payee.
    #[error("the sender and the payee are the same node")]
    SameNode,

    /// A circular route is to leave and return by one channel.
    #[error("a circular route cannot leave and return by the same channel, {channel}")]
    #[non_exhaustive]
    SameChannel { channel: ChannelId },

    /// Neither the graph, the balances nor the hints have the first channel at the sender.
    #[error("the sender has no channel {channel} to pay out by")]
    #[non_exhaustive]
    NotTheSenders { channel: ChannelId },

    /// Neither the graph, the balances nor the hints have the last channel at the payee.
    #[error("the payee has no channel {channel} to be paid by")]
    #[non_exhaustive]
    NotThePayees { channel: ChannelId },

    /// An attempt cost was given with a question for the most that arrives.
    #[error("the chance of success can be weighed only for a given amount")]
    NeedsAmount,

    /// A trade-off was asked for with an attempt cost, which would have no effect.
    #[error("a trade-off has the best route for every attempt cost, and so takes none")]
    TradeOffWithAttemptCost,

    /// Bounds on liquidity are in the wrong order, or their direction is neither 0 nor 1.
    #[error(
        "the liquidity of channel {channel} needs a direction of 0 or 1, and the lower bound first"
    )]
    #[non_exhaustive]
    InvalidLiquidity { channel: ChannelId },

    /// An attempt is said to have failed at a channel that it did not use.
    #[error("channel {channel} is not on the route")]
    #[non_exhaustive]
    NotOnRoute { channel: ChannelId },

    /// The amount to deliver is 0.
    #[error("the amount must be at least 1 msat")]
    ZeroAmount,

    /// The allocator refused, or the nodes or channels outnumber 32-bit indices.
    #[error("not enough memory")]
    OutOfMemory,
}

impl From<alloc::collections::TryReserveError> for Error {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
