use alloc::vec::Vec;

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use crate::{Gains, Graph, GraphBuilder, GraphError, Hop, NodeId, Real, Route};

/// A [`Graph`] made from any petgraph graph, which remembers the edges' ids.
///
/// Node `i` here is the node whose `to_index` is `i` there. An undirected edge is an arc each way.
///
/// ```
/// use gmcp_graph::{ArcId, PetgraphNetwork, Route};
///
/// let mut pipes = petgraph::Graph::new();
/// let (well, town) = (pipes.add_node("well"), pipes.add_node("town"));
/// let pipe = pipes.add_edge(well, town, (8.0, 0.5));
///
/// let network = PetgraphNetwork::new(&pipes, |edge| *edge.weight())?;
/// let route = Route::along(network.graph(), 0, [ArcId::new(0)], f64::INFINITY)?;
/// assert_eq!(network.edges(&route), Some(vec![pipe]));
/// # Ok::<(), gmcp_graph::GraphError>(())
/// ```
#[derive(Clone, Debug)]
pub struct PetgraphNetwork<E, F = f64> {
    graph: Graph<F>,
    edges: Vec<E>,
}

impl<E: Copy, F: Real> PetgraphNetwork<E, F> {
    /// Copies `source`, asking `values` for each edge's `(capacity, factor)`. Gains are refused.
    pub fn new<G>(source: G, values: impl FnMut(G::EdgeRef) -> (F, F)) -> Result<Self, GraphError>
    where
        G: IntoEdgeReferences<EdgeId = E> + NodeIndexable + GraphProp,
    {
        Self::with_gains(source, Gains::Refuse, values)
    }

    /// Like [`new`](Self::new), and says whether factors may exceed 1.
    pub fn with_gains<G>(
        source: G,
        gains: Gains,
        mut values: impl FnMut(G::EdgeRef) -> (F, F),
    ) -> Result<Self, GraphError>
    where
        G: IntoEdgeReferences<EdgeId = E> + NodeIndexable + GraphProp,
    {
        let mut builder = GraphBuilder::new().with_gains(gains);
        builder.ensure_nodes(source.node_bound());
        let node = |id| u32::try_from(source.to_index(id)).or(Err(GraphError::TooLarge));
        let mut edges = Vec::new();
        for edge in source.edge_references() {
            let (from, to) = (node(edge.source())?, node(edge.target())?);
            let (capacity, factor) = values(edge);
            if source.is_directed() {
                builder.add_arc(from, to, capacity, factor)?;
            } else {
                builder.add_edge(from, to, capacity, factor)?;
            }
            edges.push(edge.id());
        }
        let graph = builder.build()?;
        Ok(Self { graph, edges })
    }

    /// The graph to solve on.
    pub fn graph(&self) -> &Graph<F> {
        &self.graph
    }

    /// The ids of a route's edges, in order; `None` if it is not a route of [`graph`](Self::graph).
    pub fn edges(&self, route: &Route<F>) -> Option<Vec<E>> {
        let edge = |hop: &Hop<F>| {
            let is_ours = self.graph.arc(hop.arc.id) == Ok(hop.arc);
            self.edges
                .get(hop.arc.input_index())
                .copied()
                .filter(|_| is_ours)
        };
        route.hops().iter().map(edge).collect()
    }
}

/// For `Graph` and `StableGraph` with their default index type.
impl From<petgraph::graph::NodeIndex> for NodeId {
    fn from(node: petgraph::graph::NodeIndex) -> Self {
        Self::new(node.index() as u32)
    }
}
