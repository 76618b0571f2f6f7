//! What is checked of a list of routes as a whole, once each route has its own verdict.

use std::collections::HashSet;

use gmcp_cpu::engine::Engines;
use gmcp_cpu::{Query, Real, Route};
use gmcp_milp_check::Claim;

use super::route::prove_despite_cycles;
use crate::{Answer, Result, Router, Verdict};

/// A curve is proved from the supply at which this much arrives. That is far below any real amount,
/// and far enough above 0 that no label underflows.
const LEAST_PROVED: f64 = 1e-100;

impl Router {
    /// Fails unless the first route is the best, and all are feasible, distinct and in order of
    /// delivery. Nothing here proves that no route is missing after the first.
    pub(crate) fn prove_ranking(
        &self,
        engines: &mut Engines<'_>,
        query: Query,
        routes: &[Answer],
    ) -> Result<()> {
        self.prove_best(engines, query, routes.first())?;
        let (mut seen, mut before) = (HashSet::new(), f64::INFINITY);
        seen.try_reserve(routes.len())?;
        for (rank, answer) in (1..).zip(routes) {
            let arcs = crate::collected(answer.route().into_iter().flat_map(Route::arcs))?;
            let fault = match answer.verdict() {
                Some(verdict) if !verdict.is_feasible() => format!("is infeasible: {verdict}"),
                _ if !seen.insert(arcs) => "repeats an earlier one".into(),
                _ if self.exceeds(answer.delivered(), before) => "is out of order".into(),
                _ => {
                    before = answer.delivered();
                    continue;
                }
            };
            let fault = format!("route {rank} {fault}");
            return Err(answer.rejected(Verdict::Infeasible(vec![fault])));
        }
        Ok(())
    }

    /// Fails unless the ranges cover every supply, and each route is the best throughout its range.
    ///
    /// The two ends of a range are enough. With a larger supply the best delivery never falls, and
    /// its share of the supply never rises. So a route that is best at the start stays so until it
    /// is full, and one that is best at the end has been so since it was full.
    pub(crate) fn prove_curve(
        &self,
        engines: &mut Engines<'_>,
        query: Query,
        curve: &[Answer],
    ) -> Result<()> {
        let Some(last) = curve.last() else {
            return self.prove_best(engines, query, None);
        };
        let gap = |after: f64| {
            let fault = format!("the ranges of supply do not meet at {after}");
            Err(last.rejected(Verdict::Infeasible(vec![fault])))
        };
        let mut covered = 0.0;
        for answer in curve {
            let (Some(route), Some(range)) = (answer.route(), answer.supplies()) else {
                return gap(covered);
            };
            if *range.start() != covered {
                return gap(covered);
            }
            let start = covered.max(LEAST_PROVED / route.efficiency());
            covered = *range.end();
            if route.delivered() > LEAST_PROVED && route.efficiency() > f64::FLOOR {
                answer.require_optimal()?;
                self.prove_best_for_supply(answer, route, start.min(covered))?;
                self.prove_best_for_supply(answer, route, covered)?;
            }
        }
        match covered == query.supply() {
            true => Ok(()),
            false => gap(covered),
        }
    }

    /// Fails unless `best` is optimal or, if it is `None`, there is no route.
    fn prove_best(
        &self,
        engines: &mut Engines<'_>,
        query: Query,
        best: Option<&Answer>,
    ) -> Result<()> {
        match best {
            Some(best) => best.require_optimal(),
            None => (self.verified(engines, self.answer(query, None))?).require_optimal(),
        }
    }

    fn prove_best_for_supply(&self, answer: &Answer, route: &Route, supply: f64) -> Result<()> {
        self.check_cancelled()?;
        let (graph, query) = (self.graph().view(), answer.query().with_supply(supply));
        let route = Route::along(graph, query.source(), route.arcs(), supply)?;
        let claim = Claim::try_from_route(query, Some(&route))?;
        match self.named(prove_despite_cycles(graph, &claim, self.max_hops)?) {
            Verdict::Optimal => Ok(()),
            Verdict::DeliversLess { possible } if !self.exceeds(possible, route.delivered()) => {
                Ok(())
            }
            verdict => Err(answer.rejected(verdict)),
        }
    }

    /// Ties add up along a list, so this allows more than one tie, and for `f32` its rounding.
    fn exceeds(&self, amount: f64, other: f64) -> bool {
        let slack = if self.pool.narrow.is_some() {
            1e-4
        } else {
            1e-9
        };
        amount * (1.0 - slack) > other
    }
}
