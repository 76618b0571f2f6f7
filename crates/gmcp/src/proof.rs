//! Has the checker judge answers. A solver supplies the labels, but the checker trusts them no more
//! than it does the answer.

use gmcp_cpu::engine::Engines;
use gmcp_cpu::{GainSolver, GraphView, Query, Real, Route, SolveError, Solver};
use gmcp_io::escape;
use gmcp_milp_check::{CheckError, Claim, Verdict as Judged};

use crate::method::narrowed;
use crate::router::most;
use crate::{Answer, Error, Record, Result, Router, room_for};

/// Below about this, amounts lose their precision, and "least sent" cannot be proved.
const TINY: f64 = 1e-290;

/// A stated amount may have been rounded to ten digits.
const PRINTED: f64 = 5e-10;

/// What an answer is worth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is feasible and nothing is better. For "no route": there is indeed none.
    Optimal,
    /// No route delivers more or sends less, but one that ties with it has fewer arcs.
    #[non_exhaustive]
    Longer {
        /// The arcs of that route.
        hops: usize,
    },
    /// It is feasible, but another route delivers more.
    #[non_exhaustive]
    DeliversLess {
        /// What can be delivered.
        possible: f64,
    },
    /// It is feasible, but as much can arrive for less sent.
    SendsMore,
    /// It says that an amount cannot arrive, and that can.
    WronglyRefused,
    /// It is right that an amount cannot arrive, but not in what can.
    #[non_exhaustive]
    WrongMost {
        /// What it says can arrive.
        stated: f64,
        /// What can.
        possible: f64,
    },
    /// It breaks these rules, each given as one line that is safe for a terminal.
    Infeasible(Vec<String>),
}

impl Verdict {
    /// Whether no route delivers more, or as much for less.
    pub fn is_optimal(&self) -> bool {
        matches!(self, Self::Optimal | Self::Longer { .. })
    }
}

/// A claim without its demand, and what is not to be read from it.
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
        let ((delivered, hops), demand) = (record.outcome(), record.demand());
        let case = Case {
            claim,
            query,
            delivered,
            demand,
            max_hops: self.max_hops.or(record.max_hops),
        };
        self.pool.ask(true, |engines| {
            engines.set_max_hops(case.max_hops);
            let verdict = self.judge(engines, &case)?;
            if verdict != Verdict::Optimal {
                return Ok(verdict);
            }
            if let Some(stated) = record.most_deliverable() {
                let possible = most(engines, query)?;
                if stated != possible
                    && !(1.0 - PRINTED..=1.0 + PRINTED).contains(&(stated / possible))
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
        let (query, delivered, max_hops) = (answer.query, answer.delivered(), self.max_hops);
        let claim = Claim::from_route(query, answer.route());
        let is_provable = delivered.is_finite() && delivered > TINY;
        let demand = answer.demand.or(answer
            .supplies
            .as_ref()
            .map(|_| delivered)
            .filter(|_| is_provable));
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
                    Claim::from_route(query, answer.route().map(along).transpose()?.as_ref());
                self.named(prove(narrow.view(), &claim, max_hops)?)
            }
            _ => self.judge(engines, &case)?,
        });
        Ok(answer)
    }

    fn judge(&self, engines: &mut Engines<'_>, case: &Case) -> Result<Verdict> {
        let graph = self.graph().view();
        let is_cheapest = |demand| {
            let claim = case.claim.clone().with_demand(demand);
            match prove(graph, &claim, case.max_hops) {
                // With a little less supply, a cycle may matter that did not.
                Err(Error::Solve(SolveError::GainCycle { .. })) => {
                    prove(graph, &claim, Some(usize::MAX))
                }
                judged => judged,
            }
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
        // The routes that tie are those on which the most that is possible arrives.
        Ok(
            match is_cheapest(most(engines, case.query)?.max(case.delivered)) {
                Ok(Judged::NotOptimal { .. }) => Verdict::SendsMore,
                Ok(_) | Err(Error::Check(CheckError::TooMuchWork)) => verdict,
                Err(error) => return Err(error),
            },
        )
    }

    fn named<F: Real>(&self, judged: Judged<F>) -> Verdict {
        let name = |node| escape::terminal(&self.network().name(node)).into_owned();
        match judged {
            Judged::Optimal => Verdict::Optimal,
            Judged::NotOptimal { bound } => Verdict::DeliversLess {
                possible: bound.widen(),
            },
            Judged::Infeasible(violations) => Verdict::Infeasible(
                violations
                    .iter()
                    .map(|violation| violation.describe(name))
                    .collect(),
            ),
            other => Verdict::Infeasible(vec![format!("{other:?}")]),
        }
    }
}

fn prove<F: Real>(
    graph: GraphView<'_, F>,
    claim: &Claim<F>,
    max_hops: Option<usize>,
) -> Result<Judged<F>> {
    if let Some(max_hops) = max_hops {
        return Ok(gmcp_milp_check::check_within(graph, claim, max_hops)?);
    }
    let query = claim.certificate_query();
    let room = || room_for(size_of::<F>() * graph.node_count());
    let labels = if graph.has_gains() {
        let mut solver = GainSolver::new(graph);
        solver.solve(query)?;
        room().map(|()| solver.certificate())?
    } else {
        let mut solver = Solver::new(graph);
        solver.solve(query)?;
        room().map(|()| solver.certificate())?
    };
    Ok(gmcp_milp_check::check(
        graph,
        claim,
        &labels.unwrap_or_default(),
    )?)
}
