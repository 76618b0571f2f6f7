//! Proves a generalized maximum flow optimal from node prices, and exports its linear program.
//!
//! ```
//! use gmcp_milp_check::flow::{Claim, Model, Verdict};
//! use gmcp_milp_check::{ClaimedHop, Graph};
//!
//! let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 4.0, 0.75)])?;
//! let model = Model::new(&graph, [(0, f64::INFINITY)], [(1, f64::INFINITY)])?;
//! let claim = Claim::new(14.0, 8.0)
//!     .with_terminals([(0, 14.0)], [(1, 8.0)])
//!     .with_arcs([ClaimedHop::new(0, 0, 1, 10.0, 5.0), ClaimedHop::new(1, 0, 1, 4.0, 3.0)]);
//! assert_eq!(model.check(&claim, &[0.0, 1.0], &[0.5, 1.0])?, Verdict::Optimal);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod claim;
mod export;
mod fault;
mod feasibility;
mod paths;
mod proof;

use std::collections::TryReserveError;

use gmcp_graph::{GraphError, GraphView, NodeId, Query};

pub use claim::Claim;
pub use fault::Fault;
pub use proof::Verdict;

/// Why there is no verdict: the question is not valid, or the prices are no prices.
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
    graph: GraphView<'g>,
    /// By node, as are the demands.
    supplies: Vec<f64>,
    demands: Vec<f64>,
    delivery: Option<f64>,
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
        let mut supplies = zeros(graph.node_count())?;
        for (node, supply) in sources {
            let node = node.into();
            Query::new(node, node).with_supply(supply).check(graph)?;
            supplies[node.index()] += supply;
        }
        let mut demands = zeros(graph.node_count())?;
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

fn zeros<T: Clone + Default>(count: usize) -> Result<Vec<T>, TryReserveError> {
    let mut items = Vec::new();
    items.try_reserve_exact(count)?;
    items.resize(count, T::default());
    Ok(items)
}
