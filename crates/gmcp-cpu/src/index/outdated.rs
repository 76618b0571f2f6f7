//! An index that was built before some arcs' values fell.
//!
//! No route has become better. So if the best route of old uses none of those arcs, it is the best
//! still; and if there was none, there is none.

use gmcp_graph::Query;

use crate::base::{SolveError, Work};
use crate::engine::{Engine, Found, Limits};

pub(super) struct Outdated<'a, E> {
    pub(super) engine: E,
    /// The arcs whose values fell, as the arcs that these limits avoid.
    pub(super) lowered: &'a Limits,
}

impl<E> Outdated<'_, E> {
    fn if_unaffected(&self, found: Found) -> Found {
        match found {
            Found::Walk(arcs) if arcs.iter().any(|&arc| self.lowered.avoids_arc(arc)) => {
                Found::Undecided
            }
            unaffected => unaffected,
        }
    }
}

impl<E: Engine> Engine for Outdated<'_, E> {
    fn most(&mut self, query: Query, limits: &Limits) -> Result<Found, SolveError> {
        let found = self.engine.most(query, limits)?;
        Ok(self.if_unaffected(found))
    }

    fn least(&mut self, query: Query, amount: f64, limits: &Limits) -> Result<Found, SolveError> {
        let found = self.engine.least(query, amount, limits)?;
        Ok(self.if_unaffected(found))
    }

    fn last_work(&self) -> Work {
        self.engine.last_work()
    }
}
