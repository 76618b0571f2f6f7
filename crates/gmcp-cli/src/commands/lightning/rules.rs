//! The flags that narrow which routes count.

use anyhow::{Context, Result, ensure};
use gmcp_lightning::{ChannelId, Invoice, NodeKey, Payment};

use crate::note;

#[derive(clap::Args)]
#[command(next_help_heading = "Rules")]
pub(super) struct Rules {
    /// The most channels in a route
    #[arg(long, value_name = "K", default_value_t = Payment::MAX_HOPS)]
    max_hops: u32,
    /// The longest time lock, the final delta included
    #[arg(long, value_name = "BLOCKS", default_value_t = Payment::MAX_CLTV)]
    max_cltv: u32,
    /// The blocks that the payee wants left [default: the invoice's, or 18]
    #[arg(long, value_name = "BLOCKS")]
    final_cltv: Option<u32>,
    /// Never pay extra to meet a channel's minimum
    #[arg(long)]
    no_padding: bool,
    /// Keep away from a node; may be repeated
    #[arg(long, value_name = "NODE")]
    avoid_node: Vec<String>,
    /// Keep off a channel, given as 800000x12x0 or as lnd's number; may be repeated
    #[arg(long, value_name = "CHANNEL", value_delimiter = ',')]
    avoid_channel: Vec<ChannelId>,
    /// Settle for a bound after trying this many partial routes
    #[arg(long, value_name = "N", default_value_t = Payment::MAX_LABELS)]
    max_labels: u32,
}

impl Rules {
    /// The nodes to avoid. Also warns of avoided channels that are unknown: perhaps a typing
    /// error, but perhaps closed since the last attempt.
    pub(super) fn avoided(
        &self,
        node: impl Fn(&str) -> Result<NodeKey>,
        is_known: impl Fn(ChannelId) -> bool,
    ) -> Result<Vec<NodeKey>> {
        for channel in self.avoid_channel.iter().filter(|&&id| !is_known(id)) {
            note(format_args!(
                "warning: --avoid-channel: there is no channel {channel}"
            ));
        }
        let nodes = self.avoid_node.iter().map(|name| node(name));
        nodes.collect::<Result<_>>().context("--avoid-node")
    }

    pub(super) fn apply(&self, payment: Payment, avoided: &[NodeKey]) -> Payment {
        let payment = payment
            .with_max_hops(self.max_hops)
            .with_max_cltv(self.max_cltv)
            .with_max_labels(self.max_labels)
            .with_padding(!self.no_padding)
            .avoiding_nodes(avoided.iter().copied())
            .avoiding_channels(self.avoid_channel.iter().copied());
        match self.final_cltv {
            Some(blocks) => payment.with_final_cltv(blocks),
            None => payment,
        }
    }

    pub(super) fn check_final_cltv(&self, invoice: &Invoice) -> Result<()> {
        let wanted = invoice.final_cltv();
        ensure!(
            self.final_cltv.is_none_or(|given| given >= wanted),
            "--final-cltv is below the {wanted} blocks that the invoice asks for"
        );
        Ok(())
    }
}
