//! Everywhere from one source.

use gmcp_graph::{GraphView, NodeId, Real, Route};

use crate::base::SolveError;
use crate::search::Labels;

/// The best delivery from one source to every node. It borrows the solver's buffers.
#[derive(Clone, Copy, Debug)]
pub struct Reach<'s, F = f64> {
    pub(crate) graph: GraphView<'s, F>,
    pub(crate) labels: &'s Labels<F>,
    pub(crate) source: NodeId,
    pub(crate) supply: F,
}

impl<'s, F: Real> Reach<'s, F> {
    /// Where every route starts.
    pub fn source(&self) -> NodeId {
        self.source
    }

    /// What each node can receive, by node id: 0 if nothing, [`Real::FLOOR`] on underflow.
    pub fn delivered(&self) -> &'s [F] {
        self.labels.values()
    }

    /// The route that achieves the delivery at `target`, in O(log n) per hop. If it
    /// [underflows](Route::underflows), only `solve` tells which such route is best.
    pub fn route(&self, target: impl Into<NodeId>) -> Result<Option<Route<F>>, SolveError> {
        let target = target.into();
        self.graph.check_node(target)?;
        let arcs = self.labels.arcs_to(self.graph, target)?;
        let along = |arcs| Route::along(self.graph, self.source, arcs, self.supply);
        Ok(arcs.map(along).transpose()?)
    }
}
