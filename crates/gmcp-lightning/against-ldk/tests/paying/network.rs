//! Real LDK nodes in one process, which pass their messages by hand.

use std::mem::ManuallyDrop;

use gmcp_lightning::{ChannelId, Graph, Invoice, NodeKey, Request, read_balances, read_graph};
use lightning::bitcoin::hashes::Hash;
use lightning::bitcoin::secp256k1::PublicKey;
use lightning::bolt11_invoice::Bolt11Invoice;
use lightning::events::Event;
use lightning::ln::channelmanager::{Bolt11InvoiceParameters, PaymentId, RecipientOnionFields};
use lightning::ln::functional_test_utils::{self as ldk, ConnectStyle, Node};
use lightning::ln::msgs::{BaseMessageHandler, ChannelMessageHandler, MessageSendEvent};
use lightning::routing::router::{Path, PaymentParameters, Route, RouteHop, RouteParameters};
use lightning::types::features::{ChannelFeatures, NodeFeatures};
use lightning::types::payment::PaymentHash;
use lightning::util::config::UserConfig;
use serde_json::{Value, json};

/// Each node's base fee, rate and delta, and the least that it accepts.
const TERMS: [(u32, u32, u16, u64); 7] = [
    (1000, 100, 48, 1),
    (1, 2500, 72, 1000),
    (700, 333, 144, 25_000),
    (2000, 1, 50, 1),
    (13, 4999, 80, 1),
    (500, 777, 60, 1000),
    (0, 0, 48, 1),
];

/// The two ends and the capacity in sat. The second end starts with half.
const PUBLIC_CHANNELS: [(usize, usize, u64); 8] = [
    (0, 1, 2_000_000),
    (0, 2, 3_000_000),
    (1, 2, 1_000_000),
    (1, 3, 1_500_000),
    (2, 4, 4_000_000),
    (3, 4, 2_500_000),
    (3, 5, 1_200_000),
    (4, 5, 5_000_000),
];

/// This node's only channel is a private one, with node 5.
pub const PRIVATE: usize = 6;

#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// What the payee claimed, and the fees that the sender reports.
    Paid { msat: u64, fee_msat: u64 },
    /// The channel that the sender blames, if any.
    Refused(Option<ChannelId>),
}

/// The nodes are never dropped, since LDK would then spend seconds on checks of its own.
pub struct Network(ManuallyDrop<Vec<Node<'static, 'static, 'static>>>);

impl Network {
    pub fn new() -> Self {
        let count = TERMS.len();
        let monitors = Box::leak(Box::new(ldk::create_chanmon_cfgs(count)));
        let parts = Box::leak(Box::new(ldk::create_node_cfgs(count, monitors)));
        let managers = ldk::create_node_chanmgrs(count, parts, &TERMS.map(config).map(Some));
        let nodes = ldk::create_network(count, parts, Box::leak(Box::new(managers)));
        *nodes[0].connect_style.borrow_mut() = ConnectStyle::BestBlockFirstSkippingBlocks;
        let network = Self(ManuallyDrop::new(nodes));
        for (one, other, sat) in PUBLIC_CHANNELS {
            ldk::create_announced_chan_between_nodes_with_value(
                &network.0,
                one,
                other,
                sat,
                sat * 500,
            );
            network.level_heights();
        }
        let sat = 2_000_000;
        ldk::create_unannounced_chan_between_nodes_with_value(
            &network.0,
            5,
            PRIVATE,
            sat,
            sat * 500,
        );
        network.level_heights();
        network
    }

    pub fn key(&self, node: usize) -> NodeKey {
        NodeKey::new(self.0[node].node.get_our_node_id().serialize())
    }

    pub fn channel(&self, one: usize, other: usize) -> ChannelId {
        let peer = self.0[other].node.get_our_node_id();
        let channels = self.0[one].node.list_channels_with_counterparty(&peer);
        ChannelId::new(channels[0].short_channel_id.unwrap())
    }

    pub fn mine(&self, node: usize, blocks: u32) {
        ldk::connect_blocks(&self.0[node], blocks);
    }

    pub fn level_heights(&self) {
        let heights = Vec::from_iter(self.0.iter().map(|node| node.best_block_info().1));
        let highest = *heights.iter().max().unwrap();
        for (node, height) in heights.into_iter().enumerate().filter(|it| it.1 < highest) {
            self.mine(node, highest - height);
        }
    }

    /// The nodes' gossip, written as `lightning-cli listchannels` and read back.
    pub fn graph(&self) -> Graph {
        let (gossip, mut directions) = (self.0[0].network_graph.read_only(), Vec::new());
        for (one, other, sat) in PUBLIC_CHANNELS {
            let id = self.channel(one, other);
            let channel = gossip.channel(id.number()).unwrap();
            for (from, to, update) in [
                (channel.node_one, channel.node_two, &channel.one_to_two),
                (channel.node_two, channel.node_one, &channel.two_to_one),
            ] {
                let update = update.as_ref().unwrap();
                directions.push(json!({
                    "source": from.to_string(),
                    "destination": to.to_string(),
                    "short_channel_id": id.to_string(),
                    "active": update.enabled,
                    "amount_msat": sat * 1000,
                    "base_fee_millisatoshi": update.fees.base_msat,
                    "fee_per_millionth": update.fees.proportional_millionths,
                    "delay": update.cltv_expiry_delta,
                    "htlc_minimum_msat": update.htlc_minimum_msat,
                    "htlc_maximum_msat": update.htlc_maximum_msat,
                }));
            }
        }
        read_graph(json!({ "channels": directions }).to_string().as_bytes()).unwrap()
    }

    /// A request to pay `invoice`, with the sender's channels as `lightning-cli listpeerchannels`.
    pub fn request(&self, graph: &Graph, sender: usize, invoice: &Bolt11Invoice) -> Request {
        let channels = self.0[sender].node.list_usable_channels();
        let listed = Vec::from_iter(channels.iter().map(|channel| {
            json!({
                "peer_id": channel.counterparty.node_id.to_string(),
                "peer_connected": true,
                "state": "CHANNELD_NORMAL",
                "short_channel_id": ChannelId::new(channel.short_channel_id.unwrap()).to_string(),
                "spendable_msat": channel.next_outbound_htlc_limit_msat,
                "receivable_msat": channel.inbound_capacity_msat,
                "minimum_htlc_out_msat": channel.next_outbound_htlc_minimum_msat,
            })
        }));
        let balances = read_balances(json!({ "channels": listed }).to_string().as_bytes()).unwrap();
        let invoice: Invoice = invoice.to_string().parse().unwrap();
        Request::new(Some(invoice)).with_balances(graph, Some(balances))
    }

    pub fn invoice(&self, payee: usize, amount_msats: Option<u64>) -> Bolt11Invoice {
        let parameters = Bolt11InvoiceParameters {
            amount_msats,
            ..Default::default()
        };
        (self.0[payee].node.create_bolt11_invoice(parameters)).unwrap()
    }

    /// Sends a payment along exactly these hops, and runs the nodes until all are quiet.
    pub fn pay(&self, sender: usize, invoice: &Bolt11Invoice, hops: Vec<RouteHop>) -> Outcome {
        let last = hops.last().unwrap();
        let route_params = Some(RouteParameters {
            payment_params: PaymentParameters::from_node_id(last.pubkey, last.cltv_expiry_delta),
            final_value_msat: last.fee_msat,
            max_total_routing_fee_msat: None,
        });
        let paths = vec![Path {
            hops,
            blinded_tail: None,
        }];
        let hash = PaymentHash(invoice.payment_hash().to_byte_array());
        let onion = RecipientOnionFields::secret_only(*invoice.payment_secret());
        let route = Route {
            paths,
            route_params,
        };
        (self.0[sender].node)
            .send_payment_with_route(route, hash, onion, PaymentId(hash.0))
            .unwrap();

        let (mut claimed, mut fee, mut blamed) = (None, None, None);
        for event in self.run_until_quiet() {
            match event {
                Event::PaymentClaimed { amount_msat, .. } => claimed = Some(amount_msat),
                Event::PaymentSent { fee_paid_msat, .. } => fee = fee_paid_msat,
                Event::PaymentPathFailed {
                    short_channel_id, ..
                } => blamed = Some(short_channel_id.map(ChannelId::new)),
                _ => {}
            }
        }
        match (claimed, fee, blamed) {
            (Some(msat), Some(fee_msat), None) => Outcome::Paid { msat, fee_msat },
            (None, None, Some(channel)) => Outcome::Refused(channel),
            other => panic!("the payment neither arrived nor failed: {other:?}"),
        }
    }

    fn run_until_quiet(&self) -> Vec<Event> {
        let (mut events, mut is_busy) = (Vec::new(), true);
        while std::mem::take(&mut is_busy) {
            for node in self.0.iter() {
                node.chain_monitor.added_monitors.lock().unwrap().clear();
                node.node.process_pending_htlc_forwards();
                for message in node.node.get_and_clear_pending_msg_events() {
                    self.deliver(node.node.get_our_node_id(), message);
                    is_busy = true;
                }
                for event in node.node.get_and_clear_pending_events() {
                    if let Event::PaymentClaimable { purpose, .. } = &event {
                        node.node.claim_funds(purpose.preimage().unwrap());
                    }
                    events.push(event);
                    is_busy = true;
                }
            }
        }
        events
    }

    fn deliver(&self, from: PublicKey, message: MessageSendEvent) {
        let node = |key| {
            let mut managers = self.0.iter().map(|node| node.node);
            managers.find(|it| it.get_our_node_id() == key).unwrap()
        };
        match message {
            MessageSendEvent::UpdateHTLCs {
                node_id, updates, ..
            } => {
                let to = node(node_id);
                for add in &updates.update_add_htlcs {
                    to.handle_update_add_htlc(from, add);
                }
                for fulfill in updates.update_fulfill_htlcs {
                    to.handle_update_fulfill_htlc(from, fulfill);
                }
                for fail in &updates.update_fail_htlcs {
                    to.handle_update_fail_htlc(from, fail);
                }
                to.handle_commitment_signed_batch_test(from, &updates.commitment_signed);
            }
            MessageSendEvent::SendRevokeAndACK { node_id, msg } => {
                node(node_id).handle_revoke_and_ack(from, &msg);
            }
            other => panic!("a payment caused {other:?}"),
        }
    }
}

fn config((base, ppm, delta, minimum): (u32, u32, u16, u64)) -> UserConfig {
    let mut config = ldk::test_default_channel_config();
    config.accept_forwards_to_priv_channels = true;
    config.channel_config.forwarding_fee_base_msat = base;
    config.channel_config.forwarding_fee_proportional_millionths = ppm;
    config.channel_config.cltv_expiry_delta = delta;
    config.channel_handshake_config.our_htlc_minimum_msat = minimum;
    (config.channel_handshake_config).max_inbound_htlc_value_in_flight_percent_of_channel = 30;
    config
}

/// Turns a route for `lightning-cli sendpay` into LDK's hops. These hold the differences between
/// one hop's amount and delay and the next's.
pub fn route_hops(sendpay: &Value) -> Vec<RouteHop> {
    let hops = sendpay.as_array().unwrap();
    let number = |at: usize, name| hops.get(at).map_or(0, |hop| hop[name].as_u64().unwrap());
    let text = |at: usize, name| hops[at][name].as_str().unwrap();
    Vec::from_iter((0..hops.len()).map(|at| RouteHop {
        pubkey: text(at, "id").parse().unwrap(),
        node_features: NodeFeatures::empty(),
        short_channel_id: text(at, "channel").parse::<ChannelId>().unwrap().number(),
        channel_features: ChannelFeatures::empty(),
        fee_msat: number(at, "amount_msat") - number(at + 1, "amount_msat"),
        cltv_expiry_delta: (number(at, "delay") - number(at + 1, "delay")) as u32,
        maybe_announced_channel: true,
    }))
}
