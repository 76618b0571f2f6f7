//! The questions that a peer answers too.

use anyhow::Result;
use gmcp::Router;
use gmcp_bench::Cell::{Count, Ratio, Seconds};
use gmcp_bench::{Cells, Timed, time};
use petgraph::algo::dijkstra;
use petgraph::graph::DiGraph;

use crate::driver::{ALL_TARGETS, Driver, Peer};
use crate::networks::Network;
use crate::queries::{Pair, TOLERANCE, time_batch, time_solve};

pub(crate) fn one_pair(network: &Network, driver: &mut Driver, pairs: &[Pair]) -> Result<Cells> {
    let boost = driver.boost(pairs, network.router.supply())?;
    let arcs = network.router.graph().arc_count() as f64;
    let bytes = network.router.index().memory_bytes() as f64;
    let mut cells = vec![("Arcs", Count(arcs))];
    cells.extend(compare("Boost", &boost, network, pairs)?);
    cells.push(("Bytes per arc", Count(bytes / arcs)));
    if let Some((labelled, queries)) = after_many_routes(network, pairs)? {
        let solve = time_solve(&labelled, pairs)?;
        cells.extend([
            (
                "`solve`, hub labels",
                Ratio(solve.speedup_over(&boost, TOLERANCE)?),
            ),
            ("Built after", Count(queries as f64)),
            (
                "Their bytes per arc",
                Count(labelled.index().memory_bytes() as f64 / arcs),
            ),
        ]);
    }
    Ok(cells)
}

/// A new router that has solved `pairs` until it built hub labels, and how many queries that took.
fn after_many_routes(network: &Network, pairs: &[Pair]) -> Result<Option<(Router, usize)>> {
    const MOST_QUERIES: usize = 300_000;
    let graph = network.router.graph();
    if network.router.index().technique() != "tier" || graph.arc_count() > MOST_QUERIES {
        return Ok(None);
    }
    let router = Router::new(network.router.network().clone()).with_supply(network.router.supply());
    for (count, (from, to)) in pairs.iter().cycle().take(MOST_QUERIES).enumerate() {
        if router.index().technique() == "hub labels" {
            // A search with no index clears the cache of these very pairs.
            time_solve(&network.unindexed()?, pairs)?;
            return Ok(Some((router, count)));
        }
        router.solve(from, to)?;
    }
    Ok(None)
}

pub(crate) fn all_targets(network: &Network, driver: &mut Driver, pairs: &[Pair]) -> Result<Cells> {
    let sources = Vec::from_iter(pairs.iter().map(|&(from, _)| (from, ALL_TARGETS)));
    let boost = driver.boost(&sources, network.router.supply())?;
    let speedup = |router: &Router| {
        router.reach(pairs[0].1)?;
        let (mut seconds, mut answers) = (0.0, Vec::new());
        // As for the peer, collecting the answers is not timed.
        for (source, _) in &sources {
            let (row, taken) = time(|| router.reach(source));
            seconds += taken / sources.len() as f64;
            answers.extend(row?);
        }
        Timed { seconds, answers }.speedup_over(&boost, TOLERANCE)
    };
    Ok(vec![
        network.technique(),
        ("Boost", Seconds(boost.seconds)),
        ("No index", Ratio(speedup(&network.unindexed()?)?)),
        ("Indexed", Ratio(speedup(&network.router)?)),
    ])
}

/// petgraph finds it as the shortest path by `−ln p`.
pub(crate) fn most_reliable(network: &Network, pairs: &[Pair]) -> Result<Cells> {
    let graph = network.router.graph().clone().without_capacities();
    let mut lengths = DiGraph::<(), f64>::with_capacity(graph.node_count(), graph.arc_count());
    for _ in 0..graph.node_count() {
        lengths.add_node(());
    }
    for arc in graph.arcs().filter(|arc| arc.transfer(1.0) > 0.0) {
        let (tail, head) = (arc.tail().get().into(), arc.head().get().into());
        lengths.add_edge(tail, head, -arc.factor().ln());
    }
    let answers = pairs.iter().map(|(from, to)| {
        let (source, target) = (from.get().into(), to.get().into());
        let distances = dijkstra(&lengths, source, Some(target), |edge| *edge.weight());
        distances.get(&target).map_or(0.0, |length| (-length).exp())
    });
    let petgraph = Timed::run(pairs.len(), || Ok(answers.collect()))?;
    let network = Network::new(network.name.clone(), graph, 1.0);
    compare("petgraph", &petgraph, &network, pairs)
}

pub(crate) fn widest(network: &Network, driver: &mut Driver, pairs: &[Pair]) -> Result<Cells> {
    let igraph = driver.run(Peer::Igraph, pairs, f64::INFINITY)?;
    let graph = network.router.graph().clone().without_losses();
    let network = Network::new(network.name.clone(), graph, f64::INFINITY);
    compare("igraph", &igraph, &network, pairs)
}

/// `solve` and `batch` against `peer`, with the index and without, and what the index costs.
fn compare(name: &'static str, peer: &Timed, network: &Network, pairs: &[Pair]) -> Result<Cells> {
    // In this order, a plain search clears the cache before each use of the index.
    let plain_solve = time_solve(&network.unindexed()?, pairs)?;
    let solve = time_solve(&network.router, pairs)?;
    let plain_batch = time_batch(&network.unindexed()?, pairs)?;
    let batch = time_batch(&network.router, pairs)?;
    let speedup = |ours: &Timed| ours.speedup_over(peer, TOLERANCE).map(Ratio);
    // After this many queries, the index has saved as much time as it took.
    let break_even = |plain: &Timed, indexed: &Timed| {
        Count(network.preparing / (plain.seconds - indexed.seconds).max(0.0))
    };
    Ok(vec![
        network.technique(),
        (name, Seconds(peer.seconds)),
        ("`solve`, no index", speedup(&plain_solve)?),
        ("`batch`, no index", speedup(&plain_batch)?),
        ("`solve`", speedup(&solve)?),
        ("`batch`", speedup(&batch)?),
        ("Preparing", Seconds(network.preparing)),
        ("In peer queries", Count(network.preparing / peer.seconds)),
        ("Break-even, `solve`", break_even(&plain_solve, &solve)),
        ("Break-even, `batch`", break_even(&plain_batch, &batch)),
    ])
}
