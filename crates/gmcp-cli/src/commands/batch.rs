use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use gmcp::{Network, Request};
use gmcp_io::SideTable;

use crate::engine::Engine;
use crate::note;
use crate::question::{Conditions, LabelMemory, Threads};
use crate::render::{csv, verdict};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp batch canal.csv --queries queries.csv")]
pub(crate) struct Args {
    /// A table with the columns from,to; - for standard input
    #[arg(long, value_name = "FILE")]
    queries: PathBuf,
    /// Take each query's amount from its column `supply` or `deliver`, and also print what is sent
    #[arg(long)]
    per_query: bool,
    /// Prove every answer optimal with an independent checker
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    label_memory: LabelMemory,
    #[command(flatten)]
    conditions: Conditions,
    #[command(flatten)]
    engine: Engine,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<()> {
    let (method, input) = (args.engine.method()?, &args.conditions.input);
    input.leave_stdin_to(&args.queries)?;
    args.threads.start()?;
    let router = args.conditions.read(args.verify)?.with_method(method)?;
    let router = args.label_memory.limit(router);
    let network = router.network();
    if args.per_query {
        let answers = router.try_batch_with(&read_requests(args, network)?, |answer| {
            answer.require_optimal()?;
            let ends = [answer.query().source(), answer.query().target()];
            Ok((ends, [answer.delivered(), answer.sent()]))
        })?;
        let header = "from,to,delivered,sent\n";
        csv::write(out, header, answers, |row, (ends, amounts)| {
            csv::push_row(row, network, &ends, &amounts);
        })?;
    } else {
        let pairs = input.read_pairs(&args.queries, network)?;
        let answers = pairs.pairs().iter().zip(router.batch(pairs.pairs())?);
        csv::write(
            out,
            csv::HEADER,
            answers,
            |row, (&(from, to), delivered)| {
                csv::push_row(row, network, &[from, to], &[delivered]);
            },
        )?;
    }
    if args.verify {
        verdict::confirm(out, "optimal: no query has a better answer")?;
    }
    Ok(())
}

/// Reads queries with their own amounts. Where a cell is empty, the query has no such amount.
fn read_requests(args: &Args, network: &Network) -> Result<Vec<Request>> {
    let options = args.conditions.input.options();
    let (mut table, [from, to]) = SideTable::open_queries(&args.queries, network, &options)?;
    let (supplies, demands) = (table.column("supply")?, table.column("deliver")?);
    let (mut requests, mut missing_mark) = (Vec::new(), None);
    while table.next_row()? {
        let mut request = Request::new(table.node(from, network)?, table.node(to, network)?);
        let mut amount = |column: Option<usize>| {
            let Some(column) = column else {
                return Ok(None);
            };
            let amount = table.amount(column)?;
            // `NA` may stand for an empty cell, or for a formula that failed.
            if amount.is_none() && missing_mark.is_none() && !table.text(column).is_empty() {
                missing_mark =
                    Some(table.error("an amount is marked as missing; such cells count as empty"));
            }
            anyhow::Ok(amount)
        };
        if let Some(supply) = amount(supplies)? {
            request = request.with_supply(supply);
        }
        match amount(demands)? {
            Some(0.0) => {
                return Err(table
                    .error("the amount to deliver must be more than 0")
                    .into());
            }
            Some(demand) => request = request.with_demand(demand),
            None => {}
        }
        requests
            .try_reserve(1)
            .ok()
            .context("not enough memory for the queries")?;
        requests.push(request);
    }
    if let Some(warning) = missing_mark {
        note(format_args!("warning: {warning}"));
    }
    for warning in table.warnings() {
        note(format_args!(
            "warning: {}: {warning}",
            args.queries.display()
        ));
    }
    Ok(requests)
}
