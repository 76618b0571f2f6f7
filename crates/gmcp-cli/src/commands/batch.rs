use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use gmcp_cpu::{Query, Route, solve_batch};

use crate::question::{Conditions, Threads};
use crate::render::{csv, explain};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp batch canal.csv --queries queries.csv")]
pub(crate) struct Args {
    /// A table with the columns from,to; - for standard input
    #[arg(long, value_name = "FILE")]
    queries: PathBuf,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    conditions: Conditions,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<()> {
    args.conditions.input.leave_stdin_to(&args.queries)?;
    let setting = args.conditions.read()?;
    let network = &setting.network;
    let pairs = args.conditions.input.read_pairs(&args.queries, network)?;
    let queries = pairs
        .pairs()
        .iter()
        .map(|&(from, to)| Query::new(from, to).with_supply(setting.supply_at(from)));
    let queries: Vec<Query> = queries.collect();
    args.threads.start()?;
    let delivered = |route: Option<Route>| route.map_or(0.0, |route| route.delivered());
    let answers = solve_batch(network.graph(), &queries, delivered)
        .map_err(|error| explain(error, network))?;

    let mut rows = String::from(csv::HEADER);
    for (query, delivered) in queries.iter().zip(answers) {
        csv::push_row(
            &mut rows,
            network,
            query.source(),
            query.target(),
            delivered,
        );
    }
    Ok(out.write_all(rows.as_bytes())?)
}
