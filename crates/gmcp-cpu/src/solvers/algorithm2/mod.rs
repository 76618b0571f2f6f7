//! Algorithm 2 of the paper: the plain search, which needs no preparing.

mod backward;

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real, Route};

use super::walk;
use crate::base::{SolveError, Work, lazily, refuse_gains};
use crate::engine::{Engine, Found, Limits, Reach};
use crate::search::{Dijkstra, Options, QueuedLabels, cutoff, source_label};
use backward::Backward;
#[cfg(feature = "rayon")]
pub(crate) use backward::fewest_arcs;
pub(crate) use backward::least_input;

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
    pub(crate) limits: Limits,
    /// Built by the first question that searches from the target.
    backward: Option<Backward<F>>,
    pub(crate) work: Work,
    /// The query whose labels `frontier` holds, while they can certify its answer.
    pub(crate) solved: Option<(Query<F>, Limits)>,
}

impl<'g, F: Real> Solver<'g, F> {
    /// A solver with the default options.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Self {
        Self::with_options(graph, Options::new())
    }

    /// A solver with the given options.
    pub fn with_options(graph: impl Into<GraphView<'g, F>>, options: Options) -> Self {
        let mut solver = Self::without_buffers(graph.into(), options);
        // If memory is short, the first question tries again and says so.
        let _ = solver.provide_buffers();
        solver
    }

    /// A solver that takes no memory until it is asked.
    pub(crate) fn without_buffers(graph: GraphView<'g, F>, options: Options) -> Self {
        Self {
            graph,
            options,
            frontier: QueuedLabels::empty(),
            limits: Limits::default(),
            backward: None,
            work: Work::default(),
            solved: None,
        }
    }

    /// The route that delivers most, or `None` if nothing can be delivered. See [`solve`].
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        let limits = core::mem::take(&mut self.limits);
        let route = walk::solve(self.graph, self, query, &limits);
        self.limits = limits;
        route
    }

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
        let mut search = Dijkstra::new(self.graph, &mut self.frontier, &self.limits, None)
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
        Reach::new(self.graph, source, supply, &self.frontier.labels)
    }

    /// Proof that the last answer is optimal, or `None` if the last question was not a
    /// [`solve`](Self::solve).
    ///
    /// It is a label per node, such that `d[j] ≥ p·min(u, d[i])` on every arc that was not avoided,
    /// and the target's is the delivery. `gmcp-milp-check` checks it in O(m); if anything is
    /// avoided, give it the graph [with those arcs closed](crate::Graph::with_closed_arcs).
    pub fn certificate(&self) -> Option<Vec<F>> {
        self.certificate_labels().map(Iterator::collect)
    }

    /// The same, for a caller that allocates.
    #[doc(hidden)]
    pub fn certificate_labels(&self) -> Option<impl Iterator<Item = F>> {
        let (query, _) = self.solved.as_ref()?;
        Some(self.frontier.labels.certificate(self.graph, query.target()))
    }

    /// What the last search cost.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Keeps every later answer away from `node`. Nothing starts or ends there either.
    pub fn avoid_node(&mut self, node: impl Into<NodeId>) -> Result<(), SolveError> {
        let node = node.into();
        self.graph.check_node(node)?;
        self.limits.avoid_node(node);
        Ok(())
    }

    /// Keeps every later answer away from `arc`. [`GraphView::arcs_at_input`] finds an arc's id
    /// from its place in the input.
    pub fn avoid_arc(&mut self, arc: ArcId) -> Result<(), SolveError> {
        self.graph.arc(arc)?;
        self.limits.avoid_arc(arc);
        Ok(())
    }

    /// Allows every node and arc again.
    pub fn avoid_nothing(&mut self) {
        self.limits = Limits::default();
    }

    /// Forgets the last question, checks this one, and returns the source's label.
    pub(crate) fn begin(&mut self, query: Query<F>) -> Result<F, SolveError> {
        self.solved = None;
        self.frontier.clear();
        refuse_gains(self.graph, "Algorithm 2")?;
        query.check(self.graph)?;
        self.provide_buffers()?;
        if self.limits.avoids_node(query.source()) {
            return Ok(F::zero());
        }
        Ok(source_label(query.supply()))
    }

    fn provide_buffers(&mut self) -> Result<(), SolveError> {
        let node_count = self.graph.node_count();
        if self.frontier.labels.values().len() < node_count {
            self.frontier = QueuedLabels::try_new(node_count, F::zero(), self.options.heap)?;
        }
        Ok(())
    }
}

impl<F: Real> Engine<F> for Solver<'_, F> {
    fn most(&mut self, query: Query<F>, limits: &Limits) -> Result<Found, SolveError> {
        let supply = self.begin(query)?;
        let (graph, target) = (self.graph, query.target());
        let mut search = Dijkstra::new(graph, &mut self.frontier, limits, Some(target))
            .with_options(self.options);
        if !limits.avoids_node(query.source()) {
            search.seed(query.source(), supply);
        }
        while search.step().is_some() {}
        self.work = search.work;
        self.solved = Some((query, limits.clone()));
        Ok(self.frontier.labels.arcs_to(graph, target)?.into())
    }

    fn least(&mut self, query: Query<F>, amount: F, limits: &Limits) -> Result<Found, SolveError> {
        refuse_gains(self.graph, "the search for the least to send")?;
        query.check(self.graph)?;
        let (graph, labels) = (self.graph, &self.frontier.labels);
        let backward = lazily(&mut self.backward, || {
            Backward::new(graph, self.options.heap)
        })?;
        let question = (query, amount, limits);
        let arcs;
        (arcs, self.work) = match &self.solved {
            // The last forward search bounds what each node can hold, as its certificate does.
            Some((solved, under))
                if solved.source() == query.source()
                    && solved.supply() >= query.supply()
                    && under == limits =>
            {
                let unsettled = cutoff(labels.get(solved.target().get()), graph.max_factor());
                backward.search(graph, question, |node| labels.get(node).greater(unsettled))?
            }
            _ => backward.search(graph, question, |_| F::infinity())?,
        };
        Ok(arcs.into())
    }

    fn shortest_path_tree(
        &mut self,
        from: NodeId,
        supply: F,
    ) -> Result<Option<Reach<'_, F>>, SolveError> {
        self.reach(from, supply).map(Some)
    }

    fn last_work(&self) -> Work {
        self.work
    }
}
