//! The whole trade-off between efficiency and delivery.
//!
//! A route turns a supply `x` into `min(most, efficiency·x)`. The cheapest way to deliver an amount
//! is the most efficient route that can carry it. So asking for a trickle, and then each time for
//! just more than the last route can carry, walks along the Pareto front.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use gmcp_graph::{Query, Real, Route};

use crate::error::refuse_gains;
use crate::{SolveError, Solver};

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
    /// It takes one O(m log n) search per route that it meets, of which there are at most m.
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
        let Some(fullest) = self.solve(query)? else {
            return Ok(Vec::new());
        };
        let mut front = Vec::new();
        let mut amount = F::FLOOR;
        while let Some(arcs) = self.cheapest_arcs(query, amount) {
            let route = Route::along(self.graph, query.source(), arcs, query.supply())?;
            if !exceeds(Route::efficiency, &route, &fullest) {
                break;
            }
            let most = route.delivered();
            extend_front(&mut front, route);
            if most >= fullest.delivered() {
                break;
            }
            amount = most.next_up();
        }
        extend_front(&mut front, fullest);
        self.forget();

        let mut segments: Vec<Segment<F>> = Vec::with_capacity(front.len());
        for route in front {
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
}

/// Adds a route that is no more efficient than any on the front, and drops what is dominated.
fn extend_front<F: Real>(front: &mut Vec<Route<F>>, route: Route<F>) {
    while front
        .pop_if(|last| !exceeds(Route::efficiency, last, &route))
        .is_some()
    {}
    if front
        .last()
        .is_none_or(|last| exceeds(Route::delivered, &route, last))
    {
        front.push(route);
    }
}

/// Whether `one` beats `other` by more than rounding, such as of the same factors in another order.
fn exceeds<F: Real>(measure: fn(&Route<F>) -> F, one: &Route<F>, other: &Route<F>) -> bool {
    let roundings = F::nearest((one.hops().len() + other.hops().len()) as f64);
    measure(one) > measure(other) * (F::one() + roundings * F::epsilon())
}
