//! Turns the arcs that a search found into a route.

use alloc::{collections::BTreeMap, vec::Vec};

use gmcp_graph::{ArcId, ArcRef, GraphError, GraphView, NodeId, Query, Real, Route};

use super::wide;
use crate::base::{SolveError, prefetch};
use crate::engine::{Engine, Limits};

/// Any route that delivers most, from an engine that decides every search.
pub(crate) fn solve<F: Real>(
    graph: GraphView<'_, F>,
    engine: &mut dyn Engine<F>,
    query: Query<F>,
    limits: &Limits,
) -> Result<Option<Route<F>>, SolveError> {
    let walk = engine.most(query, limits)?.into_walk();
    walk.map(|walk| best_route(graph, query, walk, limits))
        .transpose()
}

/// The answer to `query`, given a walk that is optimal as far as `F` can tell.
pub(crate) fn best_route<F: Real>(
    graph: GraphView<'_, F>,
    query: Query<F>,
    walk: Vec<ArcId>,
    limits: &Limits,
) -> Result<Route<F>, SolveError> {
    let found = route(graph, query, &walk)?;
    let allows = |arc: ArcRef<F>| limits.allows(arc.id(), arc.head().get());
    // Routes that underflow all look equal, and so do those that deliver infinity. Rank them again
    // with a wider exponent.
    let better = if graph.has_gains() {
        None
    } else if found.underflows() {
        wide::best_arcs(graph, query, allows)?
    } else if found.delivered().is_infinite() && !walk.is_empty() {
        let is_unlimited = |arc: ArcRef<F>| arc.capacity().is_infinite() && allows(arc);
        wide::best_arcs(graph, query.with_supply(F::one()), is_unlimited)?
    } else {
        None
    };
    match better.filter(|arcs| limits.allows_hops(arcs.len())) {
        Some(arcs) => route(graph, query, &arcs),
        None => Ok(found),
    }
}

/// The route along `walk`, without its loops.
pub(crate) fn route<F: Real>(
    graph: GraphView<'_, F>,
    query: Query<F>,
    walk: &[ArcId],
) -> Result<Route<F>, SolveError> {
    // The arcs of a long route lie far apart, so let their cache misses overlap.
    for arc in walk.iter().map(|arc| arc.index()) {
        prefetch(graph.heads(), arc);
        prefetch(graph.capacities(), arc);
        prefetch(graph.factors(), arc);
        prefetch(graph.input_indices().unwrap_or(graph.heads()), arc);
    }
    let along =
        |arcs: &[ArcId]| Route::along(graph, query.source(), arcs.iter().copied(), query.supply());
    let route = match along(walk) {
        Err(GraphError::RepeatedNode { .. }) => along(&erase_loops(graph, query.source(), walk))?,
        simple => simple?,
    };
    in_range(graph, route)
}

/// Fails if an amount on the route overflows, or is too small to represent before a gain.
pub(crate) fn in_range<F: Real>(
    graph: GraphView<'_, F>,
    route: Route<F>,
) -> Result<Route<F>, SolveError> {
    if !graph.has_gains() {
        return Ok(route);
    }
    for hop in route.hops() {
        let (entering, arriving) = (hop.flow_in(), hop.flow_out());
        let node = if entering <= F::FLOOR && arriving > F::FLOOR {
            hop.arc().tail()
        } else if entering.is_finite() && arriving.is_infinite() {
            hop.arc().head()
        } else {
            continue;
        };
        return Err(SolveError::OutOfRange { node });
    }
    Ok(route)
}

/// Without gains a loop adds nothing, so the path that remains delivers at least as much.
fn erase_loops<F: Real>(graph: GraphView<'_, F>, source: NodeId, walk: &[ArcId]) -> Vec<ArcId> {
    let head = |arc: &ArcId| graph.heads()[arc.index()];
    // Later visits overwrite earlier ones.
    let last_departures: BTreeMap<u32, usize> = walk.iter().map(head).zip(1..).collect();
    let departure = |node| walk.get(last_departures.get(&node).copied().unwrap_or(0));
    let path = core::iter::successors(departure(source.get()), |arc| departure(head(arc)));
    path.copied().collect()
}

#[cfg(test)]
mod tests {
    use gmcp_graph::Graph;

    use super::*;

    #[test]
    fn loops_are_erased_wherever_they_are() {
        let visits = [0, 1, 0, 2, 3, 4, 3, 2, 5, 6, 5];
        let graph =
            Graph::from_capacities(visits.windows(2).map(|ends| (ends[0], ends[1], 1.0))).unwrap();
        let mut walk: Vec<_> = graph.arcs().collect();
        walk.sort_by_key(|arc| arc.input_index());
        let walk = walk.iter().map(|arc| arc.id()).collect();
        let route = best_route(graph.view(), Query::new(0, 5), walk, &Limits::default()).unwrap();
        assert!(route.nodes().map(NodeId::get).eq([0, 2, 5]));
    }
}
