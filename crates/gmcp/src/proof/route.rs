//! The verdict on one route.

use gmcp_cpu::engine::Engines;
use gmcp_cpu::{GainSolver, GraphView, Query, Real, Route, SolveError, Solver};
use gmcp_io::escape;
use gmcp_milp_check::{CheckError, Claim, Verdict as Judged};

use crate::method::narrowed;
use crate::record::Amount;
use crate::router::most;
use crate::{Answer, Error, Record, Result, Router, Verdict, collected};

/// Below about this, amounts lose their precision, and "least sent" cannot be proved.
const TINY: f64 = 1e-290;

/// The share by which an amount may be off if it was rounded to ten digits.
const ROUNDING: f64 = 5e-10;

/// An answer to be judged. The checker's `Claim` cannot be read back, so the fields repeat what is
/// needed of it. The demand is kept out of the claim, which is also tried with other demands.
struct Case {
    claim: Claim,
    query: Query,
    delivered: f64,
    demand: Option<f64>,
    max_hops: Option<usize>,
}

impl Router {
    /// Judges a stored answer from the network alone. Its own supply and hop limit count unless the
    /// router was given some; every other condition must be the router's.
    pub fn check(&self, record: &Record) -> Result<Verdict> {
        let supply = self.supply.or(record.supply()).unwrap_or(self.supply());
        let (query, claim) = record.claim(&self.pool.scenario, supply)?;
        let (delivered, hops, demand) = (record.delivered.0, record.arcs.len(), record.demand());
        let case = Case {
            claim,
            query,
            delivered,
            demand,
            max_hops: self.max_hops.or(record.max_hops),
        };
        self.ask(true, |engines| {
            engines.set_max_hops(case.max_hops);
            let verdict = self.judge(engines, &case)?;
            if verdict != Verdict::Optimal {
                return Ok(verdict);
            }
            if let Some(Amount(stated)) = record.most_deliverable {
                let possible = most(engines, query)?;
                if stated != possible
                    && !(1.0 - ROUNDING..=1.0 + ROUNDING).contains(&(stated / possible))
                {
                    return Ok(Verdict::WrongMost { stated, possible });
                }
            }
            let best = match demand {
                _ if hops < 2 => None,
                Some(demand) => engines.deliver(query, demand)?,
                None => engines.solve_cheapest(query)?,
            };
            let shorter = best.filter(|best| best.hops().len() < hops && !best.underflows());
            Ok(shorter.map_or(verdict, |best| Verdict::Longer {
                hops: best.hops().len(),
            }))
        })
    }

    /// `answer` with its verdict, if one is wanted.
    pub(crate) fn verified(&self, engines: &mut Engines<'_>, mut answer: Answer) -> Result<Answer> {
        if !self.verifies {
            return Ok(answer);
        }
        self.check_cancelled()?;
        let (query, delivered, max_hops) = (answer.query, answer.delivered(), self.max_hops);
        let claim = Claim::try_from_route(query, answer.route())?;
        let is_provable = delivered.is_finite() && delivered > TINY;
        // A route of a curve must be the cheapest way to deliver what it does.
        let is_of_curve = answer.supplies.is_some() && is_provable;
        let demand = answer.demand.or(is_of_curve.then_some(delivered));
        let case = Case {
            claim,
            query,
            delivered,
            demand,
            max_hops,
        };
        answer.verdict = Some(match &self.pool.narrow {
            // A search in `f32` can be held only to that precision.
            Some(narrow) if demand.is_none() => {
                let query = narrowed(query)?;
                let along = |route: &Route| {
                    Route::along(&**narrow, query.source(), route.arcs(), query.supply())
                };
                let claim =
                    Claim::try_from_route(query, answer.route().map(along).transpose()?.as_ref())?;
                self.named(prove(narrow.view(), &claim, max_hops)?)
            }
            _ => self.judge(engines, &case)?,
        });
        Ok(answer)
    }

    fn judge(&self, engines: &mut Engines<'_>, case: &Case) -> Result<Verdict> {
        let graph = self.graph().view();
        let is_cheapest = |demand| {
            let claim = case.claim.try_clone()?.with_demand(demand);
            prove_despite_cycles(graph, &claim, case.max_hops)
        };
        if let Some(demand) = case.demand {
            return Ok(match is_cheapest(demand)? {
                Judged::NotOptimal { .. } if case.delivered == 0.0 => Verdict::WronglyRefused,
                Judged::NotOptimal { .. } => Verdict::SendsMore,
                judged => self.named(judged),
            });
        }
        let verdict = self.named(prove(graph, &case.claim, case.max_hops)?);
        if verdict != Verdict::Optimal || case.delivered.is_infinite() || case.delivered <= TINY {
            return Ok(verdict);
        }
        // By the rule for ties, it must also be the cheapest way to deliver the most.
        Ok(
            match is_cheapest(most(engines, case.query)?.max(case.delivered)) {
                Ok(Judged::NotOptimal { .. }) => Verdict::SendsMore,
                Ok(_) | Err(Error::Check(CheckError::TooMuchWork)) => verdict,
                Err(error) => return Err(error),
            },
        )
    }

    /// The checker's verdict, with the nodes' names in place of their ids.
    pub(super) fn named<F: Real>(&self, judged: Judged<F>) -> Verdict {
        let name = |node| escape::terminal(&self.network().name(node)).into_owned();
        match judged {
            Judged::Optimal => Verdict::Optimal,
            Judged::NotOptimal { bound } => Verdict::DeliversLess {
                possible: bound.widen(),
            },
            Judged::Infeasible(faults) => {
                Verdict::Infeasible(faults.iter().map(|fault| fault.describe(name)).collect())
            }
            other => Verdict::Infeasible(vec![format!("{other:?}")]),
        }
    }
}

/// Like [`prove`], for a smaller supply than the question had. A gain cycle that capacities kept
/// harmless may then matter, and the checker has to try simple paths instead.
pub(super) fn prove_despite_cycles(
    graph: GraphView<'_>,
    claim: &Claim,
    max_hops: Option<usize>,
) -> Result<Judged> {
    match prove(graph, claim, max_hops) {
        Err(Error::Solve(SolveError::GainCycle { .. })) => prove(graph, claim, Some(usize::MAX)),
        judged => judged,
    }
}

/// Judges `claim` by the labels of a plain search. Labels do not count arcs, so under a hop limit
/// the checker searches for itself.
fn prove<F: Real>(
    graph: GraphView<'_, F>,
    claim: &Claim<F>,
    max_hops: Option<usize>,
) -> Result<Judged<F>> {
    if let Some(max_hops) = max_hops {
        return Ok(gmcp_milp_check::check_within(graph, claim, max_hops)?);
    }
    let query = claim.certificate_query();
    let labels = if graph.has_gains() {
        let mut solver = GainSolver::new(graph);
        solver.solve(query)?;
        solver.certificate_labels().map(collected).transpose()?
    } else {
        let mut solver = Solver::new(graph);
        solver.solve(query)?;
        solver.certificate_labels().map(collected).transpose()?
    };
    let labels = labels.unwrap_or_default();
    Ok(gmcp_milp_check::check(graph, claim, &labels)?)
}
