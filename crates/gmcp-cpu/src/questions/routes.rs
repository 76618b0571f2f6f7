//! The K best simple routes, by Yen's method with Lawler's partition.
//!
//! Each candidate is the best of a set of routes: those that share its first arcs and use none of
//! some banned ones. Once it is taken, the rest of its set is split into *spurs*, by the node where
//! they first leave it. The shared prefix fixes what arrives at that node, so the best route of a
//! spur is one search with that as the supply. The [`Guide`]'s potential bounds each spur, which
//! makes most of those searches unnecessary, and the rest short.

use alloc::{collections::VecDeque, vec, vec::Vec};

use gmcp_graph::{ArcId, Query, Real, Route};

use super::asker::Asker;
use super::guide::Guide;
use super::spurs::Spur;
use crate::base::{SolveError, collected, extend, foreign, push, refuse_gains};
use crate::engine::{Found, Merit, just_below};
use crate::solvers::{Solver, walk};

/// If more spurs than this outlast a short search, the potential is loose, and waiting will not help.
const MOST_POSTPONED: usize = 3;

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

impl<F: Real> Candidate<F> {
    /// The arcs that the routes of one of its spurs must not take.
    fn bans(&self, spur: &Spur<F>, bans: &mut Vec<ArcId>) {
        bans.clear();
        if spur.fixed() == self.fixed {
            bans.extend(&self.banned);
        }
        bans.push(spur.arc);
    }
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
        let Some(fullest) = self.solve(query)? else {
            return Ok(Vec::new());
        };
        let mut guide = Guide::new(self.graph, (query, self.limits), fullest.delivered());
        guide.charge(self.engine.last_work());
        shortlist.add(self.break_tie(query, fullest)?, 0, vec![]);
        let mut routes = Vec::new();
        while let Some(best) = shortlist.candidates.pop() {
            (self.check_cancelled)()?;
            shortlist.wanted -= 1;
            if shortlist.wanted > 0 && shortlist.has_room_for(best.merit) {
                self.split(query, &best, &mut shortlist, &mut guide)?;
            }
            push(&mut routes, best.route)?;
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
        guide: &mut Guide<'_, F>,
    ) -> Result<(), SolveError> {
        let spurs = Spur::all(&taken.route, query.supply()).skip(taken.fixed);
        let mut spurs = collected(spurs)?;
        let to_come = spurs.len().saturating_mul(shortlist.wanted);
        if guide.follow(self.engine, &taken.route, to_come)? {
            self.rank(taken, &mut spurs, shortlist, guide)?;
        }
        let (mut postponed, mut banned) = (VecDeque::new(), Vec::new());
        loop {
            let is_last_attempt = spurs.is_empty()
                || shortlist.worst().is_some()
                || postponed.len() >= MOST_POSTPONED;
            let Some(spur) = spurs.pop().or_else(|| postponed.pop_front()) else {
                return Ok(());
            };
            if !shortlist.has_room_for(spur.bound) {
                continue;
            }
            taken.bans(&spur, &mut banned);
            let worst = shortlist.worst();
            // What falls short of this ties with nothing that is wanted now.
            let demand = just_below(just_below(worst.unwrap_or(taken.merit).delivered));
            let task = spur.task(guide, &banned, worst);
            let found = match guide.is_loose(demand) {
                true => Found::Undecided,
                false => guide.find(self.engine, &task, (taken.merit.hops, is_last_attempt))?,
            };
            let rest = match found {
                Found::Nothing => None,
                Found::Walk(rest) if self.limits.allows_hops(spur.fixed() + rest.len()) => {
                    Some(rest)
                }
                Found::Undecided if guide.tighten(demand)? => {
                    push(&mut spurs, spur)?;
                    self.rank(taken, &mut spurs, shortlist, guide)?;
                    None
                }
                // With nothing to beat, a search that finds no way out covers much of the graph.
                Found::Undecided if !is_last_attempt => {
                    postponed.try_reserve(1)?;
                    postponed.push_back(spur);
                    None
                }
                _ => self.search_spur(query, taken, (&spur, &banned), shortlist, guide)?,
            };
            if let Some(rest) = rest {
                let arcs = collected(taken.route.arcs().take(spur.fixed()).chain(rest))?;
                let route = walk::route(self.graph, query, &arcs)?;
                shortlist.add(route, spur.fixed(), banned.clone());
            }
        }
    }

    /// Tightens the bounds of `spurs`, drops those that cannot belong on the shortlist, and puts the
    /// most promising last.
    fn rank(
        &mut self,
        taken: &Candidate<F>,
        spurs: &mut Vec<Spur<F>>,
        shortlist: &Shortlist<F>,
        guide: &mut Guide<'_, F>,
    ) -> Result<(), SolveError> {
        let mut banned = Vec::new();
        for spur in core::mem::take(spurs) {
            taken.bans(&spur, &mut banned);
            let task = spur.task(guide, &banned, shortlist.worst());
            let bound = guide.bound(self.engine, &task)?;
            extend(spurs, bound.map(|bound| Spur { bound, ..spur }))?;
        }
        foreign(size_of_val(&spurs[..]), || {
            spurs.sort_by_cached_key(Spur::promise)
        })?;
        Ok(())
    }

    /// The rest of the best route of `spur`, by the engine's own searches.
    fn search_spur(
        &mut self,
        query: Query<F>,
        taken: &Candidate<F>,
        (spur, banned): (&Spur<F>, &[ArcId]),
        shortlist: &Shortlist<F>,
        guide: &mut Guide<'_, F>,
    ) -> Result<Option<Vec<ArcId>>, SolveError> {
        let mut limits = self.limits.clone();
        limits.max_hops = limits.max_hops.map(|most| most - spur.fixed());
        banned.iter().for_each(|&arc| limits.avoid_arc(arc));
        let prefix = taken.route.nodes().take(spur.fixed());
        prefix.for_each(|node| limits.avoid_node(node));

        let onward = Query::new(spur.node, query.target()).with_supply(spur.prefix.most);
        let mut asker = self.under(&limits);
        let may_belong = |rest: &Route<F>| {
            let delivered = rest.delivered();
            shortlist.has_room_for(Merit {
                delivered,
                efficiency: F::infinity(),
                hops: 0,
            })
        };
        let fullest = asker.solve(onward)?;
        guide.charge(asker.engine.last_work());
        let Some(fullest) = fullest.filter(may_belong) else {
            return Ok(None);
        };
        Ok(Some(collected(asker.break_tie(onward, fullest)?.arcs())?))
    }
}
