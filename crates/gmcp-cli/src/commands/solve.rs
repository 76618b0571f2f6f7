use std::io::Write;

use anyhow::{Result, bail, ensure};
use gmcp_cpu::{GraphView, Query, Real, Route, Solver};
use gmcp_io::Network;
use gmcp_milp_check::Claim;

use super::check::{certificate, describe};
use crate::engine::Engine;
use crate::question::{Pair, amount};
use crate::render::{dot, explain, json, text};
use crate::{Outcome, note};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gmcp solve canal.csv --from dam --to farm --verify
  gmcp solve canal.csv --from dam --to farm --supply 10 --json
  gmcp solve canal.csv --from dam --to farm --avoid-node lock --dot")]
pub(crate) struct Args {
    /// Find the least to send so that X arrives
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    deliver: Option<f64>,
    /// Print the route as JSON
    #[arg(long)]
    json: bool,
    /// Print the route and its surroundings for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Prove the answer optimal with an independent checker
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    pair: Pair,
    #[command(flatten)]
    engine: Engine,
    /// The numbers that the search uses; the route that it picks is reported in f64
    #[arg(long, default_value = "f64", help_heading = "Choosing the solver")]
    precision: Precision,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Precision {
    F32,
    F64,
}

struct Answer {
    route: Option<Route>,
    /// What to say if there is no route.
    refusal: String,
    extra: Vec<json::Member>,
    verdict: Option<(Outcome, String)>,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    args.engine.check()?;
    if args.deliver.is_some() {
        let is_plain = args.engine.is_plain() && args.precision == Precision::F64;
        ensure!(
            is_plain,
            "--deliver searches backward, which --algorithm 1, --device opencl and --precision f32 do not"
        );
    }
    let (network, mut query) = args.pair.read()?;
    let answer = match (args.deliver, args.precision) {
        (Some(demand), _) => {
            // What to send is the question, so no default limits it.
            query = query.with_supply(args.pair.conditions.supply.unwrap_or(f64::INFINITY));
            cheapest(args, &network, query, demand)
        }
        (None, Precision::F64) => best(args, &network, network.graph().view(), query),
        (None, Precision::F32) => best(
            args,
            &network,
            network.graph().view().to_graph::<f32>()?.view(),
            query,
        ),
    };
    let answer = answer.map_err(|error| explain(error, &network))?;

    let route = answer.route.as_ref();
    if args.json {
        writeln!(
            out,
            "{}",
            json::route(&network, query, route, &answer.extra)
        )?;
    } else if args.dot {
        dot::write(out, &network, query, route)?;
    } else if let Some(route) = route {
        text::route(out, &network, route)?;
    } else {
        writeln!(out, "{}", answer.refusal)?;
    }
    out.flush()?;
    match route {
        None if args.json || args.dot => note(&answer.refusal),
        Some(route) if route.underflows() => {
            note("warning: the route is the best, but what it delivers is too small for f64");
        }
        _ => {}
    }
    let mut outcome = Outcome::answer_if(route.is_some());
    if let Some((verified, verdict)) = answer.verdict {
        note(format_args!("check: {verdict}"));
        if verified == Outcome::Negative {
            outcome = verified;
        }
    }
    Ok(outcome)
}

fn best<F: Real>(
    args: &Args,
    network: &Network,
    graph: GraphView<'_, F>,
    query: Query,
) -> Result<Answer> {
    let supply = F::nearest(query.supply());
    if supply.classify() != query.supply().classify() {
        bail!(
            "--supply {:e} is beyond the range of {}",
            query.supply(),
            F::NAME
        );
    }
    let asked = Query::new(query.source(), query.target()).with_supply(supply);
    let solution = args.engine.solve(graph, asked)?;
    let found = solution.route.as_ref();
    let verify = || gmcp_milp_check::verify(graph, asked, found, &solution.certificate);
    let verdict = args.verify.then(verify).transpose()?;
    let replay = |route: &Route<F>| {
        Route::along(
            network.graph(),
            query.source(),
            route.arcs(),
            query.supply(),
        )
    };
    Ok(Answer {
        route: found.map(replay).transpose()?,
        refusal: text::no_route(network, query),
        extra: Vec::from_iter(solution.rounds.map(|rounds| ("rounds", rounds.to_string()))),
        verdict: verdict.map(|verdict| describe(&verdict, network, query, None)),
    })
}

fn cheapest(args: &Args, network: &Network, query: Query, demand: f64) -> Result<Answer> {
    let mut solver = Solver::with_options(network.graph(), args.engine.options());
    let route = solver.deliver(query, demand)?;
    let mut extra = vec![("demand", json::number(demand))];
    let mut refusal = String::new();
    if route.is_none() {
        let most = solver.solve(query)?.map_or(0.0, |route| route.delivered());
        extra.push(("most_deliverable", json::number(most)));
        // In full, so that it can be pasted back.
        let (demand, most) = (gmcp_io::format_float(demand), gmcp_io::format_float(most));
        refusal = format!("{demand} cannot be delivered; the most that can arrive is {most}");
    }
    let verify = || {
        let claim = Claim::from_route(query, route.as_ref()).with_demand(demand);
        let labels = certificate(network, &claim)?;
        anyhow::Ok(gmcp_milp_check::check(network.graph(), &claim, &labels)?)
    };
    let verdict = args.verify.then(verify).transpose()?;
    let verdict = verdict.map(|verdict| describe(&verdict, network, query, Some(demand)));
    Ok(Answer {
        route,
        refusal,
        extra,
        verdict,
    })
}
