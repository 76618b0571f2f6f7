use std::io::Write;

use anyhow::Result;

use crate::question::{Conditions, LabelMemory, Threads};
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
    label_memory: LabelMemory,
    #[command(flatten)]
    conditions: Conditions,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<()> {
    args.threads.start()?;
    let router = args.conditions.read(false)?;
    let router = args.label_memory.limit(router);
    let nodes = gmcp::memory::collected(router.graph().nodes()).map_err(gmcp::Error::from)?;
    let Some(from) = &args.from else {
        return csv::write_matrix(out, &router, &nodes, &nodes);
    };
    let source = args.conditions.end(&router, "--from", Some(from), None)?;
    let deliveries = nodes.into_iter().zip(router.reach(source)?);
    csv::write(out, csv::HEADER, deliveries, |row, (node, delivered)| {
        csv::push_row(row, router.network(), &[source, node], &[delivered]);
    })?;
    Ok(())
}
