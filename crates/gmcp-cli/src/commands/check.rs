use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use gmcp::Error;

use crate::answer_file::Stored;
use crate::question::{Conditions, start_threads};
use crate::render::{flow, verdict};
use crate::{Outcome, answer_file};

#[derive(clap::Args)]
#[command(after_help = "\
The answer's own supply and hop limit count unless they are given. Repeat any other flag that shaped
the network, such as --undirected or --avoid-node.

Example:
  gmcp check canal.csv answer.json")]
pub(crate) struct Args {
    #[command(flatten)]
    conditions: Conditions,
    /// What `gmcp solve` or `gmcp flow` printed with --json; - for standard input
    #[arg(help_heading = None)]
    answer: PathBuf,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    args.conditions.input.leave_stdin_to(&args.answer)?;
    let place = || args.answer.display().to_string();
    let stored = answer_file::read(&args.answer).with_context(place)?;
    start_threads(0)?;
    let router = args.conditions.read(false)?;
    let in_answer_file = |found| match found {
        Err(error @ (Error::UnknownNode(_) | Error::UnclearFlow { .. })) => {
            Err(error).with_context(place)
        }
        found => Ok(found?),
    };
    let (found, description) = match stored {
        Stored::Route(record) => {
            let found = in_answer_file(router.check(&record))?;
            let supply = args.conditions.supply.or(record.supply());
            let max_hops = router.max_hops().or(record.max_hops());
            let description = verdict::describe(
                &found,
                supply.unwrap_or(router.supply()),
                max_hops,
                record.demand(),
            );
            (found, description)
        }
        Stored::Flow(record) => {
            let source_count = record.source_count();
            ensure!(
                source_count < 2 || args.conditions.supply.is_none(),
                "--supply: the flow has {source_count} sources, and each has its supply in the answer"
            );
            let found = in_answer_file(router.check_flow(&record))?;
            let description = flow::verdict(&found, record.demand());
            (found, description)
        }
    };
    writeln!(out, "{description}")?;
    Ok(Outcome::answer_if(found.is_optimal()))
}
