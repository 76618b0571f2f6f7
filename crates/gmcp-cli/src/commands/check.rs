use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use gmcp::flow::FlowRecord;
use gmcp::{Error, Record};

use crate::Outcome;
use crate::question::{Conditions, start_threads};
use crate::render::{flow, verdict};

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
    let stored = read_answer(&args.answer).with_context(place)?;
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
            let supply = supply.unwrap_or(router.supply());
            let max_hops = router.max_hops().or(record.max_hops());
            let description = verdict::describe(&found, supply, max_hops, record.demand());
            (found, description)
        }
        Stored::Flow(record) => {
            let source_count = record.source_count();
            ensure!(
                source_count < 2 || args.conditions.supply.is_none(),
                "--supply: the flow has {source_count} sources, and each has its supply in the answer"
            );
            let found = in_answer_file(router.check_flow(&record))?;
            let usual = record.demand().is_none().then(|| router.supply());
            let supply = args.conditions.supply.or(record.supply()).or(usual);
            let description =
                flow::verdict(&found, supply.unwrap_or(f64::INFINITY), record.demand());
            (found, description)
        }
    };
    writeln!(out, "{description}")?;
    Ok(Outcome::answer_if(found.is_optimal()))
}

enum Stored {
    Route(Record),
    Flow(FlowRecord),
}

/// Reads back what `--json` printed.
fn read_answer(path: &Path) -> Result<Stored> {
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ => Box::new(std::fs::File::open(path)?),
    };
    // Windows PowerShell redirects to UTF-16, with a byte-order mark.
    let decoded = DecodeReaderBytesBuilder::new()
        .strip_bom(true)
        .build(source);
    let text = std::io::read_to_string(decoded)?;
    if text.trim_start().starts_with('[') {
        bail!("this is a list of routes; give one route, as `gmcp solve --json` prints it");
    }
    if FlowRecord::is_meant_by(&text) {
        let flow = serde_json::from_str(&text).map(Stored::Flow);
        return flow.context("this is not an answer from `gmcp flow --json`");
    }
    let route = serde_json::from_str(&text).map(Stored::Route);
    route.context("this is not an answer from `gmcp solve --json`")
}
