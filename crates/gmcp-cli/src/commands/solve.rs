use std::io::Write;

use anyhow::Result;
use gmcp::{Answer, Router};
use gmcp_io::format_float;

use crate::engine::Engine;
use crate::input::amount;
use crate::question::Pair;
use crate::render::{dot, text, verdict};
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
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    let method = args.engine.method()?;
    let (router, query) = args.pair.read(args.verify)?;
    let router = router.with_method(method)?;
    let answer = match args.deliver {
        Some(demand) => router.deliver(query.source(), query.target(), demand)?,
        None => router.solve(query.source(), query.target())?,
    };
    if args.deliver.is_some() && !args.engine.searches_backward() {
        note("note: --deliver searches backward, which only Algorithm 2 on the CPU in f64 does");
    }

    let route = answer.route();
    if args.json {
        writeln!(out, "{}", gmcp::to_json(&answer)?)?;
    } else if args.dot {
        dot::write(out, &router, query, route)?;
    } else if let Some(route) = route {
        text::route(out, &router, route)?;
    } else {
        writeln!(out, "{}", refusal(&router, &answer))?;
    }
    out.flush()?;
    match route {
        None if args.json || args.dot => note(refusal(&router, &answer)),
        Some(route) if route.underflows() => {
            note("warning: the route is the best, but what it delivers is too small for f64");
        }
        _ => {}
    }
    if let Some(verdict) = answer.verdict() {
        let (supply, max_hops) = (answer.query().supply(), router.max_hops());
        let description = verdict::describe(verdict, supply, max_hops, answer.demand());
        note(format_args!("check: {description}"));
    }
    let is_sound = answer.verdict().is_none_or(gmcp::Verdict::is_optimal);
    Ok(Outcome::answer_if(route.is_some() && is_sound))
}

fn refusal(router: &Router, answer: &Answer) -> String {
    match answer.demand().zip(answer.most_deliverable()) {
        // In full, so that it can be pasted back.
        Some((demand, most)) => format!(
            "{} cannot be delivered; the most that can arrive{} is {}",
            format_float(demand),
            text::within(router.max_hops()),
            format_float(most)
        ),
        None => text::no_route(router, answer.query()),
    }
}
