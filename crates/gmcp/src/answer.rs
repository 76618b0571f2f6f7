use std::borrow::Cow;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use gmcp_cpu::{Query, Route};

use crate::scenario::Scenario;
use crate::{Error, Result, Verdict};

/// A route, or that there is none, with the question that it answers.
///
/// It serialises as its [`Record`](crate::Record). It shares the router's network, and keeps that alive.
#[derive(Clone)]
pub struct Answer {
    pub(crate) scenario: Arc<Scenario>,
    pub(crate) query: Query,
    pub(crate) max_hops: Option<usize>,
    pub(crate) route: Option<Route>,
    pub(crate) rounds: Option<u64>,
    pub(crate) demand: Option<f64>,
    pub(crate) most_deliverable: Option<f64>,
    pub(crate) supplies: Option<RangeInclusive<f64>>,
    pub(crate) verdict: Option<Verdict>,
}

impl Answer {
    pub(crate) fn new(
        scenario: Arc<Scenario>,
        query: Query,
        max_hops: Option<usize>,
        route: Option<Route>,
    ) -> Self {
        Self {
            scenario,
            query,
            max_hops,
            route,
            rounds: None,
            demand: None,
            most_deliverable: None,
            supplies: None,
            verdict: None,
        }
    }

    /// What arrives: 0 if there is no route. See also [`Route::underflows`].
    pub fn delivered(&self) -> f64 {
        self.route().map_or(0.0, Route::delivered)
    }

    /// The least input that achieves the delivery: 0 if there is no route.
    pub fn sent(&self) -> f64 {
        self.route().map_or(0.0, Route::sent)
    }

    /// The product of the factors: 0 if there is no route.
    pub fn efficiency(&self) -> f64 {
        self.route().map_or(0.0, Route::efficiency)
    }

    /// The names of the nodes, from source to target: none if there is no route.
    pub fn path(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let nodes = self.route.iter().flat_map(Route::nodes);
        nodes.map(|node| self.scenario.network.name(node))
    }

    /// The arcs and their flows, or `None` if nothing, or not the amount asked for, can arrive.
    pub fn route(&self) -> Option<&Route> {
        self.route.as_ref()
    }

    /// The source, the target and the supply.
    pub fn query(&self) -> Query {
        self.query
    }

    /// The amount that had to arrive, if that was the question.
    pub fn demand(&self) -> Option<f64> {
        self.demand
    }

    /// If the [`demand`](Self::demand) cannot arrive, the most that can.
    pub fn most_deliverable(&self) -> Option<f64> {
        self.most_deliverable
    }

    /// For a part of a [curve](crate::Router::curve), the supplies for which its route is best.
    pub fn supplies(&self) -> Option<RangeInclusive<f64>> {
        self.supplies.clone()
    }

    /// What the checker says, if [verification](crate::Router::with_verification) was asked for.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// Fails with [`Error::Rejected`] if there is a [verdict](Self::verdict) that is not optimal.
    pub fn require_optimal(&self) -> Result<()> {
        let rejection = self.verdict().filter(|verdict| !verdict.is_optimal());
        rejection.map_or(Ok(()), |verdict| Err(self.rejected(verdict.clone())))
    }

    pub(crate) fn rejected(&self, verdict: Verdict) -> Error {
        let ends = [self.query.source(), self.query.target()];
        let [from, to] = ends.map(|end| self.scenario.network.name(end).into_owned());
        Error::Rejected { from, to, verdict }
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer")
            .field("delivered", &self.delivered())
            .field("sent", &self.sent())
            .field("path", &Vec::from_iter(self.path()))
            .finish_non_exhaustive()
    }
}
