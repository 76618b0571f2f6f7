//! The K best simple routes, by Yen's method with Lawler's partition.
//!
//! Each route found stands for a set of routes: those that share its first arcs and then shun some
//! others. Taking it out splits the rest of its set by where they first leave it. A prefix fixes
//! what arrives at its end, so the best of each part is one search with that as the supply.

use alloc::{vec, vec::Vec};

use gmcp_graph::{ArcId, Query, Real, Route};

use crate::error::refuse_gains;
use crate::{SolveError, Solver};

/// The best route among those that begin with its first `fixed` arcs and use none of `shunned`.
struct Candidate<F> {
    route: Route<F>,
    fixed: usize,
    shunned: Vec<ArcId>,
}

impl<F: Real> Solver<'_, F> {
    /// Up to `count` simple routes that deliver something, best first. Routes that differ only in a
    /// parallel arc are different routes.
    ///
    /// It takes one O(m log n) search per hop of each route but the last. Routes that
    /// [underflow](Route::underflows) count as equal. After Yen (1971) and Lawler (1972).
    ///
    /// ```
    /// use gmcp_cpu::{Graph, Query, Solver};
    ///
    /// let graph = Graph::from_arcs([(0, 1, 8.0, 0.5), (1, 2, 8.0, 0.5), (0, 2, 1.0, 1.0)])?;
    /// let routes = Solver::new(&graph).routes(Query::new(0, 2), 5)?;
    /// assert!(routes.iter().map(|route| route.delivered()).eq([2.0, 1.0]));
    /// # Ok::<(), gmcp_cpu::SolveError>(())
    /// ```
    pub fn routes(&mut self, query: Query<F>, count: usize) -> Result<Vec<Route<F>>, SolveError> {
        refuse_gains(self.graph, "the search for the K best routes")?;
        let first = self.solve(query)?.filter(|_| count > 0);
        let first = first.map(|route| Candidate {
            route,
            fixed: 0,
            shunned: vec![],
        });
        // Worst first, so that the best is popped.
        let mut candidates = Vec::from_iter(first);
        let mut routes = Vec::new();
        while let Some(best) = candidates.pop() {
            let still_wanted = count - routes.len() - 1;
            if still_wanted > 0 {
                let avoided = self.avoided.clone();
                let split = self.split(query, &best, &mut candidates, still_wanted);
                self.avoided = avoided;
                split?;
            }
            routes.push(best.route);
        }
        self.forget();
        Ok(routes)
    }

    /// Adds the best route of each part of `taken`'s set, and keeps the best `wanted` candidates.
    fn split(
        &mut self,
        query: Query<F>,
        taken: &Candidate<F>,
        candidates: &mut Vec<Candidate<F>>,
        wanted: usize,
    ) -> Result<(), SolveError> {
        let mut shunned = taken.shunned.clone();
        for &arc in &shunned {
            self.avoided.add_arc(arc);
        }
        let mut supply = query.supply();
        for (fixed, arc) in taken.route.hops().iter().map(|hop| hop.arc()).enumerate() {
            if fixed >= taken.fixed {
                self.avoided.add_arc(arc.id());
                shunned.push(arc.id());
                let shunned = core::mem::take(&mut shunned);
                let spur = Query::new(arc.tail(), query.target()).with_supply(supply);
                if let Some(spur) = self.solve(spur)? {
                    let arcs = taken.route.arcs().take(fixed).chain(spur.arcs());
                    let route = Route::along(self.graph, query.source(), arcs, query.supply())?;
                    let place =
                        candidates.partition_point(|c| c.route.delivered() < route.delivered());
                    candidates.insert(
                        place,
                        Candidate {
                            route,
                            fixed,
                            shunned,
                        },
                    );
                    candidates.drain(..candidates.len().saturating_sub(wanted));
                }
            }
            self.avoided.add_node(arc.tail());
            supply = arc.transfer(supply);
        }
        Ok(())
    }
}
