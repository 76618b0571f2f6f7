//! Times gmcp-lightning against LDK on one graph dump, and prints the tables of docs/lightning.md.

mod balances;
mod ldk;
mod payers;
mod simulation;
mod tally;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use gmcp_bench::{Cell, Random, Table, time};
use gmcp_lightning::{
    Graph, NodeKey, Payment, Question, Route, Router, Status, read_graph, verify,
};
use lightning::bitcoin::secp256k1::PublicKey;

use ldk::Ldk;
use simulation::Simulation;
use tally::Tally;

const AMOUNTS_SAT: [u64; 7] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000];

/// Time gmcp-lightning against LDK's router.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench lightning")]
struct Args {
    /// The output of `lncli describegraph` or `lightning-cli listchannels`, gzipped or not
    graph: PathBuf,
    /// Pairs of nodes for each amount; 0 leaves out the table of the cheapest routes
    #[arg(long, default_value_t = 200)]
    pairs: usize,
    /// Pairs of nodes for the most that can arrive
    #[arg(long, default_value_t = 100)]
    max_pairs: usize,
    /// Simulated payments for each amount and kind of balances; 0 leaves the simulation out
    #[arg(long, default_value_t = 500)]
    payments: usize,
    /// Give LDK's scorer gmcp's model of liquidity and its attempt cost, in place of its defaults
    #[arg(long)]
    matched_scorer: bool,
    /// The seed of the pairs and the balances
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

struct Pair {
    payment: Payment,
    keys: [PublicKey; 2],
    /// The smaller of the sender's and the payee's widest channel.
    ceiling: u64,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let file = File::open(&args.graph).with_context(|| args.graph.display().to_string())?;
    let mut graph = read_graph(file)?;
    drop_inbound_fees(&mut graph)?;
    let ldk = Ldk::new(&graph)?;
    if args.pairs > 0 {
        compare_cheapest(&mut graph, &ldk, &args)?;
    }
    if args.payments > 0 {
        let simulation = Simulation::new(&graph)?;
        let table = simulation.run(&ldk, args.matched_scorer, args.payments, args.seed)?;
        println!("{}", table.with_title("Simulated payments, LDK / gmcp"));
    }
    Ok(())
}

fn compare_cheapest(graph: &mut Graph, ldk: &Ldk, args: &Args) -> Result<()> {
    let mut random = Random::new(args.seed);
    let mut router = Router::new();

    let mut table = Table::new("Question");
    let mut all_amounts = Tally::default();
    for sat in AMOUNTS_SAT {
        let (pairs, amount) = (pairs(graph, args.pairs, &mut random)?, sat * 1000);
        let (theirs, ldk_seconds) =
            time(|| Vec::from_iter(pairs.iter().map(|pair| ldk.least(pair.keys, amount))));
        let (ours, seconds) = ask(&mut router, graph, &pairs, Question::Amount(amount))?;
        let mut tally = Tally::new(ldk_seconds, seconds);
        for (ours, theirs) in ours.iter().zip(theirs) {
            tally.count_least(ours.as_ref(), theirs, amount)?;
        }
        table.add(&format!("Least to send, {sat} sat"), tally.cells());
        all_amounts.add(&tally);
    }
    table.add("Least to send, all", all_amounts.cells());

    let pairs = pairs(graph, args.max_pairs, &mut random)?;
    let (theirs, ldk_seconds) =
        time(|| Vec::from_iter(pairs.iter().map(|pair| ldk.most(pair.keys, pair.ceiling))));
    let (ours, seconds) = ask(&mut router, graph, &pairs, Question::Max)?;
    let mut tally = Tally::new(ldk_seconds, seconds);
    for (ours, theirs) in ours.iter().zip(theirs) {
        tally.count_most(ours.as_ref().map_or(0, Route::delivered_msat), theirs)?;
    }
    table.add("Most that can arrive", tally.cells());

    let policies: Vec<_> = graph.policies().collect();
    let (updated, seconds) = time(|| policies.iter().try_for_each(|&it| graph.update(it)));
    updated?;
    let each = Cell::Seconds(seconds / policies.len() as f64);
    println!("{table}\nOne update of a policy takes {each}.");
    Ok(())
}

/// LDK does not know them, so its routes would only seem cheaper.
fn drop_inbound_fees(graph: &mut Graph) -> Result<()> {
    let charging = graph.policies().filter(|it| it.inbound_fee() != (0, 0));
    for policy in charging.collect::<Vec<_>>() {
        graph.update(policy.with_inbound_fee(0, 0))?;
    }
    Ok(())
}

/// Uniform pairs of a node that can send and another that can receive.
fn pairs(graph: &Graph, count: usize, random: &mut Random) -> Result<Vec<Pair>> {
    let mut widest = [BTreeMap::new(), BTreeMap::new()];
    for policy in graph.policies().filter(|policy| policy.is_enabled()) {
        for (widest, node) in widest.iter_mut().zip([policy.from(), policy.to()]) {
            let width = widest.entry(node).or_insert(0);
            *width = policy.maximum().max(*width);
        }
    }
    let [senders, payees]: [Vec<(NodeKey, u64)>; 2] = widest.map(Vec::from_iter);
    ensure!(!senders.is_empty(), "the graph has no enabled channel");
    let mut pairs = Vec::new();
    while pairs.len() < count {
        let [(sender, outward), (payee, inward)] =
            [&senders, &payees].map(|nodes| random.choose(nodes));
        if sender != payee {
            pairs.push(Pair {
                payment: Payment::new(sender, payee).with_max_hops(ldk::MAX_HOPS),
                keys: [ldk::public_key(sender)?, ldk::public_key(payee)?],
                ceiling: outward.min(inward),
            });
        }
    }
    Ok(pairs)
}

/// Asks gmcp, and then checks each answer outside the timing.
fn ask(
    router: &mut Router,
    graph: &Graph,
    pairs: &[Pair],
    question: Question,
) -> Result<(Vec<Option<Route>>, f64)> {
    let (answers, seconds) = time(|| {
        Vec::from_iter(
            pairs
                .iter()
                .map(|pair| router.ask(graph, &pair.payment, question)),
        )
    });
    let routes = answers.into_iter().zip(pairs).map(|(answer, pair)| {
        let answer = answer?;
        ensure!(answer.status() != Status::Bounded, "an answer is unproved");
        if let Some(route) = answer.route() {
            verify(graph, &pair.payment, question, route)?;
        }
        Ok(answer.route().cloned())
    });
    Ok((routes.collect::<Result<_>>()?, seconds))
}
