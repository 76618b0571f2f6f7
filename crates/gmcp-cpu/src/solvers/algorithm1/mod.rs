//! Algorithm 1 of the paper: repeated shortest paths, on any back end that finds them.
//!
//! Each round ignores capacities and finds the most reliable paths from the source's arcs. That
//! overestimates every delivery, so if no capacity limits the path found, it is optimal. Otherwise
//! an arc that a real flow saturates is removed, and an artificial arc from the source brings its
//! head `u·p`. That flow achieves this much, and no flow over the arc can exceed it.

mod back_end;
mod cpu;
mod prefixes;
mod rounds;

use alloc::vec::Vec;
use core::error::Error;

use gmcp_graph::{GraphView, Query, Real, Route};

use super::walk;
use crate::base::{SolveError, Work, collected, refuse_gains};
use crate::engine::{Engine, Found, Limits};
use crate::search::Options;
pub use back_end::{ShortestPaths, Tree};
pub use cpu::CpuPaths;
pub use rounds::Replace;
use rounds::Rounds;

/// Algorithm 1 of the paper, over the shortest-path back end `P`.
///
/// It takes at most m + 1 rounds of one shortest-path search each, and refuses a graph with gains.
/// [`Solver`](crate::Solver) gives the same deliveries in one search.
///
/// ```
/// use gmcp_cpu::{Algorithm1, Graph, Query};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (1, 2, 4.0, 0.75), (0, 2, 2.0, 1.0)])?;
/// let mut solver = Algorithm1::new(&graph);
/// assert_eq!(solver.solve(Query::new(0, 2))?.unwrap().delivered(), 3.0);
/// assert_eq!(solver.rounds(), 2);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Algorithm1<F, P> {
    back_end: P,
    replace: Replace,
    /// The error if memory ran out, which every search then gives.
    state: Result<Rounds<F>, SolveError>,
    rounds: usize,
    is_solved: bool,
}

impl<'g, F: Real> Algorithm1<F, CpuPaths<'g, F>> {
    /// Algorithm 1 on one CPU thread.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Self {
        Self::with_options(graph, Options::new())
    }

    /// Algorithm 1 on one CPU thread, whose searches have the given options.
    pub fn with_options(graph: impl Into<GraphView<'g, F>>, options: Options) -> Self {
        let mut solver = Self::with_back_end(CpuPaths::new(graph.into(), options));
        solver.state = solver.back_end.allocate().and(solver.state);
        solver
    }
}

impl<F: Real, P: ShortestPaths<F>> Algorithm1<F, P> {
    /// Algorithm 1 on the graph of `back_end`.
    pub fn with_back_end(back_end: P) -> Self {
        Self {
            state: Rounds::new(back_end.graph().node_count()),
            back_end,
            replace: Replace::default(),
            rounds: 0,
            is_solved: false,
        }
    }

    /// Chooses which arcs a round replaces.
    #[must_use]
    pub fn with_replacement(self, replace: Replace) -> Self {
        Self { replace, ..self }
    }

    /// The route that delivers most, or `None` if nothing can be delivered.
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, P::Error> {
        self.solve_while(query, |_| true)
    }

    /// Like [`solve`](Self::solve), but gives `go_on` the number of finished rounds before each
    /// new one, and fails with [`SolveError::Interrupted`] when it says no.
    pub fn solve_while(
        &mut self,
        query: Query<F>,
        mut go_on: impl FnMut(usize) -> bool,
    ) -> Result<Option<Route<F>>, P::Error> {
        (self.rounds, self.is_solved) = (0, false);
        refuse_gains(self.back_end.graph(), "Algorithm 1")?;
        query
            .check(self.back_end.graph())
            .map_err(SolveError::from)?;
        let state = self.state.as_mut().map_err(|error| error.clone())?;
        state.begin(&mut self.back_end, query)?;
        loop {
            let rounds = self.rounds;
            if !go_on(rounds) {
                return Err(SolveError::Interrupted { rounds }.into());
            }
            self.rounds += 1;
            if state.run_round(&mut self.back_end, self.replace)? {
                break;
            }
        }
        self.is_solved = true;
        let graph = self.back_end.graph();
        let route = |walk: Result<_, _>| walk::best_route(graph, query, walk?, &Limits::default());
        Ok(state.best_walk().map(route).transpose()?)
    }

    /// The number of shortest-path searches that the last query made.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// Proof that the last answer is optimal, as from
    /// [`Solver::certificate`](crate::Solver::certificate); `None` if there was no answer.
    pub fn certificate(&self) -> Option<Vec<F>> {
        let state = self.state.as_ref().ok().filter(|_| self.is_solved)?;
        Some(state.certificate(self.back_end.graph()))
    }

    /// The back end, for its counters.
    pub fn back_end(&self) -> &P {
        &self.back_end
    }
}

impl<F: Real, P: ShortestPaths<F, Error: Error + 'static>> Engine<F> for Algorithm1<F, P> {
    fn most(&mut self, query: Query<F>, _: &Limits) -> Result<Found, SolveError> {
        let route = self
            .solve(query)
            .map_err(|error| SolveError::of_engine(&error))?;
        Ok(route
            .map(|route| collected(route.arcs()))
            .transpose()?
            .into())
    }

    fn least(&mut self, _: Query<F>, _: F, _: &Limits) -> Result<Found, SolveError> {
        self.rounds = 0;
        Ok(Found::Undecided)
    }

    fn last_work(&self) -> Work {
        let rounds = self.rounds as u64;
        Work {
            rounds,
            ..Work::default()
        }
    }
}
