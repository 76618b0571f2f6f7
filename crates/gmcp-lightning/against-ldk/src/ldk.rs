//! LDK's graph, and its router set to look for what gmcp does: one path, at the least fee.

use std::time::SystemTime;

use anyhow::{Result, anyhow};
use gmcp_lightning::{Graph, NodeKey, Payment, Policy};
use lightning::bitcoin::Network;
use lightning::bitcoin::constants::ChainHash;
use lightning::bitcoin::secp256k1::PublicKey;
use lightning::ln::msgs::UnsignedChannelUpdate;
use lightning::routing::gossip::{NetworkGraph, NodeId};
use lightning::routing::router::{
    MAX_PATH_LENGTH_ESTIMATE, PaymentParameters, RouteParameters, find_route,
};
use lightning::routing::scoring::FixedPenaltyScorer;
use lightning::types::features::ChannelFeatures;
use lightning::util::logger::{Logger, Record};

/// LDK allows no more.
pub const MAX_HOPS: u32 = MAX_PATH_LENGTH_ESTIMATE as u32;
/// All the bitcoin that there will be. LDK refuses a larger maximum.
const MAX_MSAT: u64 = 21_000_000 * 100_000_000_000;

pub struct Silent;

impl Logger for Silent {
    fn log(&self, _: Record) {}
}

pub struct Ldk(NetworkGraph<&'static Silent>);

/// What a route sends, and what it delivers: LDK may overpay the payee to meet a minimum.
#[derive(Clone, Copy)]
pub struct Paid {
    pub sent: u64,
    pub delivered: u64,
}

pub fn public_key(key: NodeKey) -> Result<PublicKey> {
    PublicKey::from_slice(&key.bytes()).map_err(|error| anyhow!("{key}: {error}"))
}

/// A payment that is not split, and has the limits that gmcp is given.
pub fn one_path_to(payee: PublicKey) -> PaymentParameters {
    let mut parameters = PaymentParameters::from_node_id(payee, Payment::FINAL_CLTV)
        .with_max_path_count(1)
        .with_max_total_cltv_expiry_delta(Payment::MAX_CLTV);
    parameters.max_path_length = MAX_PATH_LENGTH_ESTIMATE;
    parameters
}

impl Ldk {
    pub fn new(graph: &Graph) -> Result<Self> {
        let ldk = Self(NetworkGraph::new(Network::Bitcoin, &Silent));
        let now = SystemTime::UNIX_EPOCH.elapsed()?.as_secs();
        for policy in graph.policies() {
            let (channel, from, to) = (policy.channel(), policy.from(), policy.to());
            if ldk.0.read_only().channel(channel.number()).is_some() {
                continue;
            }
            let node = |key| public_key(key).map(|key| NodeId::from_pubkey(&key));
            let (one, two) = (node(from.min(to))?, node(from.max(to))?);
            let features = ChannelFeatures::empty();
            (ldk.0)
                .add_channel_from_partial_announcement(
                    channel.number(),
                    graph.capacity(channel).map(|msat| msat.div_ceil(1000)),
                    now,
                    features,
                    one,
                    two,
                )
                .map_err(|error| anyhow!(error.err))?;
            // LDK uses a channel only if it has both policies, so a missing one is given, disabled.
            let closed = Policy::new(channel, to, from).with_enabled(false);
            let closed = closed.with_maximum(policy.maximum());
            ldk.update(policy, now)?;
            ldk.update(graph.policy(channel, to).unwrap_or(closed), now)?;
        }
        Ok(ldk)
    }

    pub fn graph(&self) -> &NetworkGraph<&'static Silent> {
        &self.0
    }

    fn update(&self, policy: Policy, now: u64) -> Result<()> {
        let direction = u8::from(policy.from() > policy.to());
        let update = UnsignedChannelUpdate {
            chain_hash: ChainHash::BITCOIN,
            short_channel_id: policy.channel().number(),
            timestamp: now.try_into()?,
            message_flags: 1,
            channel_flags: direction | u8::from(!policy.is_enabled()) << 1,
            cltv_expiry_delta: policy.cltv_delta(),
            htlc_minimum_msat: policy.minimum(),
            htlc_maximum_msat: policy.maximum().min(MAX_MSAT),
            fee_base_msat: policy.fee().0,
            fee_proportional_millionths: policy.fee().1,
            excess_data: Vec::new(),
        };
        let updated = self.0.update_channel_unsigned(&update);
        updated.map_err(|error| anyhow!(error.err))
    }

    pub fn least(&self, [sender, payee]: [PublicKey; 2], amount: u64) -> Option<Paid> {
        let parameters = RouteParameters {
            payment_params: one_path_to(payee).with_max_channel_saturation_power_of_half(0),
            final_value_msat: amount,
            max_total_routing_fee_msat: None,
        };
        let scorer = FixedPenaltyScorer::with_penalty(0);
        let route = find_route(
            &sender,
            &parameters,
            &self.0,
            None,
            &Silent,
            &scorer,
            &(),
            &[0; 32],
        );
        let path = route.ok()?.paths.pop()?;
        Some(Paid {
            sent: path.fee_msat() + path.final_value_msat(),
            delivered: path.final_value_msat(),
        })
    }

    /// The largest amount up to `ceiling` that bisection finds a route for, or 0.
    pub fn most(&self, ends: [PublicKey; 2], ceiling: u64) -> u64 {
        // The ceiling is often the answer, so it is tried first.
        let (mut low, mut high) = (0, ceiling.min(MAX_MSAT));
        let mut amount = high;
        while low < high {
            match self.least(ends, amount) {
                Some(_) => low = amount,
                None => high = amount - 1,
            }
            amount = high - (high - low) / 2;
        }
        low
    }
}
