use std::io::{IsTerminal, Write};

use anyhow::Result;
use gmcp_cpu::{GainSolver, Reach, Solver, reach_all};

use crate::progress::Progress;
use crate::question::{Conditions, Threads};
use crate::render::{csv, explain};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gmcp reach canal.csv --from dam
  gmcp reach canal.csv --widest")]
pub(crate) struct Args {
    /// The source [default: every node in turn]
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    from: Option<String>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    conditions: Conditions,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<()> {
    let setting = args.conditions.read()?;
    let (network, supply) = (&setting.network, setting.supply);
    let graph = network.graph().view();
    let rows = |reach: Reach<'_>| {
        let mut rows = String::new();
        for (node, &delivered) in graph.nodes().zip(reach.delivered()) {
            let delivered = if node == reach.source() {
                setting.supply_at(node)
            } else {
                delivered
            };
            csv::push_row(&mut rows, network, reach.source(), node, delivered);
        }
        rows
    };
    if let Some(from) = &args.from {
        let source = setting.end("--from", Some(from), None)?;
        let rows = if graph.has_gains() {
            GainSolver::new(graph).reach(source, supply).map(rows)
        } else {
            Solver::new(graph).reach(source, supply).map(rows)
        };
        let rows = rows.map_err(|error| explain(error, network))?;
        return Ok(write!(out, "{}{rows}", csv::HEADER)?);
    }

    args.threads.start()?;
    // On a terminal the rows themselves show progress.
    let mut progress = (!std::io::stdout().is_terminal()).then(|| Progress::new("Searching"));
    let mut sources_done = 0.0;
    out.write_all(csv::HEADER.as_bytes())?;
    let sink = |rows: String| {
        sources_done += 1.0;
        if let Some(progress) = &mut progress {
            progress.share(sources_done / graph.node_count() as f64);
        }
        anyhow::Ok(out.write_all(rows.as_bytes())?)
    };
    reach_all(graph, supply, rows, sink).map_err(|error| explain(error, network))
}
