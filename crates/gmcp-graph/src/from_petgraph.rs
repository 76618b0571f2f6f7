use alloc::vec::Vec;

use petgraph::data::DataMap;
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use crate::{Gains, Graph, GraphBuilder, GraphError, Hop, NodeId, Real, Route};

/// A [`Graph`] made from any petgraph graph, which remembers the edges' ids.
///
/// Node `i` here is the node whose `to_index` is `i` there. **A `GraphMap`'s keys are not those
/// numbers, even if they are integers:** look them up with [`node`](Self::node). An undirected edge
/// is an arc each way.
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

    /// The node to query for `key`, which is a `GraphMap`'s key or another graph's node index, in
    /// O(1). `source` is the graph that was copied, unchanged. It is `None` if that has no such
    /// node, or has another size by now.
    ///
    /// ```
    /// use gmcp_graph::{NodeId, PetgraphNetwork};
    ///
    /// let lines = petgraph::graphmap::DiGraphMap::<u32, f64>::from_edges([(1, 0, 0.5)]);
    /// let network = PetgraphNetwork::new(&lines, |(_, _, &factor)| (8.0, factor))?;
    /// assert_eq!(network.node(&lines, 1), Some(NodeId::new(0)));
    /// assert_eq!(network.key(&lines, NodeId::new(0)), Some(1));
    /// assert_eq!(network.node(&lines, 2), None);
    /// # Ok::<(), gmcp_graph::GraphError>(())
    /// ```
    pub fn node<G>(&self, source: &G, key: G::NodeId) -> Option<NodeId>
    where
        G: DataMap<EdgeId = E> + NodeIndexable,
    {
        let is_ours = self.is_sized_as(source) && source.node_weight(key).is_some();
        is_ours.then(|| NodeId::new(source.to_index(key) as u32))
    }

    /// The key of `node` in `source`: the inverse of [`node`](Self::node).
    pub fn key<G>(&self, source: &G, node: NodeId) -> Option<G::NodeId>
    where
        G: DataMap<EdgeId = E> + NodeIndexable,
    {
        let is_ours = self.is_sized_as(source) && node.index() < source.node_bound();
        let key = is_ours.then(|| source.from_index(node.index()))?;
        source.node_weight(key).map(|_| key)
    }

    fn is_sized_as(&self, source: &impl NodeIndexable) -> bool {
        source.node_bound() == self.graph.node_count()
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
