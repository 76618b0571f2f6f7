use std::collections::TryReserveError;

use gmcp_graph::memory::filled;
use gmcp_graph::{GraphError, GraphView, NodeId, Query};

/// Why there is no verdict: the question or the prices are not valid.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Error {
    /// A node or a supply does not fit the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),

    /// An open arc, named by its place in the input, has a factor above 1.
    #[error(
        "a flow needs every factor to be at most 1, and this network has gains: arc {index} has factor {factor}"
    )]
    #[non_exhaustive]
    Gains { index: usize, factor: f64 },

    /// A demand, or the amount to deliver, is negative or NaN.
    #[error("the demand is {value}; a demand is 0 or more")]
    #[non_exhaustive]
    InvalidDemand { value: f64 },

    /// There is not one price per node.
    #[error("there are {found} prices for {expected} nodes")]
    #[non_exhaustive]
    PriceCount { expected: usize, found: usize },

    /// A price is negative, infinite or NaN.
    #[error("node {node} has price {value}; a price is finite and 0 or more")]
    #[non_exhaustive]
    InvalidPrice { node: NodeId, value: f64 },

    /// The allocator refused the checker's arrays.
    #[error("not enough memory to check the flow")]
    OutOfMemory,
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// The linear program of a flow: deliver the most and, of such flows, send the least.
///
/// ```text
/// Σ x out of i − Σ p·x into i  =  sent at i − received at i
/// 0 ≤ x ≤ u      0 ≤ sent ≤ supply      0 ≤ received ≤ demand
/// ```
///
/// To avoid arcs, close them with `Graph::with_closed_arcs`.
#[derive(Clone, Debug)]
pub struct Model<'g> {
    pub(crate) graph: GraphView<'g>,
    /// By node, as are the demands.
    pub(crate) supplies: Vec<f64>,
    pub(crate) demands: Vec<f64>,
    pub(crate) delivery: Option<f64>,
}

impl<'g> Model<'g> {
    /// The model for sources with their supplies and targets with their demands. The amounts may be
    /// infinite, and those of one node add up.
    pub fn new(
        graph: impl Into<GraphView<'g>>,
        sources: impl IntoIterator<Item = (impl Into<NodeId>, f64)>,
        targets: impl IntoIterator<Item = (impl Into<NodeId>, f64)>,
    ) -> Result<Self, Error> {
        let graph = graph.into();
        if graph.has_gains()
            && let Some(arc) = (graph.arcs()).find(|arc| arc.factor() > 1.0 && arc.capacity() > 0.0)
        {
            let (index, factor) = (arc.input_index(), arc.factor());
            return Err(Error::Gains { index, factor });
        }
        let mut supplies = filled(graph.node_count(), 0.0)?;
        for (node, supply) in sources {
            let node = node.into();
            Query::new(node, node).with_supply(supply).check(graph)?;
            supplies[node.index()] += supply;
        }
        let mut demands = filled(graph.node_count(), 0.0)?;
        for (node, demand) in targets {
            let node = node.into();
            graph.check_node(node)?;
            demands[node.index()] += valid_demand(demand)?;
        }
        Ok(Self {
            graph,
            supplies,
            demands,
            delivery: None,
        })
    }

    /// Asks for the least to send so that `amount` arrives in all; or, if less can, for the most.
    pub fn with_delivery(mut self, amount: f64) -> Result<Self, Error> {
        self.delivery = Some(valid_demand(amount)?);
        Ok(self)
    }
}

fn valid_demand(value: f64) -> Result<f64, Error> {
    ((value >= 0.0).then_some(value)).ok_or(Error::InvalidDemand { value })
}
