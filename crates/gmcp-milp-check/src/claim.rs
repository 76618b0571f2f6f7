use std::collections::TryReserveError;

use gmcp_graph::memory::{copied, reserve};
use gmcp_graph::{Hop, NodeId, Query, Real, Route};

use crate::Place;
use crate::arithmetic::Tolerance;

/// An answer from an untrusted source, to be judged by [`check`](crate::check).
///
/// It says that a route delivers the most possible or, [with a demand](Self::with_demand), that it
/// meets the demand with the least sent. Without a path and hops it says that no route does.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim<F = f64> {
    pub(crate) query: Query<F>,
    pub(crate) demand: Option<F>,
    pub(crate) path: Vec<NodeId>,
    pub(crate) hops: Vec<ClaimedHop<F>>,
    pub(crate) sent: F,
    pub(crate) delivered: F,
    pub(crate) efficiency: Option<F>,
}

impl<F: Real> Claim<F> {
    /// The claim that `query` has no route: no path, no hops, and nothing sent or delivered.
    pub fn new(query: Query<F>) -> Self {
        Self {
            query,
            demand: None,
            path: Vec::new(),
            hops: Vec::new(),
            sent: F::zero(),
            delivered: F::zero(),
            efficiency: None,
        }
    }

    /// Everything that a solver's answer to `query` states.
    pub fn from_route(query: Query<F>, route: Option<&Route<F>>) -> Self {
        Self::new(query).stating(route)
    }

    /// [`from_route`](Self::from_route), but running out of memory is an error.
    #[doc(hidden)]
    pub fn try_from_route(
        query: Query<F>,
        route: Option<&Route<F>>,
    ) -> Result<Self, TryReserveError> {
        let mut claim = Self::new(query);
        if let Some(route) = route {
            reserve(&mut claim.path, route.hops().len() + 1)?;
            reserve(&mut claim.hops, route.hops().len())?;
        }
        Ok(claim.stating(route))
    }

    /// `clone`, but running out of memory is an error.
    #[doc(hidden)]
    pub fn try_clone(&self) -> Result<Self, TryReserveError> {
        let (path, hops) = (copied(&self.path)?, copied(&self.hops)?);
        Ok(Self {
            path,
            hops,
            ..*self
        })
    }

    fn stating(mut self, route: Option<&Route<F>>) -> Self {
        let Some(route) = route else { return self };
        self.path.extend(route.nodes());
        (self.hops).extend(route.hops().iter().map(ClaimedHop::from_hop));
        self.with_sent(route.sent())
            .with_delivered(route.delivered())
            .with_efficiency(route.efficiency())
    }

    /// Makes this an answer to "what is the least to send so that `demand` arrives?".
    #[must_use]
    pub fn with_demand(mut self, demand: F) -> Self {
        self.demand = Some(demand);
        self
    }

    /// States the route's nodes, from source to target.
    #[must_use]
    pub fn with_path(mut self, nodes: impl IntoIterator<Item = impl Into<NodeId>>) -> Self {
        self.path = nodes.into_iter().map(Into::into).collect();
        self
    }

    /// States the route's arcs and their flows, from source to target.
    #[must_use]
    pub fn with_hops(mut self, hops: impl IntoIterator<Item = ClaimedHop<F>>) -> Self {
        self.hops = hops.into_iter().collect();
        self
    }

    /// States what the source sends.
    #[must_use]
    pub fn with_sent(self, sent: F) -> Self {
        Self { sent, ..self }
    }

    /// States what the target receives.
    #[must_use]
    pub fn with_delivered(self, delivered: F) -> Self {
        Self { delivered, ..self }
    }

    /// States the product of the route's factors. It is ignored if there is no route.
    #[must_use]
    pub fn with_efficiency(mut self, efficiency: F) -> Self {
        self.efficiency = Some(efficiency);
        self
    }

    /// The query whose certificate [`check`](crate::check) needs.
    ///
    /// It is the claim's own, unless a route is to meet a demand. The supply is then just below
    /// what that route sends: 1e-9 of it, or more where rounding in `F` could hide so little.
    pub fn certificate_query(&self) -> Query<F> {
        if self.demand.is_some() && self.has_route() && self.sent >= F::zero() {
            let less = Tolerance::of_least_sent(self.hops.len()).least(self.sent);
            // A share of infinity is still infinite, so take the largest finite number instead.
            let less = less.lesser(F::max_value()).greater(F::zero());
            self.query.with_supply(less.lesser(self.query.supply()))
        } else {
            self.query
        }
    }

    pub(crate) fn has_route(&self) -> bool {
        !(self.path.is_empty() && self.hops.is_empty())
    }
}

/// One arc of a [`Claim`], with its flow. What is not stated is not checked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClaimedHop<F = f64> {
    pub(crate) index: usize,
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) flow_in: F,
    pub(crate) flow_out: F,
    pub(crate) capacity: Option<F>,
    pub(crate) factor: Option<F>,
    pub(crate) saturated: Option<bool>,
}

impl<F: Real> ClaimedHop<F> {
    /// A hop over the arc at `index` in the input, with what enters it and what arrives.
    pub fn new(
        index: usize,
        from: impl Into<NodeId>,
        to: impl Into<NodeId>,
        flow_in: F,
        flow_out: F,
    ) -> Self {
        Self {
            index,
            from: from.into(),
            to: to.into(),
            flow_in,
            flow_out,
            capacity: None,
            factor: None,
            saturated: None,
        }
    }

    fn from_hop(hop: &Hop<F>) -> Self {
        let arc = hop.arc();
        Self::new(
            arc.input_index(),
            arc.tail(),
            arc.head(),
            hop.flow_in(),
            hop.flow_out(),
        )
        .with_capacity(arc.capacity())
        .with_factor(arc.factor())
        .with_saturated(hop.is_saturated())
    }

    pub(crate) fn place(&self) -> Place {
        let (index, tail, head) = (self.index, self.from, self.to);
        Place::Arc { index, tail, head }
    }

    /// States the arc's capacity.
    #[must_use]
    pub fn with_capacity(mut self, capacity: F) -> Self {
        self.capacity = Some(capacity);
        self
    }

    /// States the arc's factor.
    #[must_use]
    pub fn with_factor(mut self, factor: F) -> Self {
        self.factor = Some(factor);
        self
    }

    /// States whether the arc is full.
    #[must_use]
    pub fn with_saturated(mut self, saturated: bool) -> Self {
        self.saturated = Some(saturated);
        self
    }
}
