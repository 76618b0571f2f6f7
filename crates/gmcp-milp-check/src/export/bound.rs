//! A finite number that can stand in for infinite capacities in (1d).
//!
//! The largest finite capacity will not do: to fill an arc, more must be sent before the losses.

use std::collections::BinaryHeap;
use std::io;

use gmcp_graph::memory::filled;
use gmcp_graph::{ArcRef, GraphView, NodeId, Query, Real};

use crate::ExportError;

/// Covers rounding, and the gains that [`largest_gain`] ignores.
const MARGIN: f64 = 2.0;

pub(super) fn capacity_bound<F: Real>(
    graph: GraphView<'_, F>,
    query: Query<F>,
) -> Result<Option<f64>, ExportError> {
    let supply = query.supply().widen();
    let sent = match enough_to_send(graph, query)? {
        Some(enough) => enough.min(supply),
        None if supply.is_finite() => supply,
        None => return Err(ExportError::Unbounded),
    };
    let capacities = graph.capacities().iter().map(|capacity| capacity.widen());
    if capacities.clone().all(f64::is_finite) {
        return Ok(None);
    }
    let largest_flow = if graph.has_gains() {
        // A run of unlimited arcs starts at the source or after an arc that limits what arrives.
        let limits = capacities.filter(|capacity| capacity.is_finite());
        limits.fold(sent, f64::max) * largest_gain(graph)
    } else {
        sent
    };
    match MARGIN * largest_flow {
        bound if bound.is_finite() => Ok(Some(bound)),
        _ => Err(ExportError::NoFiniteBound),
    }
}

fn is_unlimited<F: Real>(arc: &ArcRef<F>) -> bool {
    arc.capacity().is_infinite() && arc.factor() > F::zero()
}

/// A supply beyond which no more arrives, or `None` if unlimited arcs lead to the target.
///
/// A best path leaves the nodes that unlimited arcs reach for a last time, over a limited arc. Any
/// unlimited way to that arc is as good as its own, given enough to fill the arc.
fn enough_to_send<F: Real>(graph: GraphView<'_, F>, query: Query<F>) -> io::Result<Option<f64>> {
    let shares = unlimited_shares(graph, query.source())?;
    if shares[query.target().index()].is_some() {
        return Ok(None);
    }
    let exits = graph.arcs().filter(|arc| {
        shares[arc.head().index()].is_none()
            && arc.factor() > F::zero()
            && arc.capacity() > F::zero()
    });
    let to_fill =
        exits.filter_map(|arc| Some(arc.capacity().widen() / shares[arc.tail().index()]?));
    Ok(Some(to_fill.fold(0.0, f64::max)))
}

/// For each node that unlimited arcs reach, the largest share that gets there, counting no gains.
fn unlimited_shares<F: Real>(
    graph: GraphView<'_, F>,
    source: NodeId,
) -> io::Result<Vec<Option<f64>>> {
    let mut shares = filled(graph.node_count(), None)?;
    // The bits of floats that are not negative have the floats' order.
    let mut queue = BinaryHeap::from([(1f64.to_bits(), source)]);
    while let Some((bits, node)) = queue.pop() {
        if shares[node.index()].is_none() {
            let share = f64::from_bits(bits);
            shares[node.index()] = Some(share);
            for arc in graph.arcs_from(node).filter(is_unlimited) {
                let onward = share * arc.factor().widen().min(1.0);
                queue.try_reserve(1)?;
                queue.push((onward.to_bits(), arc.head()));
            }
        }
    }
    Ok(shares)
}

/// A bound on the product of the factors along any simple path of unlimited arcs.
fn largest_gain<F: Real>(graph: GraphView<'_, F>) -> f64 {
    let is_usable = |arc: &ArcRef<F>| is_unlimited(arc) && arc.tail() != arc.head();
    let arcs: Vec<_> = graph.arcs().filter(is_usable).collect();
    // After k rounds, each node has the largest gain of a walk of at most k arcs that ends there.
    let mut gains = vec![1.0; graph.node_count()];
    for _ in 0..arcs.len().min(graph.node_count() - 1) {
        let before = gains.clone();
        for arc in &arcs {
            let gain = before[arc.tail().index()] * arc.factor().widen();
            // A cycle whose product is 1 up to rounding must not keep the rounds going.
            if gain > gains[arc.head().index()] * (1.0 + 1e-12) {
                gains[arc.head().index()] = gain;
            }
        }
        if gains == before || gains.contains(&f64::INFINITY) {
            break;
        }
    }
    gains.into_iter().fold(1.0, f64::max)
}
