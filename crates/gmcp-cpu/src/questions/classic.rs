//! The two classic problems that this one generalises.

use gmcp_graph::{GraphView, NodeId, Query, Real, Route};

use crate::base::SolveError;
use crate::solvers::solve;

/// The path whose narrowest arc is widest; it delivers that arc's capacity. O(m log n).
///
/// Factors are ignored, except that an arc with factor 0 stays closed. This copies the graph; to
/// ask often, keep [`Graph::without_losses`](crate::Graph::without_losses).
///
/// ```
/// use gmcp_cpu::{Graph, widest_path};
///
/// let graph = Graph::from_capacities([(0, 1, 9.0), (1, 2, 7.0), (0, 2, 5.0)])?;
/// assert_eq!(widest_path(&graph, 0, 2)?.unwrap().delivered(), 7.0);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
pub fn widest_path<'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    source: impl Into<NodeId>,
    target: impl Into<NodeId>,
) -> Result<Option<Route<F>>, SolveError> {
    let lossless = graph.into().to_graph()?.without_losses();
    solve(&lossless, Query::new(source, target))
}

/// The path with the largest product of factors; sent 1, it delivers that product. O(m log n).
///
/// Capacities are ignored, except that an arc with capacity 0 stays closed. This copies the graph;
/// to ask often, keep [`Graph::without_capacities`](crate::Graph::without_capacities).
///
/// ```
/// use gmcp_cpu::{Graph, most_reliable_path};
///
/// let graph = Graph::from_factors([(0, 1, 0.75), (1, 2, 0.75), (0, 2, 0.5)])?;
/// assert_eq!(most_reliable_path(&graph, 0, 2)?.unwrap().delivered(), 0.5625);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
pub fn most_reliable_path<'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    source: impl Into<NodeId>,
    target: impl Into<NodeId>,
) -> Result<Option<Route<F>>, SolveError> {
    let unlimited = graph.into().to_graph()?.without_capacities();
    solve(&unlimited, Query::new(source, target).with_supply(F::one()))
}
