use crate::{GraphError, GraphView, NodeId, Real};

/// A question for a solver: from where, to where, and with how much at the source.
///
/// ```
/// let query = gmcp_graph::Query::new(0, 7).with_supply(250.0);
/// assert_eq!(query.supply(), 250.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Query<F = f64> {
    source: NodeId,
    target: NodeId,
    supply: F,
}

impl<F: Real> Query<F> {
    /// From `source` to `target`, with unlimited supply.
    pub fn new(source: impl Into<NodeId>, target: impl Into<NodeId>) -> Self {
        Self {
            source: source.into(),
            target: target.into(),
            supply: F::infinity(),
        }
    }

    /// Limits what the source can send.
    #[must_use]
    pub fn with_supply(self, supply: F) -> Self {
        Self { supply, ..self }
    }

    /// Where the route starts.
    pub fn source(&self) -> NodeId {
        self.source
    }

    /// Where the route ends.
    pub fn target(&self) -> NodeId {
        self.target
    }

    /// The most that the source can send.
    pub fn supply(&self) -> F {
        self.supply
    }

    /// Fails if a node is not in `graph`, or the supply is negative or NaN.
    pub fn check<'g>(&self, graph: impl Into<GraphView<'g, F>>) -> Result<(), GraphError> {
        let graph = graph.into();
        graph.check_node(self.source)?;
        graph.check_node(self.target)?;
        if self.supply >= F::zero() {
            Ok(())
        } else {
            let value = self.supply.widen();
            Err(GraphError::InvalidSupply { value })
        }
    }
}
