use alloc::{boxed::Box, vec::Vec};
#[cfg(feature = "std")]
use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering};

use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real, Route};

use super::asker::Asker;
use super::curve::Segment;
use crate::base::{SolveError, Work};
use crate::engine::{Engine, Found, Guided, Limits};
use crate::solvers::{HopSearch, reach_within};
#[cfg(feature = "rayon")]
use {
    crate::engine::Reach,
    crate::index::Index,
    crate::solvers::{GainSolver, Solver},
    std::sync::OnceLock,
};

/// Engines for one graph, in order of preference, and the questions that they answer together.
///
/// Each search goes to the first engine that decides it. What none does, such as a route that a hop
/// limit changes, goes to a search by rounds, which is slower and exact on any graph.
pub struct Engines<'g, F: Real = f64> {
    chain: Chain<'g, F>,
    limits: Limits,
    check_cancelled: Box<dyn Fn() -> Result<(), SolveError> + Send>,
}

struct Chain<'g, F: Real> {
    graph: GraphView<'g, F>,
    engines: Vec<Box<dyn Engine<F> + Send + 'g>>,
    last_resort: HopSearch<'g, F>,
    /// What the question has cost so far, and what its last search did.
    work: Work,
    last_work: Work,
}

impl<'g, F: Real> Engines<'g, F> {
    /// No engine yet but the search by rounds.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Self {
        let graph = graph.into();
        let chain = Chain {
            graph,
            engines: Vec::new(),
            last_resort: HopSearch::new(graph),
            work: Work::default(),
            last_work: Work::default(),
        };
        Self {
            chain,
            limits: Limits::default(),
            check_cancelled: Box::new(|| Ok(())),
        }
    }

    /// Adds an engine for the same graph, which is asked after those before it.
    #[must_use]
    pub fn with(mut self, engine: impl Engine<F> + Send + 'g) -> Self {
        self.chain.engines.push(Box::new(engine));
        self
    }

    /// Limits every later route to so many arcs, or lifts the limit.
    pub fn set_max_hops(&mut self, max_hops: Option<usize>) {
        self.limits.max_hops = max_hops;
    }

    /// Makes questions fail with [`SolveError::Cancelled`], between two of their searches, once
    /// `flag` is set. `None` removes the flag.
    #[cfg(feature = "std")]
    pub fn set_cancel_flag(&mut self, flag: Option<Arc<AtomicBool>>) {
        self.check_cancelled = match flag {
            Some(flag) => Box::new(move || match flag.load(Ordering::Relaxed) {
                true => Err(SolveError::Cancelled),
                false => Ok(()),
            }),
            None => Box::new(|| Ok(())),
        };
    }

    /// Any route that delivers most. See [`Solver::solve`](crate::Solver::solve).
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        self.asker(query)?.solve(query)
    }

    /// As [`solve`](Self::solve), with some nodes and arcs out of service. On a hierarchy, calls in
    /// a row with the same query share most of their work.
    #[doc(hidden)]
    pub fn solve_avoiding(
        &mut self,
        query: Query<F>,
        nodes: &[NodeId],
        arcs: &[ArcId],
    ) -> Result<Option<Route<F>>, SolveError> {
        let (graph, mut limits) = (self.chain.graph, self.limits.clone());
        let mut asker = self.asker(query)?;
        for &node in nodes {
            graph.check_node(node)?;
            limits.avoid_node(node);
        }
        for &arc in arcs {
            limits.avoid_arc(graph.arc(arc)?.id());
        }
        if limits.avoids_node(query.source()) || limits.avoids_node(query.target()) {
            return Ok(None);
        }
        asker.under(&limits).solve(query)
    }

    /// The best route by the rule for ties. See
    /// [`Solver::solve_cheapest`](crate::Solver::solve_cheapest).
    pub fn solve_cheapest(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        self.asker(query)?.solve_cheapest(query)
    }

    /// The least to send. See [`Solver::deliver`](crate::Solver::deliver).
    pub fn deliver(&mut self, query: Query<F>, demand: F) -> Result<Option<Route<F>>, SolveError> {
        self.asker(query)?.deliver(query, demand)
    }

    /// The best routes. See [`Solver::routes`](crate::Solver::routes).
    pub fn routes(&mut self, query: Query<F>, count: usize) -> Result<Vec<Route<F>>, SolveError> {
        self.asker(query)?.routes(query, count)
    }

    /// The best route for each supply. See [`Solver::curve`](crate::Solver::curve).
    pub fn curve(&mut self, query: Query<F>) -> Result<Vec<Segment<F>>, SolveError> {
        self.asker(query)?.curve(query)
    }

    /// The most that each node can receive, by node id.
    pub fn reach(&mut self, source: impl Into<NodeId>, supply: F) -> Result<Vec<F>, SolveError> {
        let source = source.into();
        self.asker(Query::new(source, source).with_supply(supply))?;
        let chain = &mut self.chain;
        let delivered = match self.limits.max_hops {
            None => chain.everywhere(source, supply)?,
            // Under a hop limit, a gain cycle is no error.
            Some(max_hops) => reach_within(chain.graph, (source, supply), max_hops, &mut || {
                chain.everywhere(source, supply).ok()?
            })?,
        };
        delivered.map_or_else(|| chain.last_resort.reach(source, supply, &self.limits), Ok)
    }

    /// What the engines spent on the last question.
    pub fn work(&self) -> Work {
        self.chain.work
    }

    fn asker(&mut self, query: Query<F>) -> Result<Asker<'_, F>, SolveError> {
        self.chain.work = Work::default();
        (self.check_cancelled)()?;
        query.check(self.chain.graph)?;
        Ok(Asker {
            graph: self.chain.graph,
            engine: &mut self.chain,
            limits: &self.limits,
            check_cancelled: &self.check_cancelled,
        })
    }
}

#[cfg(feature = "rayon")]
impl<'g, F: Real> Engines<'g, F> {
    /// The default choice: the index as far as it is built, and behind it a solver that needs none.
    #[doc(hidden)]
    pub fn fastest(graph: GraphView<'g, F>, index: &'g Index) -> Self {
        let mut engines = Self::new(graph);
        engines.chain.engines.extend(index.engine_in(graph));
        match graph.has_gains() {
            true => engines.with(GainSolver::new(graph)),
            false => engines.with(Solver::new(graph)),
        }
    }

    pub(super) fn graph(&self) -> GraphView<'g, F> {
        self.chain.graph
    }

    /// For a question that is made of several others.
    pub(super) fn set_work(&mut self, work: Work) {
        self.chain.work = work;
    }

    /// What `keep` makes of a search to all targets, with no hop limit.
    pub(super) fn with_reach<T>(
        &mut self,
        source: NodeId,
        supply: F,
        keep: impl FnOnce(Reach<'_, F>) -> T,
    ) -> Result<T, SolveError> {
        let graph = self.chain.graph;
        for engine in self.chain.engines.iter_mut().map(Box::as_mut) {
            let kept = if let Some(reach) = engine.shortest_path_tree(source, supply)? {
                keep(reach)
            } else if let Some(delivered) = engine.everywhere(source, supply)? {
                keep(Reach::without_tree(
                    graph,
                    (source, supply),
                    &delivered,
                    &OnceLock::new(),
                ))
            } else {
                continue;
            };
            self.chain.work = engine.last_work();
            return Ok(kept);
        }
        Solver::new(graph).reach(source, supply).map(keep)
    }
}

impl<F: Real> core::fmt::Debug for Engines<'_, F> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Engines").finish_non_exhaustive()
    }
}

impl<F: Real> Chain<'_, F> {
    fn decide(
        &mut self,
        limits: &Limits,
        search: impl Fn(&mut dyn Engine<F>) -> Result<Found, SolveError>,
    ) -> Result<Found, SolveError> {
        let heads = self.graph.heads();
        let is_allowed = |&arc: &ArcId| {
            let head = heads.get(arc.index());
            head.is_some_and(|&head| limits.allows(arc, head))
        };
        let count = self.engines.len();
        self.last_work = Work::default();
        for (place, engine) in (1..).zip(&mut self.engines) {
            let found = match search(engine.as_mut()) {
                // The next engine may need less memory, or have its buffers already.
                Err(SolveError::OutOfMemory) if place < count => continue,
                found => found?,
            };
            self.last_work += engine.last_work();
            self.work += engine.last_work();
            match found {
                // The other engines ignore hop limits too, so go straight to the search by rounds.
                Found::Walk(arcs) if !limits.allows_hops(arcs.len()) => break,
                Found::Walk(arcs) if limits.avoids_anything() && !arcs.iter().all(is_allowed) => {}
                Found::Undecided => {}
                decided => return Ok(decided),
            }
        }
        let found = search(&mut self.last_resort);
        self.work += self.last_resort.last_work();
        found
    }
}

impl<F: Real> Engine<F> for Chain<'_, F> {
    fn most(&mut self, query: Query<F>, limits: &Limits) -> Result<Found, SolveError> {
        self.decide(limits, |engine| engine.most(query, limits))
    }

    fn least(&mut self, query: Query<F>, amount: F, limits: &Limits) -> Result<Found, SolveError> {
        self.decide(limits, |engine| engine.least(query, amount, limits))
    }

    fn delivery(&mut self, query: Query<F>) -> Option<F> {
        let first = self.engines.first_mut()?;
        let delivered = first.delivery(query)?;
        self.work += first.last_work();
        Some(delivered)
    }

    fn everywhere(&mut self, source: NodeId, supply: F) -> Result<Option<Vec<F>>, SolveError> {
        for engine in &mut self.engines {
            let delivered = engine.everywhere(source, supply)?;
            self.work += engine.last_work();
            if delivered.is_some() {
                return Ok(delivered);
            }
        }
        Ok(None)
    }

    fn guided(&mut self, query: Query<F>, ceiling: F) -> Result<Option<Guided<'_, F>>, SolveError> {
        let mut engines = self.engines.iter_mut();
        // If memory is short, the searches go without.
        Ok(engines.find_map(|engine| engine.guided(query, ceiling).ok()?))
    }

    fn last_work(&self) -> Work {
        self.last_work
    }
}
