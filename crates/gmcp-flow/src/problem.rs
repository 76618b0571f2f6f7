use gmcp_graph::{ArcId, GraphView, NodeId, Query};

use crate::FlowError;

/// What to find: the flow that delivers most from the sources to the targets and, of those, one
/// that sends least.
///
/// ```
/// use gmcp_flow::{Graph, Problem};
///
/// let graph = Graph::from_arcs([(0, 2, 10.0, 0.5), (1, 2, 10.0, 0.25), (2, 3, 10.0, 1.0)])?;
/// let plants = Problem::new().with_source(0, 4.0).with_source(1, 100.0);
/// let flow = plants.with_target(2, 1.0).with_target(3, 2.0).solve(&graph)?;
/// assert_eq!((flow.sent(), flow.delivered()), (8.0, 3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub(crate) sources: Vec<(NodeId, f64)>,
    pub(crate) targets: Vec<(NodeId, f64)>,
    pub(crate) delivery: Option<f64>,
    pub(crate) avoided_nodes: Vec<NodeId>,
    pub(crate) avoided_arcs: Vec<ArcId>,
    pub(crate) hand_over: Option<usize>,
}

impl Problem {
    /// A problem with no sources or targets yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// From one source with unlimited supply to one target that takes any amount.
    pub fn between(source: impl Into<NodeId>, target: impl Into<NodeId>) -> Self {
        Query::new(source, target).into()
    }

    /// An empty problem with room for so many sources and targets.
    #[doc(hidden)]
    pub fn with_room(sources: usize, targets: usize) -> Result<Self, FlowError> {
        Ok(Self {
            sources: gmcp_graph::memory::reserved(sources)?,
            targets: gmcp_graph::memory::reserved(targets)?,
            ..Self::default()
        })
    }

    /// Lets `node` send up to `supply`, which may be infinite. The supplies of one node add up.
    #[must_use]
    pub fn with_source(mut self, node: impl Into<NodeId>, supply: f64) -> Self {
        self.sources.push((node.into(), supply));
        self
    }

    /// Lets `node` receive up to `demand`, which may be infinite. The demands of one node add up.
    #[must_use]
    pub fn with_target(mut self, node: impl Into<NodeId>, demand: f64) -> Self {
        self.targets.push((node.into(), demand));
        self
    }

    /// Asks for the least to send so that `amount` arrives in all. If less can, the answer is the
    /// maximum flow, and its status is [`Short`](crate::Status::Short).
    #[must_use]
    pub fn with_delivery(mut self, amount: f64) -> Self {
        self.delivery = Some(amount);
        self
    }

    /// Keeps all flow away from `node`, even if it is a source or a target.
    #[must_use]
    pub fn avoiding_node(mut self, node: impl Into<NodeId>) -> Self {
        self.avoided_nodes.push(node.into());
        self
    }

    /// Keeps all flow off `arc`.
    #[must_use]
    pub fn avoiding_arc(mut self, arc: ArcId) -> Self {
        self.avoided_arcs.push(arc);
        self
    }

    /// For this crate's tests, and no part of its interface: hands over to the simplex after this
    /// much work, and fails where that would have to hand back.
    #[doc(hidden)]
    #[must_use]
    pub fn handing_over_after(mut self, work: usize) -> Self {
        self.hand_over = Some(work);
        self
    }

    pub(crate) fn check(&self, graph: GraphView<'_>) -> Result<(), FlowError> {
        for &(node, supply) in &self.sources {
            Query::new(node, node).with_supply(supply).check(graph)?;
        }
        for &(node, value) in &self.targets {
            graph.check_node(node)?;
            if value.is_nan() || value < 0.0 {
                return Err(FlowError::InvalidDemand { node, value });
            }
        }
        for &node in &self.avoided_nodes {
            graph.check_node(node)?;
        }
        for &arc in &self.avoided_arcs {
            graph.arc(arc)?;
        }
        match self.delivery {
            Some(value) if value.is_nan() || value <= 0.0 => {
                Err(FlowError::InvalidDelivery { value })
            }
            _ => Ok(()),
        }
    }
}

impl From<Query> for Problem {
    fn from(query: Query) -> Self {
        Self::new()
            .with_source(query.source(), query.supply())
            .with_target(query.target(), f64::INFINITY)
    }
}
