//! A node's listing of its own channels.

use std::io::Read;
use std::string::String;
use std::vec::Vec;

use serde::Deserialize;

use super::error::ReadError;
use super::records::Refusal;
use super::values::{Msat, Sat, Value};
use super::window::Window;
use crate::{Balance, ChannelId, NodeKey, memory};

/// Reads the output of `lncli listchannels`, `lightning-cli listpeerchannels` or the older
/// `lightning-cli listpeers`. Channels that are not open, or whose peer is offline, are left out.
///
/// lnd lists no spendable amount; it is taken as the local balance less the reserve.
pub fn read_balances(stream: impl Read) -> Result<Vec<Balance>, ReadError> {
    let mut balances = Vec::new();
    let window = Window::new(
        stream,
        "`lncli listchannels` or `lightning-cli listpeerchannels`",
    )?;
    window.document(["channels", "peers"], |name, value| match name {
        "channels" => value.list(|channel: OwnChannel| channel.record(None, &mut balances)),
        "peers" => value.list(|peer: Peer| {
            let mut usable = peer.channels.into_iter().filter(|_| peer.connected);
            usable.try_for_each(|channel| channel.record(Some(peer.id), &mut balances))
        }),
        _ => value.skip(),
    })?;
    Ok(balances)
}

#[derive(Deserialize)]
#[serde(expecting = "a peer")]
struct Peer {
    id: Value<NodeKey>,
    connected: bool,
    #[serde(default)]
    channels: Vec<OwnChannel>,
}

/// The fields of both implementations, which share no name.
#[derive(Deserialize)]
#[serde(expecting = "a channel")]
struct OwnChannel {
    peer_id: Option<Value<NodeKey>>,
    remote_pubkey: Option<Value<NodeKey>>,
    #[serde(alias = "active")]
    peer_connected: Option<bool>,
    state: Option<String>,

    #[serde(alias = "scid")]
    short_channel_id: Option<Value<ChannelId>>,
    /// The short id until lnd's `scid` appeared; since then, the long one.
    chan_id: Option<serde_json::Value>,
    /// All that a channel has before it confirms.
    alias: Option<Aliases>,

    spendable_msat: Option<Value<Msat>>,
    spendable_msatoshi: Option<Value<Msat>>,
    minimum_htlc_out_msat: Option<Value<Msat>>,
    local_balance: Option<Value<Sat>>,
    #[serde(default)]
    local_chan_reserve_sat: Value<Sat>,
    local_constraints: Option<Constraints>,
}

#[derive(Deserialize)]
struct Aliases {
    local: Option<Value<ChannelId>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Constraints {
    chan_reserve_sat: Value<Sat>,
    min_htlc_msat: Value<Msat>,
}

impl OwnChannel {
    fn record(
        self,
        peer: Option<Value<NodeKey>>,
        balances: &mut Vec<Balance>,
    ) -> Result<(), Refusal> {
        // Protobuf's JSON may leave out whatever is false or 0.
        let is_protobuf = self.remote_pubkey.is_some() || self.local_balance.is_some();
        let local_balance = (self.local_balance).or(is_protobuf.then(Value::default));
        let state = self.state.as_deref();
        if !matches!(
            state,
            None | Some("CHANNELD_NORMAL" | "CHANNELD_AWAITING_SPLICE")
        ) || !self.peer_connected.unwrap_or(!is_protobuf)
        {
            return Ok(());
        }
        let Value(channel) = (self.short_channel_id)
            .or_else(|| Value::deserialize(self.chan_id?).ok())
            .or_else(|| self.alias?.local)
            .ok_or(Refusal::Missing("short_channel_id"))?;
        let constraints = self.local_constraints.unwrap_or_default();
        let reserve = (constraints.chan_reserve_sat.0.msat).max(self.local_chan_reserve_sat.0.msat);
        let spendable = (self.spendable_msat.or(self.spendable_msatoshi))
            .map(|spendable| spendable.0.msat)
            .or_else(|| Some(local_balance?.0.msat.saturating_sub(reserve)))
            .ok_or(Refusal::Missing("spendable_msat"))?;
        let minimum = self
            .minimum_htlc_out_msat
            .unwrap_or(constraints.min_htlc_msat);
        let balance = Balance {
            is_active: true,
            minimum: minimum.0.msat,
            peer: (self.peer_id.or(self.remote_pubkey).or(peer)).map(|peer| peer.0),
            ..Balance::new(channel, spendable)
        };
        Ok(memory::push(balances, balance)?)
    }
}
