//! The whole trade-off between efficiency and delivery.
//!
//! A route turns a supply `x` into `min(most, efficiency·x)`. The cheapest way to deliver an amount
//! is the most efficient route that can carry it. So asking for the smallest amount, and then each
//! time for just more than the last route can carry, walks along the Pareto front: the ε-constraint
//! method. Where many routes are equally efficient, bisection finds the widest. A long front shares
//! one potential, so that its later searches are short.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use gmcp_graph::{Query, Real, Route};

use super::asker::Asker;
use super::guide::Guide;
use crate::base::{SolveError, refuse_gains};
use crate::engine::{Found, Wanted, exceeds, just_above};
use crate::solvers::{Solver, walk};

/// A route, and the supplies for which no other delivers more.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment<F = f64> {
    route: Route<F>,
    from_supply: F,
    to_supply: F,
}

impl<F: Real> Segment<F> {
    /// The route, carrying as much as it can of the query's supply.
    pub fn route(&self) -> &Route<F> {
        &self.route
    }

    /// The supplies for which the route is best. Neighbouring segments tie at their shared end.
    pub fn supplies(&self) -> RangeInclusive<F> {
        self.from_supply..=self.to_supply
    }
}

impl<F: Real> Solver<'_, F> {
    /// The routes that are best for some supply up to the query's, most efficient first. Each
    /// delivers more than the one before. Empty if nothing can be delivered.
    ///
    /// It takes one O(m log n) search per segment, and up to 128 for a segment that many equally
    /// efficient routes contend for.
    ///
    /// ```
    /// use gmcp_cpu::{Graph, Query, Solver};
    ///
    /// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 2.0, 1.0)])?;
    /// let curve = Solver::new(&graph).curve(Query::new(0, 1))?;
    /// assert_eq!(curve[0].supplies(), 0.0..=4.0);
    /// assert_eq!(curve[1].supplies(), 4.0..=f64::INFINITY);
    /// # Ok::<(), gmcp_cpu::SolveError>(())
    /// ```
    pub fn curve(&mut self, query: Query<F>) -> Result<Vec<Segment<F>>, SolveError> {
        refuse_gains(self.graph, "the search for the curve")?;
        self.ask(query, |asker| asker.curve(query))
    }
}

impl<F: Real> Asker<'_, F> {
    pub(crate) fn curve(&mut self, query: Query<F>) -> Result<Vec<Segment<F>>, SolveError> {
        let mut segments: Vec<Segment<F>> = Vec::new();
        for route in self.front(query)? {
            let from_supply = segments.last_mut().map_or(F::zero(), |last| {
                last.to_supply =
                    (last.route.delivered() / route.efficiency()).lesser(query.supply());
                last.to_supply
            });
            segments.push(Segment {
                route,
                from_supply,
                to_supply: query.supply(),
            });
        }
        Ok(segments)
    }

    fn front(&mut self, query: Query<F>) -> Result<Vec<Route<F>>, SolveError> {
        let Some(fullest) = self.solve_cheapest(query)? else {
            return Ok(Vec::new());
        };
        let mut front: Vec<Route<F>> = Vec::new();
        let mut guide = Guide::new(self.graph, (query, self.limits), fullest.delivered());
        let hops = fullest.hops().len();
        let mut amount = F::FLOOR;
        // No route as efficient as the last carries this much.
        let mut too_much = fullest.delivered();
        while let Some(mut route) = self.next_cheapest(query, amount, &mut guide, hops)? {
            if !exceeds(route.efficiency(), fullest.efficiency()) {
                break;
            }
            if front
                .last()
                .is_some_and(|last| !exceeds(last.efficiency(), route.efficiency()))
            {
                let between = halfway(route.delivered(), too_much);
                match self.next_cheapest(query, between, &mut guide, hops)? {
                    Some(wider) if !exceeds(route.efficiency(), wider.efficiency()) => {
                        route = wider
                    }
                    _ => too_much = between,
                }
            } else {
                too_much = fullest.delivered();
            }
            let most = route.delivered().greater(amount);
            extend_front(&mut front, route);
            if !exceeds(fullest.delivered(), most) {
                break;
            }
            amount = just_above(most).next_up();
        }
        extend_front(&mut front, fullest);
        Ok(front)
    }

    /// [`cheapest`](Self::cheapest), for one of many amounts. The fullest route has so many `hops`.
    fn next_cheapest(
        &mut self,
        query: Query<F>,
        amount: F,
        guide: &mut Guide<'_, F>,
        hops: usize,
    ) -> Result<Option<Route<F>>, SolveError> {
        if guide.grow_if_it_pays(1)? {
            (self.check_cancelled)()?;
            let task = guide.task(Wanted::Least, amount);
            let mut found = guide.find(self.engine, &task, (hops, true))?;
            if found == Found::Undecided && guide.tighten(amount)? {
                found = guide.find(self.engine, &task, (hops, true))?;
            }
            match found {
                Found::Walk(arcs) if self.limits.allows_hops(arcs.len()) => {
                    return walk::route(self.graph, query, &arcs).map(Some);
                }
                Found::Nothing => return Ok(None),
                _ => {}
            }
        }
        let route = self.cheapest(query, amount)?;
        guide.charge(self.engine.last_work());
        Ok(route)
    }
}

/// Adds a route that is no more efficient than any on the front, and drops what is dominated.
fn extend_front<F: Real>(front: &mut Vec<Route<F>>, route: Route<F>) {
    let is_no_better = |last: &mut Route<F>| !exceeds(last.efficiency(), route.efficiency());
    while front.pop_if(is_no_better).is_some() {}
    if front
        .last()
        .is_none_or(|last| exceeds(route.delivered(), last.delivered()))
    {
        front.push(route);
    }
}

/// Halves the number of floats between two positive ones, so that 64 halvings end any bisection.
fn halfway<F: Real>(low: F, high: F) -> F {
    let bits = low.widen().to_bits().midpoint(high.widen().to_bits());
    F::nearest(f64::from_bits(bits)).greater(low)
}
