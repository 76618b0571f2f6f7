//! gmcp and LDK as payers that weigh the chance of success, and learn from every attempt.

use std::time::{Duration, SystemTime};

use anyhow::{Result, ensure};
use gmcp_bench::time;
use gmcp_lightning::{
    Balance, ChannelId, Graph, Hop, NodeKey, Payment, Policy, Question, Router, Status, verify,
};
use lightning::ln::channel_state::{ChannelCounterparty, ChannelDetails};
use lightning::routing::gossip::NetworkGraph;
use lightning::routing::router::{Path, RouteParameters, find_route};
use lightning::routing::scoring::{
    ProbabilisticScorer, ProbabilisticScoringFeeParameters, ScoreUpdate,
};
use lightning::types::features::InitFeatures;

use crate::balances::{Leg, direction};
use crate::ldk::{Ldk, MAX_HOPS, Silent, one_path_to, public_key};

/// One try at a payment, with what its sender knows.
pub struct Attempt {
    pub sender: NodeKey,
    pub payee: NodeKey,
    pub msat: u64,
    /// The sender's channels, with their balances.
    pub own: Vec<(Policy, u64)>,
    /// Where this payment has failed so far.
    pub failed: Vec<ChannelId>,
}

pub trait Payer {
    /// The route to try, and the seconds that the search took.
    fn search(&mut self, attempt: &Attempt) -> Result<(Option<Vec<Leg>>, f64)>;

    /// Learns how the last route fared.
    fn learn(&mut self, outcome: Result<(), ChannelId>) -> Result<()>;
}

pub struct GmcpPayer {
    graph: Graph,
    router: Router,
    last_route: Vec<Hop>,
}

impl GmcpPayer {
    pub fn new(graph: &Graph) -> Self {
        Self {
            graph: graph.clone(),
            router: Router::new(),
            last_route: Vec::new(),
        }
    }
}

impl Payer for GmcpPayer {
    fn search(&mut self, attempt: &Attempt) -> Result<(Option<Vec<Leg>>, f64)> {
        let own = attempt.own.iter();
        let payment = Payment::new(attempt.sender, attempt.payee)
            .with_max_hops(MAX_HOPS)
            .with_attempt_cost(Payment::ATTEMPT_COST)
            .with_balances(own.map(|(policy, msat)| Balance::new(policy.channel(), *msat)));
        let question = Question::Amount(attempt.msat);
        let (answer, seconds) = time(|| self.router.ask(&self.graph, &payment, question));
        let answer = answer?;
        ensure!(answer.status() != Status::Bounded, "an answer is unproved");
        let Some(route) = answer.route() else {
            return Ok((None, seconds));
        };
        verify(&self.graph, &payment, question, route)?;
        self.last_route = route.hops().to_vec();
        let legs = route.hops().iter().map(|hop| Leg {
            channel: hop.channel(),
            direction: hop.direction().into(),
            msat: hop.amount_msat(),
        });
        Ok((Some(legs.collect()), seconds))
    }

    fn learn(&mut self, outcome: Result<(), ChannelId>) -> Result<()> {
        Ok(match outcome {
            Ok(()) => self.graph.learn_success(&self.last_route),
            Err(channel) => self.graph.learn_failure(&self.last_route, channel),
        }?)
    }
}

pub struct LdkPayer<'a> {
    graph: &'a NetworkGraph<&'static Silent>,
    scorer: ProbabilisticScorer<&'a NetworkGraph<&'static Silent>, &'static Silent>,
    penalties: ProbabilisticScoringFeeParameters,
    /// A route avoids using more than 2⁻ⁿ of a channel, unless this is 0. `None` is LDK's default.
    saturation: Option<u8>,
    last_route: Path,
    /// The clock stands still, so that nothing that was learnt fades.
    now: Duration,
}

impl<'a> LdkPayer<'a> {
    /// With `is_matched`, LDK's scorer gets gmcp's model of liquidity, and the penalty that is the
    /// tangent to gmcp's objective at a chance of 1. Otherwise it keeps its defaults.
    pub fn new(ldk: &'a Ldk, is_matched: bool) -> Result<Self> {
        let mut penalties = ProbabilisticScoringFeeParameters::default();
        if is_matched {
            // LDK multiplies by the decimal logarithm, and counts amounts in units of 2²⁰ msat.
            let per_decade = |msat: u64| (msat as f64 * std::f64::consts::LN_10) as u64;
            let base = Payment::ATTEMPT_COST.of(0);
            penalties = ProbabilisticScoringFeeParameters {
                base_penalty_msat: 0,
                base_penalty_amount_multiplier_msat: 0,
                liquidity_penalty_multiplier_msat: per_decade(base),
                liquidity_penalty_amount_multiplier_msat: per_decade(
                    Payment::ATTEMPT_COST.of(1 << 20) - base,
                ),
                historical_liquidity_penalty_multiplier_msat: 0,
                historical_liquidity_penalty_amount_multiplier_msat: 0,
                anti_probing_penalty_msat: 0,
                linear_success_probability: true,
                ..penalties
            };
        }
        Ok(Self {
            graph: ldk.graph(),
            scorer: ProbabilisticScorer::new(Default::default(), ldk.graph(), &Silent),
            penalties,
            saturation: is_matched.then_some(0),
            last_route: Path {
                hops: Vec::new(),
                blinded_tail: None,
            },
            now: SystemTime::UNIX_EPOCH.elapsed()?,
        })
    }
}

impl Payer for LdkPayer<'_> {
    fn search(&mut self, attempt: &Attempt) -> Result<(Option<Vec<Leg>>, f64)> {
        let mut payment_params = one_path_to(public_key(attempt.payee)?);
        let saturation = &mut payment_params.max_channel_saturation_power_of_half;
        *saturation = self.saturation.unwrap_or(*saturation);
        payment_params.previously_failed_channels =
            attempt.failed.iter().map(|it| it.number()).collect();
        let parameters = RouteParameters {
            payment_params,
            final_value_msat: attempt.msat,
            max_total_routing_fee_msat: None,
        };
        let own = attempt
            .own
            .iter()
            .map(|&(policy, msat)| first_hop(policy, msat));
        let own = own.collect::<Result<Vec<_>>>()?;
        let (sender, own) = (public_key(attempt.sender)?, Vec::from_iter(&own));
        let (route, seconds) = time(|| {
            find_route(
                &sender,
                &parameters,
                self.graph,
                Some(&own),
                &Silent,
                &self.scorer,
                &self.penalties,
                &[0; 32],
            )
        });
        let Some(path) = route.ok().and_then(|mut route| route.paths.pop()) else {
            return Ok((None, seconds));
        };
        let (mut from, mut msat) = (attempt.sender, path.fee_msat() + path.final_value_msat());
        let mut legs = Vec::new();
        for hop in &path.hops {
            let to = NodeKey::new(hop.pubkey.serialize());
            legs.push(Leg {
                channel: ChannelId::new(hop.short_channel_id),
                direction: direction(from, to),
                msat,
            });
            (from, msat) = (to, msat - hop.fee_msat);
        }
        self.last_route = path;
        Ok((Some(legs), seconds))
    }

    fn learn(&mut self, outcome: Result<(), ChannelId>) -> Result<()> {
        let (path, now) = (&self.last_route, self.now);
        match outcome {
            Ok(()) => self.scorer.payment_path_successful(path, now),
            Err(channel) => self.scorer.payment_path_failed(path, channel.number(), now),
        }
        Ok(())
    }
}

/// An own channel as LDK's router takes it. The router reads only the ids, the peer and the limits.
fn first_hop(policy: Policy, balance: u64) -> Result<ChannelDetails> {
    Ok(ChannelDetails {
        channel_id: lightning::ln::types::ChannelId::new_zero(),
        counterparty: ChannelCounterparty {
            node_id: public_key(policy.to())?,
            features: InitFeatures::empty(),
            unspendable_punishment_reserve: 0,
            forwarding_info: None,
            outbound_htlc_minimum_msat: None,
            outbound_htlc_maximum_msat: None,
        },
        short_channel_id: Some(policy.channel().number()),
        outbound_capacity_msat: balance,
        next_outbound_htlc_limit_msat: balance.min(policy.maximum()),
        next_outbound_htlc_minimum_msat: policy.minimum(),
        is_channel_ready: true,
        is_usable: true,
        is_announced: true,
        is_outbound: true,
        funding_txo: None,
        channel_type: None,
        outbound_scid_alias: None,
        inbound_scid_alias: None,
        channel_value_satoshis: 0,
        unspendable_punishment_reserve: None,
        user_channel_id: 0,
        feerate_sat_per_1000_weight: None,
        inbound_capacity_msat: 0,
        confirmations_required: None,
        confirmations: None,
        force_close_spend_delay: None,
        channel_shutdown_state: None,
        inbound_htlc_minimum_msat: None,
        inbound_htlc_maximum_msat: None,
        config: None,
        pending_inbound_htlcs: Vec::new(),
        pending_outbound_htlcs: Vec::new(),
        funding_redeem_script: None,
    })
}
