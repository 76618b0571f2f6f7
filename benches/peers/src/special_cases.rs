//! The most reliable path against petgraph, and the widest path against igraph.

use anyhow::Result;
use gmcp_cpu::{Graph, Solver};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::driver::{Driver, Peer};
use crate::indexed::Indexed;
use crate::networks::Network;
use crate::report::Figure::{Ratio, Seconds};
use crate::report::Figures;
use crate::timing::{Timed, time, time_queries};

pub(crate) fn most_reliable(network: &Network, pairs: &[[u32; 2]]) -> Result<Figures> {
    let graph = network.graph.clone().without_capacities();
    let mut lengths = DiGraph::<(), f64>::with_capacity(graph.node_count(), graph.arc_count());
    for _ in 0..graph.node_count() {
        lengths.add_node(());
    }
    for arc in graph.arcs().filter(|arc| arc.transfer(1.0) > 0.0) {
        lengths.add_edge(
            arc.tail().get().into(),
            arc.head().get().into(),
            -arc.factor().ln(),
        );
    }
    let answers = pairs.iter().map(|pair| {
        let [source, target] = pair.map(NodeIndex::from);
        let distances = dijkstra(&lengths, source, Some(target), |edge| *edge.weight());
        distances.get(&target).map_or(0.0, |length| (-length).exp())
    });
    let (delivered, seconds) = time(|| answers.collect());
    let seconds = seconds / pairs.len() as f64;
    compare(
        "petgraph",
        &Timed { seconds, delivered },
        &graph,
        pairs,
        1.0,
    )
}

pub(crate) fn widest(
    network: &Network,
    driver: &mut Driver,
    pairs: &[[u32; 2]],
) -> Result<Figures> {
    let igraph = driver.run(Peer::Igraph, pairs, f64::INFINITY)?;
    let graph = network.graph.clone().without_losses();
    compare("igraph", &igraph, &graph, pairs, f64::INFINITY)
}

fn compare(
    name: &'static str,
    peer: &Timed,
    graph: &Graph,
    pairs: &[[u32; 2]],
    supply: f64,
) -> Result<Figures> {
    let mut solver = Solver::new(graph);
    let plain = time_queries(pairs, supply, |query| solver.solve(query))?;
    let indexed = Indexed::new(graph.view());
    let mut solver = indexed.engines();
    let fast = time_queries(pairs, supply, |query| solver.solve(query))?;
    Ok(vec![
        (name, Seconds(peer.seconds)),
        ("Unprepared", Ratio(plain.speedup_over(peer)?)),
        ("Indexed", Ratio(fast.speedup_over(peer)?)),
    ])
}
