//! The flags that narrow which routes count.

use anyhow::{Context, Result};
use gmcp_lightning::{ChannelId, Names, Payment, Request};

use super::messages::named;

#[derive(clap::Args)]
#[command(next_help_heading = "Rules")]
pub(super) struct Rules {
    /// The most channels in a route
    #[arg(long, value_name = "K", default_value_t = Payment::MAX_HOPS)]
    pub(super) max_hops: u32,
    /// The longest time lock, the final delta included
    #[arg(long, value_name = "BLOCKS", default_value_t = Payment::MAX_CLTV)]
    pub(super) max_cltv: u32,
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
    /// Adds the final delta and what to avoid.
    pub(super) fn narrow(&self, request: Request, names: &Names<'_>) -> Result<Request> {
        let nodes = (self.avoid_node.iter()).map(|name| named(name, request.node(names, name)));
        let nodes = nodes.collect::<Result<Vec<_>>>().context("--avoid-node")?;
        let request = request.avoiding(&nodes, &self.avoid_channel);
        Ok(request.with_final_cltv(self.final_cltv)?)
    }

    pub(super) fn limit(&self, payment: Payment) -> Payment {
        payment
            .with_max_hops(self.max_hops)
            .with_max_cltv(self.max_cltv)
            .with_max_labels(self.max_labels)
            .with_padding(!self.no_padding)
    }
}
