use crate::{ChannelId, NodeKey};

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
}
