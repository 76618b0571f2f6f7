//! A bidirectional search over ranked arcs: the first step of the index, reported as `"tier"`.
//!
//! | File | Idea |
//! |---|---|
//! | `arcs`, `adjacency` | A good route uses only good arcs, so sort each node's, best first |
//! | `sparsify` | In a dense graph, keep only the best of them |
//! | `bags` | Part of a route is a Pareto label: its efficiency and the most that it delivers |
//! | `bidirectional`, `objective` | Search from both ends, for the most to deliver or the least to send |
//! | `reach` | For all targets, stop reading a row where it cannot matter |
//!
//! Whenever these cannot prove an answer optimal, the plain search gives it.

mod adjacency;
mod arcs;
mod bags;
mod bidirectional;
mod objective;
mod reach;
mod sparsify;

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real, Route};

use crate::base::{SolveError, Work, lazily, refuse_gains};
use crate::engine::{Engine, Found, Limits, Reach, just_below};
use crate::search::{HOPS_WITHIN_TOLERANCE, Options, source_label};
use crate::solvers::{Solver, walk};
pub(crate) use adjacency::RankedGraph;
use bidirectional::SearchSpace;
use objective::{MaxDelivery, MinSend, Objective};
#[cfg(feature = "rayon")]
pub(crate) use {adjacency::Adjacency, sparsify::is_dense};

/// Each node's arcs, ranked for a bidirectional search that is far faster than the plain one. Share
/// it between threads, and give each its own [`solver`](Self::solver).
///
/// Preparing reads the graph once and sorts the arcs that it keeps: all of a sparse graph, and
/// about 200 per node of a dense one, at 48 bytes each in `f64`. With the `rayon` feature it uses
/// all cores.
///
/// ```
/// use gmcp_cpu::{Graph, Prepared, Query};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (1, 2, 4.0, 0.75), (0, 2, 2.0, 1.0)])?;
/// let prepared = Prepared::new(&graph)?;
/// let mut solver = prepared.solver();
/// assert_eq!(solver.solve(Query::new(0, 2))?.unwrap().delivered(), 3.0);
/// assert_eq!(solver.solve(Query::new(0, 1))?.unwrap().delivered(), 5.0);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Prepared<'g, F = f64> {
    graph: GraphView<'g, F>,
    ranked: RankedGraph<F>,
}

impl<'g, F: Real> Prepared<'g, F> {
    /// Prepares a graph without gains.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Result<Self, SolveError> {
        let graph = graph.into();
        refuse_gains(graph, "the prepared search")?;
        let ranked = RankedGraph::new(graph)?;
        Ok(Self { graph, ranked })
    }

    /// A solver with buffers of its own, which its first question takes O(n) to create.
    pub fn solver(&self) -> PreparedSolver<'_, F> {
        PreparedSolver::new(self.graph, &self.ranked)
    }

    /// The bytes that the index takes, beside the graph's.
    pub fn memory_bytes(&self) -> usize {
        self.ranked.memory_bytes()
    }
}

/// Answers questions on a [`Prepared`] graph.
#[derive(Clone, Debug)]
pub struct PreparedSolver<'p, F: Real = f64> {
    ranked: &'p RankedGraph<F>,
    space: Option<SearchSpace<F>>,
    plain: Solver<'p, F>,
    work: Work,
}

impl<'p, F: Real> PreparedSolver<'p, F> {
    pub(crate) fn new(graph: GraphView<'p, F>, ranked: &'p RankedGraph<F>) -> Self {
        let plain = Solver::without_buffers(graph, Options::new());
        Self {
            ranked,
            space: None,
            plain,
            work: Work::default(),
        }
    }

    /// The route that delivers most, or `None` if nothing can be delivered.
    ///
    /// The worst case is a constant times that of [`Solver::solve`]. Of routes that tie up to
    /// rounding the two may pick different ones, whose deliveries differ in the last bits.
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        let (graph, limits) = (self.plain.graph, Limits::default());
        match self.most(query, &limits)? {
            Found::Walk(arcs) => walk::best_route(graph, query, arcs, &limits).map(Some),
            Found::Nothing => Ok(None),
            Found::Undecided => {
                let route = self.plain.solve(query);
                self.work += self.plain.work;
                route
            }
        }
    }

    /// The best delivery to every node, as from [`Solver::reach`].
    pub fn reach(
        &mut self,
        source: impl Into<NodeId>,
        supply: F,
    ) -> Result<Reach<'_, F>, SolveError> {
        let (plain, source) = (&mut self.plain, source.into());
        let label = plain.begin(Query::new(source, source).with_supply(supply))?;
        self.work = reach::search(plain.graph, self.ranked, &mut plain.frontier, source, label);
        Ok(self.plain.reached_from(source, supply))
    }

    /// What the last question cost.
    pub fn work(&self) -> Work {
        self.work
    }

    /// The best walk for `objective`, which needs a supply of at least `amount`.
    fn search(
        &mut self,
        (query, amount, limits): (Query<F>, F, &Limits),
        objective: impl Objective<F>,
        bound: F,
    ) -> Result<Found, SolveError> {
        let graph = self.plain.graph;
        self.work = Work::default();
        let is_enough = source_label(query.supply()) >= amount;
        if !is_enough || query.source() == query.target() {
            return Ok(is_enough.then(Vec::new).into());
        }
        let space = lazily(&mut self.space, || SearchSpace::new(graph.node_count()))?;
        let found;
        (found, self.work) = space.search((graph, self.ranked), (query, limits), objective, bound);
        Ok(found)
    }

    /// Whether `amount` may arrive of clearly less than `walk` takes. The penalty for each arc can
    /// hide such a route if it is far longer, and the search for the most has no penalty.
    fn may_send_less(
        &mut self,
        (query, amount, limits): (Query<F>, F, &Limits),
        walk: &[ArcId],
    ) -> Result<bool, SolveError> {
        let (graph, work) = (self.plain.graph, self.work);
        let need = |need, arc: &ArcId| need / graph.factors()[arc.index()];
        let less = query.with_supply(just_below(walk.iter().rev().fold(amount, need)));
        let found = self.most(less, limits)?;
        self.work += work;
        Ok(match found {
            Found::Walk(arcs) => walk::route(graph, less, &arcs)?.delivered() >= amount,
            other => other == Found::Undecided,
        })
    }
}

impl<F: Real> Engine<F> for PreparedSolver<'_, F> {
    fn most(&mut self, query: Query<F>, limits: &Limits) -> Result<Found, SolveError> {
        query.check(self.plain.graph)?;
        let supply = source_label(query.supply());
        // No route delivers more than the best arc into the target.
        let bound = self.ranked.entering.largest_most(query.target().get());
        self.search((query, F::FLOOR, limits), MaxDelivery { supply }, bound)
    }

    fn least(&mut self, query: Query<F>, amount: F, limits: &Limits) -> Result<Found, SolveError> {
        query.check(self.plain.graph)?;
        let (supply, amount) = (source_label(query.supply()), source_label(amount));
        let objective = MinSend::new(amount, supply, self.plain.graph.node_count());
        let found = self.search((query, amount, limits), objective, F::infinity())?;
        let went_far = |space: &SearchSpace<F>| space.went_beyond(HOPS_WITHIN_TOLERANCE);
        match &found {
            Found::Walk(arcs)
                if self.work.nodes > HOPS_WITHIN_TOLERANCE.into()
                    && self.space.as_ref().is_some_and(went_far)
                    && self.may_send_less((query, amount, limits), arcs)? =>
            {
                Ok(Found::Undecided)
            }
            _ => Ok(found),
        }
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

/// Roughly the nanoseconds that preparing `graph` takes, to weigh against [`Work::cost`].
#[cfg(feature = "rayon")]
pub(crate) fn preparing_cost<F: Real>(graph: GraphView<'_, F>) -> u64 {
    (graph.arc_count() + 60 * sparsify::kept_arcs(graph) + 20 * graph.node_count()) as u64
}
