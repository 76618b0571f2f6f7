//! The least to send: so that a given amount arrives, or the most that can.

use gmcp_graph::{Query, Real, Route};

use super::asker::Asker;
use crate::base::{SolveError, refuse_gains};
use crate::engine::{Found, just_above, just_below};
use crate::search::source_label;
use crate::solvers::{Solver, least_input, walk};

impl<F: Real> Solver<'_, F> {
    /// The route on which `demand` arrives for the least sent, or `None` if it cannot within the
    /// query's supply. [`solve`](Self::solve) then tells the most that can. An amount arrives if
    /// the delivery falls short by no more than 1e-12 of it, or 16 epsilons in `f32`.
    ///
    /// One backward search: O(m log n). The first call indexes the arcs by head, in 8 bytes each.
    ///
    /// ```
    /// use gmcp_cpu::{Graph, Query, Solver};
    ///
    /// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 2.0, 1.0)])?;
    /// let mut solver = Solver::new(&graph);
    /// assert_eq!(solver.deliver(Query::new(0, 1), 2.0)?.unwrap().sent(), 2.0);
    /// assert_eq!(solver.deliver(Query::new(0, 1), 3.0)?.unwrap().sent(), 6.0);
    /// assert_eq!(solver.deliver(Query::new(0, 1), 6.0)?, None);
    /// # Ok::<(), gmcp_cpu::SolveError>(())
    /// ```
    pub fn deliver(&mut self, query: Query<F>, demand: F) -> Result<Option<Route<F>>, SolveError> {
        refuse_gains(self.graph, "the search for the least to send")?;
        self.ask(query, |asker| asker.deliver(query, demand))
    }

    /// Of the routes that deliver most, the one that sends least; of those, the one with the
    /// fewest arcs. Amounts tie as in [`deliver`](Self::deliver). Routes that share their last
    /// bottleneck all deliver the same, however much they lose before it.
    ///
    /// It is [`solve`](Self::solve), whose certificate it keeps, and then the search of
    /// [`deliver`](Self::deliver).
    ///
    /// ```
    /// use gmcp_cpu::{Graph, Query, Solver};
    ///
    /// let graph = Graph::from_arcs([(0, 1, 900.0, 0.5), (0, 1, 20.0, 1.0), (1, 2, 10.0, 1.0)])?;
    /// let route = Solver::new(&graph).solve_cheapest(Query::new(0, 2))?.unwrap();
    /// assert_eq!((route.sent(), route.delivered()), (10.0, 10.0));
    /// # Ok::<(), gmcp_cpu::SolveError>(())
    /// ```
    pub fn solve_cheapest(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        self.ask_with_proof(query, |asker| asker.solve_cheapest(query))
    }
}

impl<F: Real> Asker<'_, F> {
    pub(crate) fn solve_cheapest(
        &mut self,
        query: Query<F>,
    ) -> Result<Option<Route<F>>, SolveError> {
        if let Some(route) = self.cheapest_for_delivery(query)? {
            return Ok(Some(route));
        }
        let fullest = self.solve(query)?;
        fullest
            .map(|route| self.break_tie(query, route))
            .transpose()
    }

    /// The same from an index that tells the delivery alone, which spares building a first route.
    /// `None` leaves the question open.
    fn cheapest_for_delivery(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        if self.limits.avoids_anything() || self.limits.max_hops.is_some() {
            return Ok(None);
        }
        // Routes that underflow or deliver infinity are ranked in another way.
        let is_ordinary =
            |&delivered: &F| just_below(delivered) > F::FLOOR && delivered.is_finite();
        let Some(delivered) = self.engine.delivery(query).filter(is_ordinary) else {
            return Ok(None);
        };
        let route = self.cheapest(query, just_below(delivered))?;
        Ok(route.filter(|route| !route.underflows()))
    }

    /// The best of the routes whose deliveries tie with that of `fullest`.
    pub(super) fn break_tie(
        &mut self,
        query: Query<F>,
        fullest: Route<F>,
    ) -> Result<Route<F>, SolveError> {
        if fullest.underflows() {
            return Ok(fullest);
        }
        let amount = just_below(fullest.delivered());
        // A better route sends no more, which narrows the search.
        let narrowed = query.with_supply(just_above(fullest.sent()).lesser(query.supply()));
        let mut found = self.engine.least(narrowed, amount, self.limits);
        if let Err(SolveError::GainCycle { .. }) = found {
            found = self.least_despite_cycles(narrowed, amount);
        }
        match found.map(Found::into_walk) {
            Ok(Some(walk)) if !walk.iter().copied().eq(fullest.arcs()) => {
                walk::route(self.graph, query, &walk)
            }
            Ok(_) | Err(SolveError::TooMuchWork { .. }) => Ok(fullest),
            Err(error) => Err(error),
        }
    }

    pub(crate) fn deliver(
        &mut self,
        query: Query<F>,
        demand: F,
    ) -> Result<Option<Route<F>>, SolveError> {
        if demand.is_nan() || demand <= F::zero() {
            let value = demand.widen();
            return Err(SolveError::InvalidDemand { value });
        }
        if let Some(route) = self.cheapest(query, just_below(demand))? {
            return self.send_just_enough(query, &route, demand).map(Some);
        }
        // The backward search misses a route whose input would overflow, so look for one forward.
        if query.supply().is_finite() {
            return Ok(None);
        }
        match self
            .solve(query)?
            .filter(|route| route.delivered() >= demand)
        {
            Some(_) if demand.is_finite() => Err(SolveError::OutOfRange {
                node: query.source(),
            }),
            unlimited => Ok(unlimited),
        }
    }

    /// Sends what `demand` takes, or all that the arcs and the supply allow if that is less by
    /// rounding.
    fn send_just_enough(
        &self,
        query: Query<F>,
        route: &Route<F>,
        demand: F,
    ) -> Result<Route<F>, SolveError> {
        let send = |sent: F| {
            let sent = sent.lesser(query.supply());
            Route::along(self.graph, query.source(), route.arcs(), sent)
        };
        // The least float can be 4.999… where 5 is meant; prefer the plain quotient if it serves.
        let quotient = send((demand / route.efficiency()).greater(F::zero()))?;
        if quotient.delivered() == demand {
            return walk::in_range(self.graph, quotient);
        }
        let factors = route.hops().iter().rev().map(|hop| hop.arc().factor());
        let least = factors.fold(demand, |need, factor| {
            least_input(factor, source_label(need))
        });
        if least.is_infinite() && demand.is_finite() && query.supply().is_infinite() {
            let node = query.source();
            return Err(SolveError::OutOfRange { node });
        }
        walk::in_range(self.graph, send(least)?)
    }
}
