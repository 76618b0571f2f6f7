use alloc::{boxed::Box, vec::Vec};

use gmcp_graph::{NodeId, Query, Real};

use super::found::Found;
use super::limits::Limits;
use super::pareto_search::Guided;
use super::reach::Reach;
use crate::base::{SolveError, Work, copied};

/// A way to search one graph. Every question is made of these three searches, and an engine leaves
/// undecided those that it cannot do, or cannot vouch for.
///
/// Queries are valid. An engine may ignore the [`Limits`]: an answer that breaks them counts as
/// undecided.
pub trait Engine<F: Real = f64> {
    /// A walk that delivers most.
    fn most(&mut self, query: Query<F>, limits: &Limits) -> Result<Found, SolveError>;

    /// Of the walks that deliver at least `amount`, the most efficient; of those, the shortest.
    fn least(&mut self, query: Query<F>, amount: F, limits: &Limits) -> Result<Found, SolveError> {
        let _ = (query, amount, limits);
        Ok(Found::Undecided)
    }

    /// What the best walk delivers under no limits, if that is positive and much quicker to find
    /// than the walk.
    #[doc(hidden)]
    fn delivery(&mut self, _: Query<F>) -> Option<F> {
        None
    }

    /// The most that each node can receive, under no limits, or `None` if that is undecided.
    fn everywhere(&mut self, source: NodeId, supply: F) -> Result<Option<Vec<F>>, SolveError> {
        let tree = self.shortest_path_tree(source, supply)?;
        Ok(tree.map(|tree| copied(tree.delivered())).transpose()?)
    }

    /// As [`everywhere`](Self::everywhere), from an engine that finds the routes too.
    #[doc(hidden)]
    fn shortest_path_tree(&mut self, _: NodeId, _: F) -> Result<Option<Reach<'_, F>>, SolveError> {
        Ok(None)
    }

    /// A search with a potential for `query`, whose best route delivers `ceiling`, if the engine
    /// has one. Asking again for the same costs nothing.
    #[doc(hidden)]
    fn guided(&mut self, query: Query<F>, ceiling: F) -> Result<Option<Guided<'_, F>>, SolveError> {
        let _ = (query, ceiling);
        Ok(None)
    }

    /// What the last search cost.
    fn last_work(&self) -> Work {
        Work::default()
    }
}

impl<F: Real, E: Engine<F> + ?Sized> Engine<F> for Box<E> {
    fn most(&mut self, query: Query<F>, limits: &Limits) -> Result<Found, SolveError> {
        E::most(self, query, limits)
    }

    fn least(&mut self, query: Query<F>, amount: F, limits: &Limits) -> Result<Found, SolveError> {
        E::least(self, query, amount, limits)
    }

    fn delivery(&mut self, query: Query<F>) -> Option<F> {
        E::delivery(self, query)
    }

    fn everywhere(&mut self, source: NodeId, supply: F) -> Result<Option<Vec<F>>, SolveError> {
        E::everywhere(self, source, supply)
    }

    fn guided(&mut self, query: Query<F>, ceiling: F) -> Result<Option<Guided<'_, F>>, SolveError> {
        E::guided(self, query, ceiling)
    }

    fn last_work(&self) -> Work {
        E::last_work(self)
    }
}
