use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use gmcp_cpu::{GainSolver, Query, Real, Solver};
use gmcp_io::Network;
use gmcp_milp_check::{Claim, Verdict};

use crate::Outcome;
use crate::answer_file::Answer;
use crate::question::Conditions;
use crate::render::{explain, name, number};

#[derive(clap::Args)]
#[command(after_help = "\
The answer's own supply counts unless --supply is given. Repeat any other flag that shaped the
network, such as --undirected or --avoid-node.

Example:
  gmcp check canal.csv answer.json")]
pub(crate) struct Args {
    #[command(flatten)]
    conditions: Conditions,
    /// What `gmcp solve --json` printed; - for standard input
    #[arg(help_heading = None)]
    answer: PathBuf,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    args.conditions.input.leave_stdin_to(&args.answer)?;
    let place = || args.answer.display().to_string();
    let answer = Answer::read(&args.answer).with_context(place)?;
    let setting = args.conditions.read()?;
    let network = &setting.network;
    let supply = args
        .conditions
        .supply
        .or(answer.supply())
        .unwrap_or(setting.supply);
    let (query, claim) = answer.claim(network, supply).with_context(place)?;
    let labels = certificate(network, &claim).map_err(|error| explain(error, network))?;
    let verdict = gmcp_milp_check::check(network.graph(), &claim, &labels)?;
    if let (Verdict::Optimal, Some(stated)) = (&verdict, answer.most_deliverable()) {
        let most = gmcp_milp_check::upper_bound(network.graph(), query, &labels)?;
        if number(stated) != number(most) {
            writeln!(
                out,
                "infeasible:\n  the most deliverable is {}, not {}",
                number(most),
                number(stated)
            )?;
            return Ok(Outcome::Negative);
        }
    }
    let (outcome, description) = describe(&verdict, network, query, answer.demand());
    writeln!(out, "{description}")?;
    Ok(outcome)
}

/// A solver supplies the labels, but the checker trusts them no more than it does the claim.
pub(super) fn certificate(network: &Network, claim: &Claim) -> Result<Vec<f64>> {
    let query = claim.certificate_query();
    let labels = if network.graph().has_gains() {
        let mut solver = GainSolver::new(network.graph());
        solver.solve(query).map(|_| solver.certificate())
    } else {
        let mut solver = Solver::new(network.graph());
        solver.solve(query).map(|_| solver.certificate())
    };
    Ok(labels?.unwrap_or_default())
}

pub(super) fn describe<F: Real>(
    verdict: &Verdict<F>,
    network: &Network,
    query: Query,
    demand: Option<f64>,
) -> (Outcome, String) {
    let given = match query.supply() {
        f64::INFINITY => String::new(),
        supply => format!(" from a supply of {}", number(supply)),
    };
    let description = match (verdict, demand.map(number)) {
        (Verdict::Optimal, None) => format!("optimal: no route delivers more{given}"),
        (Verdict::Optimal, Some(demand)) => {
            format!("optimal: there is no better way to deliver {demand}{given}")
        }
        (Verdict::NotOptimal { bound }, None) => {
            format!(
                "feasible but not optimal: {} can be delivered{given}",
                number(bound.widen())
            )
        }
        (Verdict::NotOptimal { .. }, Some(demand)) => {
            format!("feasible but not optimal: there is a better way to deliver {demand}{given}")
        }
        (Verdict::Infeasible(violations), _) => {
            let lines = violations
                .iter()
                .map(|violation| violation.describe(|node| name(network, node)));
            format!("infeasible:\n  {}", lines.collect::<Vec<_>>().join("\n  "))
        }
        (other, _) => format!("{other:?}"),
    };
    (
        Outcome::answer_if(*verdict == Verdict::Optimal),
        description,
    )
}
