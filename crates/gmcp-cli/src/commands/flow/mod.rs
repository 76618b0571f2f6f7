mod terminals;

use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::Duration;

use anyhow::Result;
use gmcp::Verdict;
use gmcp::flow::{FlowAnswer, FlowQuestion, Status};

use crate::input::amount;
use crate::progress::Progress;
use crate::render::{flow, flow_dot, rounded};
use crate::{Outcome, note};
pub(super) use terminals::Terminals;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gmcp flow canal.csv --from dam --to farm --verify
  gmcp flow canal.csv --from dam --to farm --deliver 60 --json
  gmcp flow canal.csv --from dam --to farm --supply 150 --dot")]
pub(crate) struct Args {
    /// Print the whole flow as JSON
    #[arg(long)]
    json: bool,
    /// Print the flow for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Prove the flow optimal with an independent checker
    #[arg(long)]
    verify: bool,
    /// How many rows each table of the text shows
    #[arg(long, value_name = "N", default_value_t = 10, conflicts_with_all = ["json", "dot"])]
    top: usize,
    /// Do not split the flow into paths, which in a deep network can be very long
    #[arg(long, conflicts_with = "dot")]
    no_paths: bool,
    /// Stop searching after this long, and print the flow so far with its gap
    #[arg(long, value_name = "SECONDS", value_parser = amount, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    #[command(flatten)]
    terminals: Terminals,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    let router = args.terminals.read(args.verify)?;
    let mut question = args.terminals.question(&router)?;
    if let Some(seconds) = args.time_limit {
        let limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        question = question.with_time_limit(limit);
    }
    if args.no_paths {
        question = question.without_paths();
    }
    let answer = solve(&question)?;
    if !args.no_paths {
        // The flow keeps its paths, so the renderers cannot run out of memory for them.
        drop(answer.flow().try_paths().map_err(gmcp::Error::from)?);
    }
    if args.json {
        writeln!(out, "{}", gmcp::to_json(&answer)?)?;
    } else if args.dot {
        flow_dot::write(out, &router, &answer)?;
    } else {
        flow::write(out, router.network(), &answer, args.top, !args.no_paths)?;
    }
    out.flush()?;
    if let Some(caveat) = flow::caveat(router.network(), &answer).filter(|_| args.json || args.dot)
    {
        note(caveat);
    }
    if args.verify {
        let stopped = || "feasible, but stopped before it could be proved optimal".into();
        let found = answer.verdict().map_or_else(stopped, |it| {
            flow::verdict(it, f64::INFINITY, answer.demand())
        });
        note(format_args!("check: {found}"));
    }
    let is_sound = !args.verify || answer.verdict().is_some_and(Verdict::is_optimal);
    let arrives = match answer.demand() {
        Some(_) => matches!(answer.flow().status(), Status::Optimal | Status::Unlimited),
        None => answer.flow().delivered() > 0.0,
    };
    Ok(Outcome::answer_if(arrives && is_sound))
}

/// Bounds take time to work out, so they are asked for only where they can be seen.
fn solve(question: &FlowQuestion<'_>) -> gmcp::Result<FlowAnswer> {
    if !std::io::stderr().is_terminal() {
        return question.solve();
    }
    let mut progress = Progress::new("Searching");
    question.solve_with_progress(move |bounds| {
        let [least, most] = [bounds.delivered(), bounds.upper_bound()].map(|it| rounded(it, 6));
        progress.status(format_args!("at least {least} arrives, and at most {most}"));
        ControlFlow::Continue(())
    })
}
