//! Turns the arcs that a search found into a route.

use alloc::{collections::BTreeMap, vec::Vec};

use gmcp_graph::{ArcId, GraphError, GraphView, NodeId, Query, Real, Route};

use crate::avoided::Avoided;
use crate::{SolveError, underflow};

/// The answer to `query`, given a walk that is optimal as far as `F` can tell.
pub(crate) fn best_route<F: Real>(
    graph: GraphView<'_, F>,
    query: Query<F>,
    walk: Vec<ArcId>,
    avoided: &Avoided,
) -> Result<Route<F>, SolveError> {
    let along =
        |arcs: &[ArcId]| Route::along(graph, query.source(), arcs.iter().copied(), query.supply());
    let route = match along(&walk) {
        Err(GraphError::RepeatedNode { .. }) => along(&erase_loops(graph, query.source(), &walk))?,
        simple => simple?,
    };
    if route.underflows() {
        // Every route ties at the floor, so this one need not be the best.
        return Ok(along(&underflow::best_arcs(graph, query, avoided))?);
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
