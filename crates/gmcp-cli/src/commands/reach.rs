use std::io::{IsTerminal, Write};

use anyhow::Result;
use gmcp::NodeId;

use crate::progress::Progress;
use crate::question::{Conditions, Threads};
use crate::render::csv;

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
    args.threads.start()?;
    let router = args.conditions.read(false)?;
    let graph = router.graph();
    let rows = |source: NodeId, delivered: Vec<f64>| {
        let mut rows = String::new();
        for (node, delivered) in graph.nodes().zip(delivered) {
            csv::push_row(&mut rows, router.network(), &[source, node], &[delivered]);
        }
        rows
    };
    if let Some(from) = &args.from {
        let source = args.conditions.end(&router, "--from", Some(from), None)?;
        let deliveries = graph.nodes().zip(router.reach(source)?);
        return Ok(csv::write(
            out,
            csv::HEADER,
            deliveries,
            |row, (node, delivered)| {
                csv::push_row(row, router.network(), &[source, node], &[delivered]);
            },
        )?);
    }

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
    router.reach_all(rows, sink)
}
