//! `lncli describegraph` and `lightning-cli listchannels`.

use std::io::Read;

use serde::Deserialize;

use super::error::ReadError;
use super::features::Features;
use super::records::Refusal;
use super::values::{Alias, InboundFee, Msat, Sat, Value};
use super::window::Window;
use crate::{ChannelId, Graph, NodeKey, Policy};

/// Reads the output of `lncli describegraph` or `lightning-cli listchannels`, gzipped or not.
///
/// The stream needs no buffering, and is never held in memory.
pub fn read_graph(mut stream: impl Read) -> Result<Graph, ReadError> {
    read(&mut stream)
}

/// Not generic, so that the parser is compiled once and not in every caller.
fn read(stream: &mut dyn Read) -> Result<Graph, ReadError> {
    let mut graph = Graph::new();
    let window = Window::new(
        stream,
        "`lncli describegraph` or `lightning-cli listchannels`",
    )?;
    window.document(&["edges", "channels"], |name, value| match name {
        "nodes" => value.list(|node: Node| node.record(&mut graph)),
        "edges" => value.list(|edge: LndEdge| edge.record(&mut graph)),
        "channels" => value.list(|direction: ClnDirection| direction.record(&mut graph)),
        _ => value.skip(),
    })?;
    graph.linked().map_err(|_| ReadError::OutOfMemory)
}

#[derive(Deserialize)]
#[serde(expecting = "a node")]
struct Node {
    #[serde(alias = "nodeid")]
    pub_key: Value<NodeKey>,
    alias: Option<Alias>,
    features: Option<Features>,
}

impl Node {
    fn record(self, graph: &mut Graph) -> Result<(), Refusal> {
        graph.set_alias(self.pub_key.0, &self.alias.unwrap_or_default().0)?;
        if self.features.is_some_and(|it| it.requires_unknown) {
            graph.set_relaying(self.pub_key.0, false)?;
        }
        Ok(())
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a channel")]
struct LndEdge {
    channel_id: Value<ChannelId>,
    node1_pub: Value<NodeKey>,
    node2_pub: Value<NodeKey>,
    #[serde(default)]
    capacity: Value<Sat>,
    node1_policy: Option<LndPolicy>,
    node2_policy: Option<LndPolicy>,
}

/// As in all of protobuf's JSON, what is left out is zero.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "a policy")]
struct LndPolicy {
    time_lock_delta: Value<u16>,
    min_htlc: Value<Msat>,
    max_htlc_msat: Value<Msat>,
    fee_base_msat: Value<u32>,
    fee_rate_milli_msat: Value<u32>,
    inbound_fee_base_msat: Value<i32>,
    inbound_fee_rate_milli_msat: Value<i32>,
    disabled: bool,
    custom_records: Option<CustomRecords>,
}

/// A version of lnd from before inbound fees shows those of other nodes only here.
#[derive(Deserialize)]
struct CustomRecords {
    #[serde(rename = "55555")]
    inbound_fee: Option<Value<InboundFee>>,
}

impl LndPolicy {
    fn inbound_fee(&self) -> (i32, i32) {
        let recorded = || self.custom_records.as_ref()?.inbound_fee?.0.0;
        match (
            self.inbound_fee_base_msat.0,
            self.inbound_fee_rate_milli_msat.0,
        ) {
            (0, 0) => recorded().unwrap_or_default(),
            listed => listed,
        }
    }
}

impl LndEdge {
    fn record(self, graph: &mut Graph) -> Result<(), Refusal> {
        let (channel, one, two) = (self.channel_id.0, self.node1_pub.0, self.node2_pub.0);
        let (place, _) = graph.slot(channel, one, two)?;
        let unless_unset = |msat| if msat == 0 { u64::MAX } else { msat };
        let capacity = unless_unset(self.capacity.0.msat);
        graph.record_capacity(place, capacity);
        for (from, to, given) in [(one, two, self.node1_policy), (two, one, self.node2_policy)] {
            let Some(given) = given else { continue };
            let (inbound_base, inbound_ppm) = given.inbound_fee();
            let policy = Policy::new(channel, from, to)
                .with_fee(given.fee_base_msat.0, given.fee_rate_milli_msat.0)
                .with_inbound_fee(inbound_base, inbound_ppm)
                .with_minimum(given.min_htlc.0.msat)
                .with_maximum(unless_unset(given.max_htlc_msat.0.msat).min(capacity))
                .with_cltv_delta(given.time_lock_delta.0)
                .with_enabled(!given.disabled);
            graph.record(policy)?;
        }
        Ok(())
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a channel")]
struct ClnDirection {
    source: Value<NodeKey>,
    destination: Value<NodeKey>,
    short_channel_id: Value<ChannelId>,
    active: bool,
    amount_msat: Option<Value<Msat>>,
    satoshis: Option<Value<Sat>>,
    base_fee_millisatoshi: Value<u32>,
    fee_per_millionth: Value<u32>,
    delay: Value<u16>,
    #[serde(default)]
    htlc_minimum_msat: Value<Msat>,
    htlc_maximum_msat: Option<Value<Msat>>,
    features: Option<Features>,
}

impl ClnDirection {
    fn record(self, graph: &mut Graph) -> Result<(), Refusal> {
        let bounds = [
            self.amount_msat.map(|capacity| capacity.0.msat),
            self.satoshis.map(|capacity| capacity.0.msat),
            self.htlc_maximum_msat.map(|maximum| maximum.0.msat),
        ];
        let policy = Policy::new(self.short_channel_id.0, self.source.0, self.destination.0)
            .with_fee(self.base_fee_millisatoshi.0, self.fee_per_millionth.0)
            .with_minimum(self.htlc_minimum_msat.0.msat)
            .with_maximum(bounds.into_iter().flatten().fold(u64::MAX, u64::min))
            .with_cltv_delta(self.delay.0)
            .with_enabled(self.active && !self.features.is_some_and(|it| it.requires_any));
        if let Some(capacity) = bounds[0].or(bounds[1]) {
            let (place, _) = graph.slot(policy.channel, policy.from, policy.to)?;
            graph.record_capacity(place, capacity);
        }
        Ok(graph.record(policy)?)
    }
}
