//! The K best simple routes, by Yen's method with Lawler's partition.
//!
//! Each candidate is the best of a set of routes: those that share its first arcs and use none of
//! some banned ones. Once it is taken, the rest of its set is split into *spurs*, by the node where
//! they first leave it. The shared prefix fixes what arrives at that node, so the best route of a
//! spur is one search with that as the supply. [`SpurSearch`] makes most of those unnecessary.

use alloc::{vec, vec::Vec};

use gmcp_graph::{ArcId, Query, Real, Route};

use super::asker::Asker;
use super::spurs::{Spur, SpurResult, SpurSearch};
use crate::base::{SolveError, refuse_gains};
use crate::engine::{Merit, just_below};
use crate::solvers::Solver;

impl<F: Real> Solver<'_, F> {
    /// Up to `count` simple routes that deliver something, best first, with ties broken as in
    /// [`solve_cheapest`](Self::solve_cheapest). Routes that differ only in a parallel arc are
    /// different routes.
    ///
    /// It usually takes a few O(m log n) searches in all, and at worst three per hop of each route.
    /// Routes that [underflow](Route::underflows) count as equal. After Yen (1971) and Lawler (1972).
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
        self.ask(query, |asker| asker.routes(query, count))
    }
}

/// The best route among those that begin with its first `fixed` arcs and use none of `banned`.
struct Candidate<F> {
    route: Route<F>,
    merit: Merit<F>,
    fixed: usize,
    banned: Vec<ArcId>,
}

/// The best candidates so far, worst first, and no more than are still wanted.
struct Shortlist<F> {
    candidates: Vec<Candidate<F>>,
    wanted: usize,
}

impl<F: Real> Shortlist<F> {
    /// What a route must beat, once the list is full.
    fn worst(&self) -> Option<Merit<F>> {
        let worst = self.candidates.first().map(|candidate| candidate.merit);
        worst.filter(|_| self.candidates.len() >= self.wanted)
    }

    fn has_room_for(&self, merit: Merit<F>) -> bool {
        self.worst().is_none_or(|worst| merit.beats(worst))
    }

    fn add(&mut self, route: Route<F>, fixed: usize, banned: Vec<ArcId>) {
        let merit = Merit::of(&route);
        let place = self
            .candidates
            .partition_point(|other| merit.beats(other.merit));
        let candidate = Candidate {
            route,
            merit,
            fixed,
            banned,
        };
        self.candidates.insert(place, candidate);
        let surplus = self.candidates.len().saturating_sub(self.wanted);
        self.candidates.drain(..surplus);
    }
}

impl<F: Real> Asker<'_, F> {
    pub(crate) fn routes(
        &mut self,
        query: Query<F>,
        count: usize,
    ) -> Result<Vec<Route<F>>, SolveError> {
        let mut shortlist = Shortlist {
            candidates: vec![],
            wanted: count,
        };
        if let Some(first) = self.solve_cheapest(query)? {
            shortlist.add(first, 0, vec![]);
        }
        let (mut routes, mut spur_search) = (Vec::new(), None);
        while let Some(best) = shortlist.candidates.pop() {
            (self.check_cancelled)()?;
            shortlist.wanted -= 1;
            if shortlist.wanted > 0 && shortlist.has_room_for(best.merit) {
                if spur_search.is_none() && SpurSearch::pays_off(self.graph, &best.route) {
                    spur_search = Some(SpurSearch::new(self.graph, query.target(), self.limits)?);
                }
                self.split(query, &best, &mut shortlist, spur_search.as_mut())?;
            }
            routes.try_reserve(1)?;
            routes.push(best.route);
        }
        Ok(routes)
    }

    /// Splits the rest of `taken`'s set into spurs, and offers the shortlist the best route of each
    /// spur that may belong there.
    fn split(
        &mut self,
        query: Query<F>,
        taken: &Candidate<F>,
        shortlist: &mut Shortlist<F>,
        mut spur_search: Option<&mut SpurSearch<'_, F>>,
    ) -> Result<(), SolveError> {
        let mut spurs = Spur::all(&taken.route, query.supply(), taken.merit, &taken.banned);
        spurs.drain(..taken.fixed);
        if let Some(spur_search) = &mut spur_search {
            spur_search.rank(&taken.route, &mut spurs);
        }
        while let Some(spur) = spurs.pop() {
            if !shortlist.has_room_for(spur.bound) {
                continue;
            }
            let banned = if spur.fixed == taken.fixed {
                &taken.banned[..]
            } else {
                &[]
            };
            let banned = [banned, &[spur.arc]].concat();
            let detour = spur_search
                .as_mut()
                .map_or(Ok(SpurResult::Unknown), |spur_search| {
                    spur_search.find(query, &taken.route, &spur, |bound| {
                        shortlist.has_room_for(bound)
                    })
                });
            match detour? {
                SpurResult::Best(route) => shortlist.add(route, spur.fixed, banned),
                SpurResult::NoneWanted => {}
                SpurResult::Unknown => {
                    if let Some(route) =
                        self.search_spur(query, taken, &spur, &banned, shortlist)?
                    {
                        shortlist.add(route, spur.fixed, banned);
                    }
                    // A full search is expensive, and tighter bounds may avoid the next one.
                    if let (Some(spur_search), Some(worst)) = (&mut spur_search, shortlist.worst())
                        && spur_search.demand(just_below(worst.delivered))
                    {
                        spur_search.rank(&taken.route, &mut spurs);
                    }
                }
            }
        }
        Ok(())
    }

    fn search_spur(
        &mut self,
        query: Query<F>,
        taken: &Candidate<F>,
        spur: &Spur<'_, F>,
        banned: &[ArcId],
        shortlist: &Shortlist<F>,
    ) -> Result<Option<Route<F>>, SolveError> {
        let mut limits = self.limits.clone();
        limits.max_hops = limits.max_hops.map(|most| most - spur.fixed);
        banned.iter().for_each(|&arc| limits.avoid_arc(arc));
        let prefix = taken.route.nodes().take(spur.fixed);
        prefix.for_each(|node| limits.avoid_node(node));

        let onward = Query::new(spur.node, query.target()).with_supply(spur.held);
        let mut asker = self.under(&limits);
        let may_belong = |rest: &Route<F>| {
            let delivered = rest.delivered();
            shortlist.has_room_for(Merit {
                delivered,
                efficiency: F::infinity(),
                hops: 0,
            })
        };
        let Some(fullest) = asker.solve(onward)?.filter(may_belong) else {
            return Ok(None);
        };
        let rest = asker.break_tie(onward, fullest)?;
        let arcs = taken.route.arcs().take(spur.fixed).chain(rest.arcs());
        Ok(Some(Route::along(
            self.graph,
            query.source(),
            arcs,
            query.supply(),
        )?))
    }
}
