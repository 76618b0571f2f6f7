//! Everywhere from one source.

use gmcp_graph::{GraphView, NodeId, Query, Real, Route};

use crate::search::{Labels, Search};
use crate::{SolveError, Solver};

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

impl<F: Real> Solver<'_, F> {
    /// The best delivery to every node, when `source` has `supply`. One search: O(m log n).
    ///
    /// ```
    /// use gmcp_cpu::{Graph, Solver};
    ///
    /// let graph = Graph::from_arcs([(0, 1, 8.0, 0.5), (1, 2, 2.0, 0.5), (3, 0, 1.0, 1.0)])?;
    /// let mut solver = Solver::new(&graph);
    /// assert_eq!(solver.reach(0, 10.0)?.delivered(), [10.0, 4.0, 1.0, 0.0]);
    /// # Ok::<(), gmcp_cpu::SolveError>(())
    /// ```
    pub fn reach(
        &mut self,
        source: impl Into<NodeId>,
        supply: F,
    ) -> Result<Reach<'_, F>, SolveError> {
        let source = source.into();
        let label = self.begin(Query::new(source, source).with_supply(supply))?;
        let mut search = Search::new(self.graph, &mut self.frontier, &self.limits, None)
            .with_options(self.options);
        search.seed(source, label);
        // An offer below every label improves nothing. Finding the least takes O(n), so it is
        // looked up only after several times as many arcs.
        let interval = 16 * self.graph.node_count() as u64;
        let mut next_look = interval;
        while search.step().is_some() {
            if search.work.arcs >= next_look {
                next_look = search.work.arcs + interval;
                search.prune_up_to(search.frontier.labels.least());
            }
        }
        self.work = search.work;
        Ok(self.reached_from(source, supply))
    }

    pub(crate) fn reached_from(&self, source: NodeId, supply: F) -> Reach<'_, F> {
        Reach {
            graph: self.graph,
            labels: &self.frontier.labels,
            source,
            supply,
        }
    }
}
