use gmcp_graph::{GraphView, Query, Real, Route};

use crate::base::SolveError;
use crate::engine::{Engine, Found, Limits};
use crate::solvers::{Solver, walk};

/// Turns questions into the searches of an engine that decides them all, under given limits. The
/// files beside this one each add their question to it.
pub(crate) struct Asker<'a, F: Real> {
    pub(crate) graph: GraphView<'a, F>,
    pub(crate) engine: &'a mut dyn Engine<F>,
    pub(crate) limits: &'a Limits,
    /// Fails once the caller has cancelled the question.
    pub(crate) check_cancelled: &'a dyn Fn() -> Result<(), SolveError>,
}

impl<F: Real> Asker<'_, F> {
    /// Any route that delivers most.
    pub(crate) fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        (self.check_cancelled)()?;
        walk::solve(self.graph, self.engine, query, self.limits)
    }

    /// The best of the routes that deliver at least `amount`, carrying all that it can.
    pub(super) fn cheapest(
        &mut self,
        query: Query<F>,
        amount: F,
    ) -> Result<Option<Route<F>>, SolveError> {
        (self.check_cancelled)()?;
        let found = match self.engine.least(query, amount, self.limits) {
            Err(cycle @ SolveError::GainCycle { .. }) => {
                self.solve(query)?;
                match self.least_despite_cycles(query, amount) {
                    Err(SolveError::TooMuchWork { .. }) => Err(cycle),
                    found => found,
                }
            }
            found => found,
        };
        found?
            .into_walk()
            .map(|walk| walk::route(self.graph, query, &walk))
            .transpose()
    }

    /// Searches for the least to send under a hop limit that never binds. That makes the search
    /// exact among gain cycles, so a cycle that does not stop `solve` stops no other question.
    pub(super) fn least_despite_cycles(
        &mut self,
        query: Query<F>,
        amount: F,
    ) -> Result<Found, SolveError> {
        let mut simple = self.limits.clone();
        simple.max_hops = Some(self.graph.node_count());
        self.engine.least(query, amount, &simple)
    }

    pub(super) fn under<'b>(&'b mut self, limits: &'b Limits) -> Asker<'b, F> {
        Asker {
            engine: self.engine,
            limits,
            ..*self
        }
    }
}

impl<F: Real> Solver<'_, F> {
    /// Puts a question to this solver alone, and keeps the certificate of its last forward search.
    pub(super) fn ask_with_proof<T>(
        &mut self,
        query: Query<F>,
        question: impl FnOnce(&mut Asker<'_, F>) -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        self.begin(query)?;
        let limits = core::mem::take(&mut self.limits);
        let answer = question(&mut Asker {
            graph: self.graph,
            engine: self,
            limits: &limits,
            check_cancelled: &|| Ok(()),
        });
        self.limits = limits;
        answer
    }

    pub(super) fn ask<T>(
        &mut self,
        query: Query<F>,
        question: impl FnOnce(&mut Asker<'_, F>) -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        let answer = self.ask_with_proof(query, question);
        self.solved = None;
        answer
    }
}
