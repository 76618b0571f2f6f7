use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real, Route};

use crate::avoided::Avoided;
use crate::error::refuse_gains;
use crate::questions::Backward;
use crate::search::{QueuedLabels, Search, source_label};
use crate::{Options, SolveError, Work, walk};

/// The route that delivers most, or `None` if nothing can be delivered.
///
/// This is Algorithm 2 of the paper, in O(m log n). To ask again, keep a [`Solver`]. Several routes
/// often deliver the same; [`Solver::solve_cheapest`] picks the one that sends least.
///
/// ```
/// use gmcp_cpu::{Graph, Query, solve};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 2.0, 1.0)])?;
/// assert_eq!(solve(&graph, Query::new(0, 1))?.unwrap().delivered(), 5.0);
/// assert_eq!(solve(&graph, Query::new(0, 1).with_supply(3.0))?.unwrap().delivered(), 2.0);
/// assert_eq!(solve(&graph, Query::new(1, 0))?, None);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
pub fn solve<'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    query: Query<F>,
) -> Result<Option<Route<F>>, SolveError> {
    Solver::new(graph).solve(query)
}

/// Algorithm 2 of the paper, with its buffers kept from one question to the next.
///
/// Creating one takes O(n). After that a query allocates only its answer, and touches only the
/// nodes that it reaches. It refuses a graph with gains.
///
/// ```
/// use gmcp_cpu::{Graph, Query, Solver};
///
/// let graph = Graph::from_arcs([(0, 1, 8.0, 0.5), (1, 2, 8.0, 0.5), (0, 2, 1.0, 1.0)])?;
/// let mut solver = Solver::new(&graph);
/// assert_eq!(solver.solve(Query::new(0, 2))?.unwrap().delivered(), 2.0);
/// solver.avoid_node(1)?;
/// assert_eq!(solver.solve(Query::new(0, 2))?.unwrap().delivered(), 1.0);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver<'g, F: Real = f64> {
    pub(crate) graph: GraphView<'g, F>,
    pub(crate) options: Options,
    pub(crate) frontier: QueuedLabels<F>,
    pub(crate) avoided: Avoided,
    /// Built by the first question that searches from the target.
    pub(crate) backward: Option<Backward<F>>,
    pub(crate) work: Work,
    /// The target of the last question, if `frontier` can certify its answer.
    solved_for: Option<NodeId>,
}

impl<'g, F: Real> Solver<'g, F> {
    /// A solver with the default options.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Self {
        Self::with_options(graph, Options::new())
    }

    /// A solver with the given options.
    pub fn with_options(graph: impl Into<GraphView<'g, F>>, options: Options) -> Self {
        let graph = graph.into();
        Self {
            graph,
            options,
            frontier: QueuedLabels::new(graph.node_count(), F::zero(), options.heap),
            avoided: Avoided::default(),
            backward: None,
            work: Work::default(),
            solved_for: None,
        }
    }

    /// The route that delivers most, or `None` if nothing can be delivered. See [`solve`].
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        let supply = self.begin(query)?;
        let (graph, target) = (self.graph, query.target());
        let mut search = Search::new(graph, &mut self.frontier, &self.avoided, Some(target))
            .with_options(self.options);
        search.seed(query.source(), supply);
        while search.step().is_some() {}
        self.work = search.work;
        self.solved_for = Some(target);
        let arcs = self.frontier.labels.arcs_to(graph, target)?;
        arcs.map(|arcs| walk::best_route(graph, query, arcs, &self.avoided))
            .transpose()
    }

    /// Proof that the last answer is optimal, or `None` if the last question was not a
    /// [`solve`](Self::solve).
    ///
    /// It is a label per node, such that `d[j] ≥ p·min(u, d[i])` on every arc that was not avoided,
    /// and the target's is the delivery. `gmcp-milp-check` checks it in O(m); if anything is
    /// avoided, give it the graph [with those arcs closed](crate::Graph::with_closed_arcs).
    pub fn certificate(&self) -> Option<Vec<F>> {
        let labels = &self.frontier.labels;
        Some(labels.certificate(self.graph, self.solved_for?))
    }

    /// What the last search cost.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Keeps every later answer away from `node`. Nothing starts or ends there either.
    pub fn avoid_node(&mut self, node: impl Into<NodeId>) -> Result<(), SolveError> {
        let node = node.into();
        self.graph.check_node(node)?;
        self.avoided.add_node(node);
        Ok(())
    }

    /// Keeps every later answer away from `arc`. [`GraphView::arcs_at_input`] finds an arc's id
    /// from its place in the input.
    pub fn avoid_arc(&mut self, arc: ArcId) -> Result<(), SolveError> {
        self.graph.arc(arc)?;
        self.avoided.add_arc(arc);
        Ok(())
    }

    /// Allows every node and arc again.
    pub fn avoid_nothing(&mut self) {
        self.avoided = Avoided::default();
    }

    /// Forgets the last question, checks this one, and returns the source's label.
    pub(crate) fn begin(&mut self, query: Query<F>) -> Result<F, SolveError> {
        self.forget();
        refuse_gains(self.graph, "Algorithm 2")?;
        query.check(self.graph)?;
        if self.avoided.has_node(query.source()) {
            return Ok(F::zero());
        }
        Ok(source_label(query.supply()))
    }

    pub(crate) fn forget(&mut self) {
        self.solved_for = None;
        self.frontier.clear();
    }
}
