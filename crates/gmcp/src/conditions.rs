//! The conditions under which a router answers.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::pool::Pool;
use crate::scenario::{Revalued, Scenario};
use crate::{CancelToken, Method, Node, Result, Router};

/// Conditions that cost nothing, and keep the index.
impl Router {
    /// Limits what a source can send.
    #[must_use]
    pub fn with_supply(mut self, supply: f64) -> Self {
        self.supply = Some(supply);
        self
    }

    /// What a source can send. Unless it was given, it is 1 for a network without capacities, and
    /// otherwise unlimited.
    pub fn supply(&self) -> f64 {
        self.supply.unwrap_or(self.pool.scenario.default_supply)
    }

    /// The most arcs that a route may have, if there is a limit.
    pub fn max_hops(&self) -> Option<usize> {
        self.max_hops
    }

    /// Allows only routes of at most so many arcs. That also gives a network with gain cycles an
    /// exact answer, unless the search runs out of its budget.
    #[must_use]
    pub fn with_max_hops(mut self, max_hops: usize) -> Self {
        self.max_hops = Some(max_hops);
        self
    }

    /// Lets hub labels take so many `bytes`, building included, in place of 512 MB. Tables, large
    /// batches and many routes build them on small-world networks, and do without if they do not
    /// fit.
    #[must_use]
    pub fn with_label_memory(self, bytes: usize) -> Self {
        Self {
            label_memory: bytes,
            ..self
        }
    }

    /// Has the independent checker give each [`Answer`](crate::Answer) a
    /// [verdict](crate::Answer::verdict). That takes a few plain searches each.
    /// [`routes`](Self::routes), [`curve`](Self::curve), [`batch`](Self::batch),
    /// [`matrix`](Self::matrix) and [`outages`](Self::outages) fail if it rejects their result.
    #[must_use]
    pub fn with_verification(mut self) -> Self {
        self.verifies = true;
        self
    }

    /// Makes questions fail with [`Error::Cancelled`](crate::Error::Cancelled) once `token` is
    /// cancelled. One that is under way ends after the search, proof or step of the index that it is
    /// in. Other clones of the router, and the index, are unharmed.
    #[must_use]
    pub fn with_cancellation(mut self, token: CancelToken) -> Self {
        self.cancel = Some(token);
        self
    }
}

/// Conditions that change the graph, in O(m): in place if no clone or answer holds it, and otherwise
/// in a copy. An arc is named by its 0-based place in the input, which both directions of an
/// undirected link share.
///
/// The index is built again when that pays, and a hierarchy then reuses its order of the nodes. If
/// no value rose, the old hierarchy goes on answering in the meantime.
impl Router {
    /// Keeps routes away from these nodes. Nothing starts or ends there either.
    pub fn avoiding_nodes(self, nodes: impl IntoIterator<Item: Node>) -> Result<Self> {
        let nodes = nodes.into_iter().map(|node| node.id_in(self.network()));
        let nodes = nodes.collect::<Result<Vec<_>>>()?;
        self.changed_if(!nodes.is_empty(), |mut scenario| {
            scenario.avoided_nodes.extend(nodes);
            scenario.revalued(&unchanged)
        })
    }

    /// Keeps routes away from these arcs.
    pub fn avoiding_arcs(self, arcs: impl IntoIterator<Item = usize>) -> Result<Self> {
        let arcs = Vec::from_iter(arcs);
        self.pool.scenario.check_arcs(arcs.iter().copied())?;
        self.changed_if(!arcs.is_empty(), |mut scenario| {
            scenario.avoided_arcs.extend(arcs);
            scenario.revalued(&unchanged)
        })
    }

    /// Gives these arcs new capacities.
    pub fn with_capacities(
        self,
        capacities: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<Self> {
        self.replacing(capacities, |new, _, factor| (new, factor))
    }

    /// Gives these arcs new factors. They may exceed 1 only if some factor does already.
    pub fn with_factors(self, factors: impl IntoIterator<Item = (usize, f64)>) -> Result<Self> {
        self.replacing(factors, |new, capacity, _| (capacity, new))
    }

    /// Makes every factor 1, unless it is 0: the best route is the widest.
    pub fn without_losses(self) -> Result<Self> {
        self.changed_if(true, |scenario| {
            scenario.revalued(&|_, capacity, factor| (capacity, factor.min(1.0).ceil()))
        })
    }

    /// Makes every capacity unlimited, unless it is 0: the best route is the most reliable. The
    /// supply is then 1 unless it is given.
    pub fn without_capacities(self) -> Result<Self> {
        self.changed_if(true, |mut scenario| {
            scenario.default_supply = 1.0;
            scenario.revalued(&|_, capacity, factor| {
                (if capacity > 0.0 { f64::INFINITY } else { 0.0 }, factor)
            })
        })
    }

    /// Lets a capacity limit what enters its arc even if the factor exceeds 1, as when an exchange
    /// limits what it takes in. By default such a capacity limits what arrives.
    pub fn with_capacity_at_entry(self) -> Result<Self> {
        let has_gains = self.graph().has_gains();
        self.changed_if(has_gains, |mut scenario| {
            scenario.limit_entries()?;
            scenario.revalued(&unchanged)
        })
    }

    /// Chooses how to search. This does not change the graph.
    pub fn with_method(self, method: Method) -> Result<Self> {
        let pool = Pool::new(self.pool.scenario.clone(), method, self.pool.index())?;
        Ok(Self {
            pool: Arc::new(pool),
            ..self
        })
    }

    fn replacing(
        self,
        values: impl IntoIterator<Item = (usize, f64)>,
        replace: impl Fn(f64, f64, f64) -> (f64, f64),
    ) -> Result<Self> {
        let values = BTreeMap::from_iter(values);
        self.pool.scenario.check_arcs(values.keys().copied())?;
        self.changed_if(!values.is_empty(), |scenario| {
            scenario.revalued(&|index, capacity, factor| match values.get(&index) {
                Some(&new) => replace(new, capacity, factor),
                None => (capacity, factor),
            })
        })
    }

    fn changed_if(
        self,
        is_change: bool,
        change: impl FnOnce(Scenario) -> Result<Revalued>,
    ) -> Result<Self> {
        if !is_change {
            return Ok(self);
        }
        let (scenario, method) = (self.pool.scenario.clone(), self.pool.method);
        let index = self.pool.index();
        // Unless something else holds the scenario, it can now be changed without a copy.
        drop(self.pool);
        let Revalued { scenario, lowered } = change(Scenario::owned(scenario)?)?;
        let index = lowered.map_or_else(
            || index.for_new_values(),
            |arcs| index.for_lower_values(arcs),
        );
        Ok(Self {
            pool: Arc::new(Pool::new(Arc::new(scenario), method, index)?),
            ..self
        })
    }
}

fn unchanged(_: usize, capacity: f64, factor: f64) -> (f64, f64) {
    (capacity, factor)
}
