//! A node's listing of its own channels.

use std::io::Read;
use std::string::String;
use std::vec::Vec;

use serde::Deserialize;

use super::commitment::{Commitment, InFlight, Side};
use super::error::ReadError;
use super::records::Refusal;
use super::values::{Cap, Msat, Sat, Value};
use super::window::Window;
use crate::policy::Terms;
use crate::{Balance, ChannelId, NodeKey, memory};

/// Reads the output of `lncli listchannels`, `lightning-cli listpeerchannels` or the older
/// `lightning-cli listpeers`. Channels that are not open, or whose peer is offline, are left out.
///
/// A channel carries no more than its caps on what is in flight allow, less what is pending. lnd
/// lists no spendable amount; it is the local balance less the reserve and lnd's buffer for fees.
pub fn read_balances(mut stream: impl Read) -> Result<Vec<Balance>, ReadError> {
    read(&mut stream)
}

fn read(stream: &mut dyn Read) -> Result<Vec<Balance>, ReadError> {
    let (mut balances, mut lists_channels) = (Vec::new(), false);
    let window = Window::new(
        stream,
        "`lncli listchannels` or `lightning-cli listpeerchannels`",
    )?;
    window.document(&["channels", "peers"], |name, value| match name {
        "channels" => {
            lists_channels = true;
            value.list(|channel: OwnChannel| channel.record(None, &mut balances))
        }
        "peers" => value.list(|peer: Peer| {
            lists_channels |= peer.channels.is_some();
            let channels = peer.channels.into_iter().flatten();
            let mut usable = channels.filter(|_| peer.connected);
            usable.try_for_each(|channel| channel.record(Some(peer.id), &mut balances))
        }),
        _ => value.skip(),
    })?;
    (lists_channels.then_some(balances)).ok_or(ReadError::PeersWithoutChannels)
}

#[derive(Deserialize)]
#[serde(expecting = "a peer")]
struct Peer {
    id: Value<NodeKey>,
    connected: bool,
    channels: Option<Vec<OwnChannel>>,
}

/// The fields of both implementations. Protobuf's JSON, which lnd prints, may leave out whatever
/// is false or 0.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "a channel")]
struct OwnChannel {
    #[serde(alias = "active")]
    peer_connected: Option<bool>,
    #[serde(alias = "scid")]
    short_channel_id: Option<Value<ChannelId>>,
    private: bool,

    // Core Lightning's.
    peer_id: Option<Value<NodeKey>>,
    state: Option<String>,
    reestablished: Option<bool>,
    lost_state: bool,
    alias: Aliases,
    #[serde(rename = "updates")]
    gossip: Gossip,
    spendable_msat: Option<Value<Msat>>,
    spendable_msatoshi: Option<Value<Msat>>,
    receivable_msat: Option<Value<Msat>>,
    minimum_htlc_out_msat: Option<Value<Msat>>,
    maximum_htlc_out_msat: Value<Cap>,
    their_max_htlc_value_in_flight_msat: Value<Cap>,
    our_max_htlc_value_in_flight_msat: Value<Cap>,
    /// The older name of the field above.
    max_total_htlc_in_msat: Value<Cap>,
    /// Core Lightning offers no more payments at once than it accepts.
    max_accepted_htlcs: Value<Cap>,
    htlcs: Vec<ClnHtlc>,

    // lnd's.
    remote_pubkey: Option<Value<NodeKey>>,
    chan_status_flags: String,
    /// This was the short id until `scid` appeared. Since then it is the long one.
    chan_id: serde_json::Value,
    zero_conf_confirmed_scid: Option<Value<ChannelId>>,
    local_balance: Option<Value<Sat>>,
    remote_balance: Value<Sat>,
    local_chan_reserve_sat: Value<Sat>,
    remote_chan_reserve_sat: Value<Sat>,
    local_constraints: Constraints,
    remote_constraints: Constraints,
    initiator: bool,
    fee_per_kw: Value<u32>,
    commitment_type: serde_json::Value,
    pending_htlcs: Vec<LndHtlc>,
}

/// The ids that a channel has before it confirms. Each end forwards by its own.
#[derive(Default, Deserialize)]
struct Aliases {
    local: Option<Value<ChannelId>>,
    remote: Option<Value<ChannelId>>,
}

#[derive(Default, Deserialize)]
struct Gossip {
    remote: Option<Update>,
}

#[derive(Deserialize)]
struct Update {
    htlc_minimum_msat: Value<Msat>,
    htlc_maximum_msat: Value<Cap>,
    cltv_expiry_delta: Value<u16>,
    fee_base_msat: Value<u32>,
    fee_proportional_millionths: Value<u32>,
}

#[derive(Deserialize)]
struct ClnHtlc {
    direction: Direction,
    /// The oldest versions lack it, and list no caps either.
    #[serde(default)]
    amount_msat: Value<Msat>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Direction {
    In,
    Out,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct LndHtlc {
    incoming: bool,
    amount: Value<Sat>,
}

/// What one end must keep to when it offers payments.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Constraints {
    chan_reserve_sat: Value<Sat>,
    dust_limit_sat: Value<Sat>,
    min_htlc_msat: Value<Msat>,
    max_pending_amt_msat: Value<Cap>,
    max_accepted_htlcs: Value<Cap>,
}

impl OwnChannel {
    fn record(
        self,
        peer: Option<Value<NodeKey>>,
        balances: &mut Vec<Balance>,
    ) -> Result<(), Refusal> {
        let is_lnd = self.remote_pubkey.is_some() || self.local_balance.is_some();
        if !self.is_open() || !self.peer_connected.unwrap_or(!is_lnd) {
            return Ok(());
        }
        let (channel, alias) = self.ids().ok_or(Refusal::Missing("short_channel_id"))?;
        let mut balance = match self.spendable_msat.or(self.spendable_msatoshi) {
            Some(Value(spendable)) => self.for_cln(channel, spendable.msat),
            None if is_lnd => self.for_lnd(channel),
            None => return Err(Refusal::Missing("spendable_msat")),
        };
        balance.peer = (self.peer_id.or(self.remote_pubkey).or(peer)).map(|peer| peer.0);
        (balance.alias, balance.is_active) = (alias, true);
        Ok(memory::push(balances, balance)?)
    }

    fn is_open(&self) -> bool {
        let (state, flags) = (self.state.as_deref(), self.chan_status_flags.as_str());
        matches!(
            state,
            None | Some("CHANNELD_NORMAL" | "CHANNELD_AWAITING_SPLICE")
        ) && matches!(flags, "" | "Default" | "ChanStatusDefault")
            && self.reestablished != Some(false)
            && !self.lost_state
    }

    /// The id that a graph most likely has, and the channel's other id.
    fn ids(&self) -> Option<(ChannelId, Option<ChannelId>)> {
        let local_alias = self.alias.local.map(|id| id.0);
        let listed = (self.short_channel_id).or_else(|| Value::deserialize(&self.chan_id).ok());
        let listed = listed.map(|id| id.0).or(local_alias)?;
        // lnd lists a zero-conf channel by its alias for ever, but announces it by its real id.
        let confirmed = self.zero_conf_confirmed_scid.map(|id| id.0);
        Some(match confirmed.filter(|id| id.number() != 0) {
            Some(confirmed) if !self.private => (confirmed, Some(listed)),
            confirmed => (listed, confirmed.or(local_alias)),
        })
    }

    fn for_cln(&self, channel: ChannelId, spendable: u64) -> Balance {
        let room = |direction: Direction, cap: Cap| {
            let pending = self.htlcs.iter().filter(|it| it.direction == direction);
            InFlight::of(pending.map(|it| it.amount_msat.0.msat))
                .room(cap, self.max_accepted_htlcs.0)
        };
        let spendable = (spendable.min(self.maximum_htlc_out_msat.0.most)).min(room(
            Direction::Out,
            self.their_max_htlc_value_in_flight_msat.0,
        ));
        let inward_cap =
            (self.our_max_htlc_value_in_flight_msat.0).min(self.max_total_htlc_in_msat.0);
        let remote_alias = self.alias.remote.filter(|_| self.private);
        let inbound_id = remote_alias.map_or(channel, |id| id.0);
        Balance {
            minimum: self.minimum_htlc_out_msat.unwrap_or_default().0.msat,
            receivable: (self.receivable_msat)
                .map(|it| it.0.msat.min(room(Direction::In, inward_cap))),
            inbound: (self.gossip.remote.as_ref()).map(|update| (inbound_id, update.terms())),
            ..Balance::new(channel, spendable)
        }
    }

    fn for_lnd(&self, channel: ChannelId) -> Balance {
        let side = |is_local: bool, balance: Sat, reserve: Sat, constraints: &Constraints| {
            let offered = (self.pending_htlcs.iter()).filter(|it| it.incoming != is_local);
            let offered = InFlight::of(offered.map(|it| it.amount.0.msat));
            Side {
                balance: balance.msat,
                reserve: reserve.msat.max(constraints.chan_reserve_sat.0.msat),
                dust_limit: constraints.dust_limit_sat.0.msat,
                room: offered.room(
                    constraints.max_pending_amt_msat.0.unless_zero(),
                    constraints.max_accepted_htlcs.0.unless_zero(),
                ),
                pays_fee: self.initiator == is_local,
            }
        };
        let local_balance = self.local_balance.unwrap_or_default().0;
        let (local, remote) = (&self.local_constraints, &self.remote_constraints);
        let ours = side(true, local_balance, self.local_chan_reserve_sat.0, local);
        let theirs = side(
            false,
            self.remote_balance.0,
            self.remote_chan_reserve_sat.0,
            remote,
        );
        let kind = self.commitment_type.as_str().unwrap_or_default();
        let commitment = Commitment::new(kind, self.fee_per_kw.0, self.pending_htlcs.len());
        Balance::new(channel, commitment.spendable(&ours, &theirs))
            .with_receivable(commitment.spendable(&theirs, &ours))
            .with_minimum(local.min_htlc_msat.0.msat)
    }
}

impl Update {
    fn terms(&self) -> Terms {
        Terms {
            fee: (self.fee_base_msat.0, self.fee_proportional_millionths.0),
            minimum: self.htlc_minimum_msat.0.msat,
            maximum: self.htlc_maximum_msat.0.most,
            cltv_delta: self.cltv_expiry_delta.0,
            ..Terms::FREE
        }
    }
}
