//! Bounds on the answer from flows and labels that are not yet optimal.

use gmcp_graph::memory::collected;

use super::circulation::{Circulation, tier};
use crate::acyclic::Acyclic;
use crate::cost::{self, Cost, MAX_COST};
use crate::error::Result;
use crate::network::{Arc, Network, SNAP};

/// Cuts the flow of `network` down until every node is balanced.
pub(crate) fn make_feasible(network: &mut Network, goal: f64) -> Result<()> {
    keep_if_better(network, Circulation::new(network, goal)?.arcs, 0.0)
}

/// Cuts the flow on a circulation's `arcs` down to a feasible one, and gives that to `network`.
/// It keeps its own if the new one delivers less than `to_beat`.
pub(super) fn keep_if_better(
    network: &mut Network,
    mut arcs: Vec<Arc>,
    to_beat: f64,
) -> Result<()> {
    let acyclic = Acyclic::new(&mut arcs, network.node_count(), network.super_source)?;
    acyclic.trim_deficits(&mut arcs)?;
    acyclic.trim_excesses(&mut arcs)?;
    let delivered: f64 = arcs[network.demands.clone()]
        .iter()
        .map(|arc| arc.flow)
        .sum();
    if delivered >= to_beat {
        network.take_flows(&arcs);
    }
    Ok(())
}

/// No flow delivers more than this. Any prices give such a bound: what all arcs would earn if the
/// profitable ones were full. Two sets are tried, the labels' own and the cut between their tiers.
pub(super) fn most_deliverable(network: &Network, labels: &[Cost]) -> Result<f64> {
    let prices = labels.iter().map(|&label| match tier(label) {
        ..=0 => [cost::efficiency(label.clamp(0, MAX_COST)), 1.0],
        _ => [0.0; 2],
    });
    let mut prices = collected(prices)?;
    for (arcs, price) in [(network.source_arcs(), 0.0), (network.target_arcs(), 1.0)] {
        for arc in arcs {
            let [end, terminal] = [[arc.tail, arc.head], [arc.head, arc.tail]][price as usize];
            prices[end as usize] = [price; 2];
            if arc.capacity.is_infinite() {
                prices[terminal as usize] = [price; 2];
            }
        }
    }
    let mut bounds = [0.0; 2];
    for arc in network.arcs.iter().filter(|arc| arc.capacity > 0.0) {
        for (set, bound) in bounds.iter_mut().enumerate() {
            let earned = arc.factor * prices[arc.head as usize][set];
            let profit = earned - prices[arc.tail as usize][set];
            if profit > earned * SNAP {
                *bound += profit * arc.capacity;
            }
        }
    }
    Ok(bounds[0].min(bounds[1]))
}
