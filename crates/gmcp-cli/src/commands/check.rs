use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::question::{Conditions, start_threads};
use crate::render::verdict;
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
    /// What `gmcp solve --json` printed; - for standard input
    #[arg(help_heading = None)]
    answer: PathBuf,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    args.conditions.input.leave_stdin_to(&args.answer)?;
    let place = || args.answer.display().to_string();
    let record = answer_file::read(&args.answer).with_context(place)?;
    start_threads(0)?;
    let router = args.conditions.read()?;
    let found = match router.check(&record) {
        Err(error @ gmcp::Error::UnknownNode(_)) => return Err(error).with_context(place),
        found => found?,
    };
    let supply = args.conditions.supply.or(record.supply());
    let description = verdict::describe(&found, supply.unwrap_or(router.supply()), record.demand());
    writeln!(out, "{description}")?;
    Ok(Outcome::answer_if(found.is_optimal()))
}
