//! Has the checker judge flows. It trusts their prices no more than it does the flows.

use gmcp_cpu::Query;
use gmcp_flow::{Route, Status};
use gmcp_io::escape;
use gmcp_milp_check::flow::{Claim, Error as CheckError, Fault, Model, Verdict as Judged};
use gmcp_milp_check::{Claim as ClaimedPath, ClaimedHop};

use super::{FlowAnswer, FlowQuestion, FlowRecord};
use crate::list::try_collected;
use crate::memory::{collected, copied, filled, push};
use crate::record::Amount;
use crate::{Record, Result, Router, Verdict};

/// The share by which a flow that is proved optimal may miss the optimum.
const ROUNDING: f64 = 1e-9;

fn unproved() -> Verdict {
    Verdict::Infeasible(vec!["the prices do not prove the flow optimal".into()])
}

impl FlowQuestion<'_> {
    /// `answer` with its verdict, if one is wanted.
    pub(super) fn verified(&self, mut answer: FlowAnswer) -> Result<FlowAnswer> {
        if !self.router.verifies {
            return Ok(answer);
        }
        let (flow, model) = (answer.flow(), self.model()?);
        let arcs = flow.arcs().iter().map(|carried| {
            let (arc, flow_in, flow_out) = (carried.arc(), carried.flow_in(), carried.flow_out());
            ClaimedHop::new(arc.input_index(), arc.tail(), arc.head(), flow_in, flow_out)
        });
        let claim = Claim::new(flow.sent(), flow.delivered())
            .with_terminals(copied(flow.sources())?, copied(flow.targets())?)
            .with_arcs(collected(arcs)?);
        let claimed = |path: Result<Route>| -> Result<ClaimedPath> {
            let path = path?;
            let query = Query::new(path.source(), path.target());
            Ok(ClaimedPath::try_from_route(query, Some(&path))?)
        };
        let mut failure = Ok(());
        let faults = match answer.paths()? {
            Some(paths) => {
                let until_failure = |path| claimed(path).map_err(|it| failure = Err(it)).ok();
                model.check_paths(&claim, paths.map_while(until_failure))?
            }
            None => Vec::new(),
        };
        failure?;
        answer.verdict = match model.check(&claim, flow.delivery_prices(), flow.sending_prices())? {
            Judged::Infeasible(faults) => Some(self.router.infeasible(&faults)),
            _ if !faults.is_empty() => Some(self.router.infeasible(&faults)),
            _ if flow.status() == Status::Stopped => None,
            Judged::Optimal => Some(Verdict::Optimal),
            _ => Some(unproved()),
        };
        Ok(answer)
    }

    /// The most that can arrive, given an optimal answer that has `delivered` this much. That is the
    /// most itself, unless it meets a demand.
    fn most_beside(&self, delivered: f64) -> Result<f64> {
        if (self.delivery).is_none_or(|demand| delivered < demand * (1.0 - ROUNDING)) {
            return Ok(delivered);
        }
        let unbounded = self.clone().with_delivery(f64::INFINITY);
        Ok(unbounded.unverified()?.flow().delivered())
    }
}

impl Router {
    /// Judges a stored flow from the network alone: its arcs, its paths and its prices. If it has no
    /// prices, or they fail, the solver supplies some. Its own supplies and demands count, unless
    /// it has one source and the router was given a supply.
    pub fn check_flow(&self, record: &FlowRecord) -> Result<Verdict> {
        self.check_cancelled()?;
        let (question, claim, paths) = self.read_flow(record)?;
        let model = question.model()?;
        let path_faults = match record.paths {
            Some(_) => model.check_paths(&claim, paths)?,
            None => Vec::new(),
        };
        let is_proved = match self.check_by_own_prices(record, &model, &claim)? {
            Some(Judged::Infeasible(faults)) => return Ok(self.infeasible(&faults)),
            judged => judged == Some(Judged::Optimal),
        };
        let judged = match is_proved {
            true => Verdict::Optimal,
            false => self.check_by_solving(&question, &model, &claim)?,
        };
        Ok(match (judged, record.most_deliverable) {
            (infeasible @ Verdict::Infeasible(_), _) => infeasible,
            _ if !path_faults.is_empty() => self.infeasible(&path_faults),
            (Verdict::Optimal, _) if !is_proved && record.prices.is_some() => unproved(),
            (Verdict::Optimal, Some(Amount(stated))) => {
                let possible = question.most_beside(record.delivered.0)?;
                match stated == possible || (stated / possible - 1.0).abs() <= ROUNDING {
                    true => Verdict::Optimal,
                    false => Verdict::WrongMost { stated, possible },
                }
            }
            (verdict, _) => verdict,
        })
    }

    /// Judges by the record's prices. `None` means that some node lacks a valid pair of them.
    fn check_by_own_prices(
        &self,
        record: &FlowRecord,
        model: &Model<'_>,
        claim: &Claim,
    ) -> Result<Option<Judged>> {
        let node_count = self.graph().node_count();
        let (mut delivery, mut sending) =
            (filled(node_count, f64::NAN)?, filled(node_count, f64::NAN)?);
        for prices in record.prices.iter().flatten() {
            let node = self.network().node(&prices.node)?.index();
            (delivery[node], sending[node]) = (prices.delivery, prices.sending);
        }
        match model.check(claim, &delivery, &sending) {
            Err(CheckError::InvalidPrice { .. }) => Ok(None),
            judged => Ok(Some(judged?)),
        }
    }

    /// Judges by the prices of a new solution, since those of one optimal flow prove every other.
    fn check_by_solving(
        &self,
        question: &FlowQuestion<'_>,
        model: &Model<'_>,
        claim: &Claim,
    ) -> Result<Verdict> {
        let answer = question.unverified()?;
        let best = answer.flow();
        let judged = model.check(claim, best.delivery_prices(), best.sending_prices())?;
        Ok(match judged {
            Judged::Optimal => Verdict::Optimal,
            Judged::Infeasible(faults) => self.infeasible(&faults),
            Judged::MaySendLess { .. } => Verdict::SendsMore,
            _ => Verdict::DeliversLess {
                possible: best.delivered(),
            },
        })
    }

    /// The question that `record` answers, and what it claims of the arcs and of the paths.
    fn read_flow(
        &self,
        record: &FlowRecord,
    ) -> Result<(FlowQuestion<'_>, Claim, Vec<ClaimedPath>)> {
        let sources = record.stated_sources()?;
        let (scenario, mut question) = (&self.pool.scenario, self.flow_question());
        question.delivery = record.demand();
        let given = self.supply.filter(|_| sources.len() == 1);
        let (mut sent, mut received) = (Vec::new(), Vec::new());
        for (name, supply, Amount(amount)) in sources {
            let node = self.network().node(name)?;
            question = question.with_source(node, given.or(supply.map(|it| it.0)))?;
            push(&mut sent, (node, amount))?;
        }
        for (name, demand, Amount(amount)) in record.stated_targets()? {
            let node = self.network().node(name)?;
            question = question.with_target(node, demand.map_or(f64::INFINITY, |it| it.0))?;
            push(&mut received, (node, amount))?;
        }

        // Without arcs of its own, a flow is the sum of its paths.
        let paths = record.paths.iter().flatten();
        let hops = match &record.arcs {
            Some(arcs) => collected(arcs)?,
            None => collected(paths.clone().flat_map(|path| &path.arcs))?,
        };
        let arcs = hops.iter().map(|hop| hop.claimed(scenario));
        let claim = Claim::new(record.sent.0, record.delivered.0)
            .with_terminals(sent, received)
            .with_arcs(try_collected(arcs)?);
        let claimed = |path: &Record| path.claim(scenario, f64::INFINITY).map(|it| it.1);
        let paths = try_collected(paths.map(claimed))?;
        Ok((question, claim, paths))
    }

    fn infeasible(&self, faults: &[Fault]) -> Verdict {
        let name = |node| escape::terminal(&self.network().name(node)).into_owned();
        Verdict::Infeasible(faults.iter().map(|fault| fault.describe(name)).collect())
    }
}
