//! The flags that say which routes count, and which of them is best.

use anyhow::{Context, Result};
use gmcp_lightning::{ChannelId, Names, Payment, Price, Request, parse_attempt_cost};

use super::messages::named;

#[derive(clap::Args)]
#[command(next_help_heading = "Rules")]
pub(super) struct Rules {
    /// The most to pay in fees: an amount, a share of what arrives, or both, as in 50sat+1%
    #[arg(long, value_name = "AMOUNT|PERCENT", allow_hyphen_values = true)]
    max_fee: Option<Price>,
    /// Minimise the fees plus this cost divided by the chance of success; auto is 100sat+0.1%
    #[arg(long, value_name = "AMOUNT|auto", value_parser = parse_attempt_cost, allow_hyphen_values = true, conflicts_with_all = ["budget", "max", "trade_off"])]
    pub(super) attempt_cost: Option<Price>,
    /// Leave the sender by this channel. With the sender as payee, the route is circular
    #[arg(long, value_name = "CHANNEL", conflicts_with = "queries")]
    out_channel: Option<ChannelId>,
    /// Reach the payee by this channel
    #[arg(long, value_name = "CHANNEL", conflicts_with = "queries")]
    in_channel: Option<ChannelId>,
    /// The most channels in a route
    #[arg(long, value_name = "K", default_value_t = Payment::MAX_HOPS)]
    pub(super) max_hops: u32,
    /// The longest time lock, the final delta included
    #[arg(long, value_name = "BLOCKS", default_value_t = Payment::MAX_CLTV)]
    pub(super) max_cltv: u32,
    /// The blocks that the payee wants left [default: the invoice's plus 3, or 18]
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
    /// Adds the rules that the library checks against the files.
    pub(super) fn narrow(&self, request: Request, names: &Names<'_>) -> Result<Request> {
        let nodes = (self.avoid_node.iter()).map(|name| named(name, request.node(names, name)));
        let nodes = nodes.collect::<Result<Vec<_>>>().context("--avoid-node")?;
        let request = request
            .avoiding(&nodes, &self.avoid_channel)
            .with_max_fee(self.max_fee)
            .with_end_channels(self.out_channel, self.in_channel);
        Ok(request.with_final_cltv(self.final_cltv)?)
    }

    pub(super) fn limit(&self, payment: Payment) -> Payment {
        (self.attempt_cost.into_iter())
            .fold(payment, Payment::with_attempt_cost)
            .with_max_hops(self.max_hops)
            .with_max_cltv(self.max_cltv)
            .with_max_labels(self.max_labels)
            .with_padding(!self.no_padding)
    }
}
