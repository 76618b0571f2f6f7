//! Every question, in terms of the searches of any [`Engine`].

mod alternatives;
mod classic;
mod curve;
mod deliver;
mod detours;
mod reach;

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Query, Real, Route};

use crate::engine::{Engine, Found, Limits};
use crate::{SolveError, walk};
pub use classic::{most_reliable_path, widest_path};
pub use curve::Segment;
pub use reach::Reach;

/// An engine that decides every search, and the limits under which it is asked.
pub(crate) struct Asking<'a, F: Real> {
    pub(crate) graph: GraphView<'a, F>,
    pub(crate) engine: &'a mut dyn Engine<F>,
    pub(crate) limits: &'a Limits,
}

impl<F: Real> Asking<'_, F> {
    /// Any route that delivers most.
    pub(crate) fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        let walk = walk_of(self.engine.most(query, self.limits)?);
        walk.map(|walk| walk::best_route(self.graph, query, walk, self.limits))
            .transpose()
    }

    /// The best of the routes that deliver at least `amount`, carrying all that it can.
    fn cheapest(&mut self, query: Query<F>, amount: F) -> Result<Option<Route<F>>, SolveError> {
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
        walk_of(found?)
            .map(|walk| walk::route(self.graph, query, &walk))
            .transpose()
    }

    /// A gain cycle that is no obstacle to the most that arrives should cost no other answer.
    fn least_despite_cycles(&mut self, query: Query<F>, amount: F) -> Result<Found, SolveError> {
        let mut simple = self.limits.clone();
        simple.max_hops = Some(self.graph.node_count());
        self.engine.least(query, amount, &simple)
    }

    fn under<'b>(&'b mut self, limits: &'b Limits) -> Asking<'b, F> {
        Asking {
            graph: self.graph,
            engine: self.engine,
            limits,
        }
    }
}

fn walk_of(found: Found) -> Option<Vec<ArcId>> {
    match found {
        Found::Walk(arcs) => Some(arcs),
        Found::Nothing | Found::Undecided => None,
    }
}
