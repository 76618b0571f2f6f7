//! Payments over hidden balances. Both payers start from the same balances and make the same
//! payments in turn. Each keeps what it learns, and moves the money in a copy of its own.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use gmcp_bench::Cell::{Figure, Ratio, Seconds};
use gmcp_bench::{Cells, Random, Table, quantile};
use gmcp_lightning::{Graph, NodeKey, Payment, Policy, Question, Router};

use crate::balances::{Balances, Spread};
use crate::ldk::{Ldk, MAX_HOPS};
use crate::payers::{Attempt, GmcpPayer, LdkPayer, Payer};

const AMOUNTS_SAT: [u64; 5] = [10, 1_000, 10_000, 100_000, 1_000_000];
const SPREADS: [(Spread, &str); 2] = [
    (Spread::Uniform, "uniform"),
    (Spread::OneSided, "one-sided"),
];
const MOST_ATTEMPTS: u64 = 10;
/// Senders and payees have at least this many enabled channels.
const LEAST_CHANNELS: usize = 5;
/// Drawing pairs ends after this many for each payment, on a graph where few can pay.
const MOST_DRAWS: usize = 100;

/// How the payments of one payer fared.
#[derive(Default)]
struct Record {
    /// For each payment that arrived, its attempts and its fees.
    payments: Vec<Option<(u64, u64)>>,
    search_seconds: Vec<f64>,
}

pub struct Simulation<'a> {
    graph: &'a Graph,
    /// The enabled channels of each node that may send or receive.
    channels: BTreeMap<NodeKey, Vec<Policy>>,
}

impl<'a> Simulation<'a> {
    pub fn new(graph: &'a Graph) -> Result<Self> {
        let mut channels = BTreeMap::<_, Vec<_>>::new();
        for policy in graph.policies().filter(Policy::is_enabled) {
            channels.entry(policy.from()).or_default().push(policy);
        }
        channels.retain(|_, own| own.len() >= LEAST_CHANNELS);
        ensure!(
            channels.len() > 1,
            "no two nodes have {LEAST_CHANNELS} channels each"
        );
        Ok(Self { graph, channels })
    }

    /// See [`LdkPayer::new`] for `is_matched`.
    pub fn run(&self, ldk: &Ldk, is_matched: bool, count: usize, seed: u64) -> Result<Table> {
        let (mut table, mut random) = (Table::new("Amount, balances"), Random::new(seed));
        for (spread, name) in SPREADS {
            let balances = Balances::draw(self.graph, spread, &mut random);
            let revealed = balances.revealed(self.graph)?;
            for sat in AMOUNTS_SAT {
                let msat = sat * 1000;
                let (pairs, drawn) = self.payable_pairs(&revealed, msat, count, &mut random)?;
                if pairs.is_empty() {
                    continue;
                }
                let pay = |payer: &mut dyn Payer| self.pay(payer, balances.clone(), &pairs, msat);
                let theirs = pay(&mut LdkPayer::new(ldk, is_matched)?)?;
                let ours = pay(&mut GmcpPayer::new(self.graph))?;
                let mut row = vec![("Payable", Figure(percent(pairs.len(), drawn)))];
                row.extend(cells([&theirs, &ours], msat));
                table.add(&format!("{sat} sat, {name}"), row);
            }
        }
        Ok(table)
    }

    /// Uniform pairs between which some single route has the liquidity, and how many were drawn.
    fn payable_pairs(
        &self,
        revealed: &Graph,
        msat: u64,
        count: usize,
        random: &mut Random,
    ) -> Result<(Vec<[NodeKey; 2]>, usize)> {
        let nodes = Vec::from_iter(self.channels.keys().copied());
        let (mut router, mut pairs, mut drawn) = (Router::new(), Vec::new(), 0);
        while pairs.len() < count && drawn < MOST_DRAWS * count {
            let [sender, payee] = [(); 2].map(|()| random.choose(&nodes));
            if sender != payee {
                let payment = Payment::new(sender, payee).with_max_hops(MAX_HOPS);
                let answer = router.ask(revealed, &payment, Question::Amount(msat))?;
                pairs.extend(answer.route().map(|_| [sender, payee]));
                drawn += 1;
            }
        }
        Ok((pairs, drawn))
    }

    fn pay(
        &self,
        payer: &mut dyn Payer,
        mut balances: Balances,
        pairs: &[[NodeKey; 2]],
        msat: u64,
    ) -> Result<Record> {
        let mut record = Record::default();
        for &[sender, payee] in pairs {
            let own = self.channels[&sender].iter();
            let mut attempt = Attempt {
                sender,
                payee,
                msat,
                own: own.map(|policy| (*policy, balances.of(policy))).collect(),
                failed: Vec::new(),
            };
            let mut arrival = None;
            for attempts in 1..=MOST_ATTEMPTS {
                let (legs, seconds) = payer.search(&attempt)?;
                record.search_seconds.push(seconds);
                let Some(legs) = legs else { break };
                let outcome = balances.send(&legs);
                payer.learn(outcome)?;
                let Err(channel) = outcome else {
                    arrival = Some((attempts, legs[0].msat - msat));
                    break;
                };
                attempt.failed.push(channel);
            }
            record.payments.push(arrival);
        }
        Ok(record)
    }
}

/// Most cells hold LDK's figure and then gmcp's. Costs are means over the payments that both made.
fn cells(records: [&Record; 2], msat: u64) -> Cells {
    let both = |figure: &dyn Fn(&Record) -> String| Figure(records.map(figure).join(" / "));
    let within = |most: u64| {
        both(&|record| {
            let arrived = record.payments.iter().flatten().filter(|it| it.0 <= most);
            percent(arrived.count(), record.payments.len())
        })
    };
    let is_shared = |&index: &usize| records.iter().all(|it| it.payments[index].is_some());
    let shared = Vec::from_iter((0..records[0].payments.len()).filter(is_shared));
    let mean_sat = |attempt_cost: u64| {
        both(&|record| {
            let payments = shared.iter().filter_map(|&index| record.payments[index]);
            let costs = payments.map(|(attempts, fee)| (fee + attempts * attempt_cost) as f64);
            format!("{:.1}", costs.sum::<f64>() / 1000.0 / shared.len() as f64)
        })
    };
    let times = records.map(|record| &record.search_seconds);
    let [theirs, ours] = times.map(|times| times.iter().sum::<f64>() / times.len() as f64);
    vec![
        ("First try", within(1)),
        ("Within ten", within(MOST_ATTEMPTS)),
        ("Fees, sat", mean_sat(0)),
        (
            "With attempt costs",
            mean_sat(Payment::ATTEMPT_COST.of(msat)),
        ),
        ("LDK", Seconds(theirs)),
        ("gmcp", Seconds(ours)),
        ("gmcp's slowest", Seconds(quantile(times[1], 1.0))),
        ("Times as fast", Ratio(theirs / ours)),
    ]
}

fn percent(part: usize, whole: usize) -> String {
    format!("{:.0}%", 100.0 * part as f64 / whole as f64)
}
