use alloc::string::String;

use crate::{ChannelId, NodeKey, Payment};

/// Something that a payer should know, but that does not stop the answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Warning {
    /// The payee will most likely refuse the payment.
    #[error("the invoice has expired")]
    Expired,

    /// The sender's key may be mistyped, or the sender may have only private channels.
    #[error("the graph has no node {key}; it is taken to own the balances")]
    #[non_exhaustive]
    UnknownSender { key: NodeKey },

    /// A channel to avoid may be mistyped, or may have closed since the last attempt.
    #[error("there is no channel {channel}")]
    #[non_exhaustive]
    UnknownChannel { channel: ChannelId },

    /// The route delivers another amount than the invoice asks for.
    #[error("the invoice is for {asked_msat} msat")]
    #[non_exhaustive]
    OtherAmount { asked_msat: u64 },

    /// An exported route does not show that it is padded.
    #[error("{padding_msat} msat of the fees only meet minima")]
    #[non_exhaustive]
    Padded { padding_msat: u64 },

    /// A dump does not name its network, so the payer has to check this.
    #[error("the invoice is for {network}, not for mainnet")]
    #[non_exhaustive]
    TestNetwork { network: &'static str },

    /// The final delta that was given has less than the usual margin over the invoice's.
    #[error("below {safe} blocks, the payee may refuse the payment if a block is mined on the way")]
    #[non_exhaustive]
    NoMargin { safe: u32 },

    /// The sender's listing has no channel that is open and online.
    #[error("no channel in the listing is open and online")]
    NoUsableChannel,

    /// There is no limit on fees, and they are above LDK's default one.
    #[error("the fees of {fee_msat} msat are more than 1% of the amount plus 50 sat")]
    #[non_exhaustive]
    HighFee { fee_msat: u64 },

    /// The payee has announced a requirement that a payer may not meet.
    #[error("the payee requires an unknown feature, and may refuse the payment")]
    UnknownFeature,

    /// Only the payee says that the sender has the route's first channel.
    #[error("only the invoice's hint says that the sender has channel {channel}")]
    #[non_exhaustive]
    HintFromSender { channel: ChannelId },

    /// The first or last channel that was asked for is the sender's own, and is not usable.
    #[error("the listing does not have channel {channel} as open and online")]
    #[non_exhaustive]
    EndOffline { channel: ChannelId },

    /// The first or last channel that was asked for is the sender's own, and is too small.
    #[error("by the listing, channel {channel} carries at most {most_msat} msat that way")]
    #[non_exhaustive]
    EndTooSmall { channel: ChannelId, most_msat: u64 },

    /// A circular route cannot be priced on its last channel, which is most likely private.
    #[error(
        "no file has the peer's policy for channel {channel}; lnd shows that of a private channel \
         with `describegraph --include_unannounced`"
    )]
    #[non_exhaustive]
    NoPolicyBack { channel: ChannelId },

    /// An exported route has the final delta that BOLT 11 assumes, which payees no longer take.
    #[error(
        "the route leaves the payee the default {} blocks, which lnd and LDK refuse",
        Payment::FINAL_CLTV
    )]
    DefaultFinalCltv,

    /// lnd's route carries the payment secret, which only an invoice gives.
    #[error("the route has no payment secret (mpp_record), without which most payees refuse it")]
    NoSecret,

    /// The route has the invoice's metadata, but lnd does not pass it on.
    #[error("lnd's sendtoroute drops the invoice's metadata, so the payee may refuse the payment")]
    DroppedMetadata,

    /// Something was assumed or left unused in a table.
    #[error("{message}")]
    #[non_exhaustive]
    Table { message: String },

    /// Bounds on liquidity are for channels that are private, closed or mistyped.
    #[error("the graph lacks the channel in {rows} of the rows, such as {first}")]
    #[non_exhaustive]
    UnknownBounds { rows: u64, first: ChannelId },

    /// What lnd has learnt does not fit the graph at all.
    #[error("the graph has a channel for none of the pairs of nodes")]
    UnknownPairs,
}
