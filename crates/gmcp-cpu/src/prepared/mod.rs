//! A network prepared for many questions.
//!
//! | File | Idea |
//! |---|---|
//! | `tier` | A good route uses only good arcs, so keep just those, ranked by `u·p` |
//! | `suffixes` | The end of a route is a pair: its efficiency and the most that it delivers |
//! | `meet` | Search from both ends |
//! | `reach` | For all targets, stop reading a row where it cannot matter |
//!
//! Whenever these cannot vouch for an answer, the plain search gives it.

mod meet;
mod reach;
mod suffixes;
mod tier;

use gmcp_graph::{GraphView, NodeId, Query, Real, Route};

use crate::error::refuse_gains;
use crate::{Reach, SolveError, Solver, Work, walk};
use meet::{Meet, Outcome};
use tier::Tier;

/// An index that makes queries on one graph far faster. Share it between threads, and give each
/// its own [`solver`](Self::solver).
///
/// Preparing reads the graph once and sorts the arcs that it keeps: all of a sparse graph, and
/// about 200 per node of a dense one, at 48 bytes each in `f64`.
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
    tier: Tier<F>,
}

impl<'g, F: Real> Prepared<'g, F> {
    /// Prepares a graph without gains.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Result<Self, SolveError> {
        let graph = graph.into();
        refuse_gains(graph, "the prepared search")?;
        let tier = Tier::new(graph, tier::ARCS_PER_NODE);
        Ok(Self { graph, tier })
    }

    /// A solver with buffers of its own, which take O(n) to create.
    pub fn solver(&self) -> PreparedSolver<'_, F> {
        PreparedSolver {
            tier: &self.tier,
            meet: Meet::new(self.graph.node_count()),
            plain: Solver::new(self.graph),
            work: Work::default(),
        }
    }

    /// The bytes that the index takes, beside the graph's.
    pub fn memory_bytes(&self) -> usize {
        self.tier.memory_bytes()
    }
}

/// Answers questions on a [`Prepared`] graph.
#[derive(Clone, Debug)]
pub struct PreparedSolver<'p, F: Real = f64> {
    tier: &'p Tier<F>,
    meet: Meet<F>,
    plain: Solver<'p, F>,
    work: Work,
}

impl<F: Real> PreparedSolver<'_, F> {
    /// The route that delivers most, or `None` if nothing can be delivered.
    ///
    /// The worst case is a constant times that of [`Solver::solve`]. Of routes that tie up to
    /// rounding the two may pick different ones, whose deliveries differ in the last bits.
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        let graph = self.plain.graph;
        query.check(graph)?;
        let outcome = self.meet.search(self.tier, query, graph.max_factor());
        self.work = self.meet.work();
        match outcome {
            Outcome::Found(arcs) => {
                walk::best_route(graph, query, arcs, &self.plain.avoided).map(Some)
            }
            Outcome::Nothing => Ok(None),
            Outcome::Undecided => {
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
        let source = source.into();
        let label = self
            .plain
            .begin(Query::new(source, source).with_supply(supply))?;
        self.work = Work::default();
        if !reach::search(
            self.tier,
            &mut self.plain.frontier,
            source,
            label,
            &mut self.work,
        ) {
            self.plain.reach(source, supply)?;
            self.work += self.plain.work;
        }
        Ok(self.plain.reached_from(source, supply))
    }

    /// What the last question cost.
    pub fn work(&self) -> Work {
        self.work
    }
}

/// Roughly the nanoseconds that preparing `graph` takes, to weigh against a search's.
#[cfg(feature = "rayon")]
pub(crate) fn preparing_cost<F: Real>(graph: GraphView<'_, F>) -> u64 {
    let kept = tier::expected_size(graph, tier::ARCS_PER_NODE);
    (graph.arc_count() + 60 * kept + 20 * graph.node_count()) as u64
}

/// Whether the tier leaves arcs out, which is what speeds up a search for all targets.
#[cfg(feature = "rayon")]
pub(crate) fn is_dense<F: Real>(graph: GraphView<'_, F>) -> bool {
    tier::expected_size(graph, tier::ARCS_PER_NODE) < graph.arc_count()
}
