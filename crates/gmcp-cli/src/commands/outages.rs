use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use gmcp::outage::{Element, Of};
use gmcp_io::{Remedy, Warning};

use crate::input::warn_of_table;
use crate::question::{Conditions, Threads};
use crate::render::{csv, verdict};

#[derive(clap::Args)]
#[command(after_help = "\
It prints a row wherever an outage hits a query's best route. No other outage changes a delivery.

Examples:
  gmcp outages canal.csv --queries queries.csv
  gmcp outages canal.csv --queries queries.csv --of nodes")]
pub(crate) struct Args {
    /// A table with the columns from,to; - for standard input
    #[arg(long, value_name = "FILE")]
    queries: PathBuf,
    /// What to take out, one at a time; an arc is printed as its 0-based place in the input
    #[arg(long, value_name = "KIND", default_value = "arcs", value_parser = ["arcs", "nodes"])]
    of: String,
    /// Prove every delivery optimal with an independent checker
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    conditions: Conditions,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<()> {
    let input = &args.conditions.input;
    input.leave_stdin_to(&args.queries)?;
    args.threads.start()?;
    let router = args.conditions.read(args.verify)?;
    let network = router.network();
    let pairs = gmcp_io::read_pairs(&args.queries, network, &input.options())?;
    let warnings = pairs.warnings().iter().map(|warning| match warning {
        Warning::UnusedQueryColumns { .. } => warning.message().worded(|remedy| match remedy {
            Remedy::PerQuery => "gmcp batch --per-query".into(),
            other => format!("--{}", other.option().0),
        }),
        other => other.to_string(),
    });
    warn_of_table(&args.queries, warnings);
    let of = if args.of == "nodes" {
        Of::Nodes
    } else {
        Of::Arcs
    };
    let outages = router.outages(pairs.pairs(), of)?;
    let header = "out,from,to,delivered,baseline\n";
    csv::write(out, header, outages, |row, outage| {
        let (from, to) = pairs.pairs()[outage.pair];
        let amounts = [outage.delivered, outage.baseline];
        match outage.out {
            Element::Node(node) => csv::push_row(row, network, &[node, from, to], &amounts),
            Element::Arc(index) => {
                row.push_str(&format!("{index},"));
                csv::push_row(row, network, &[from, to], &amounts);
            }
        }
    })?;
    if args.verify {
        verdict::confirm(out, "optimal: no query has a better answer")?;
    }
    Ok(())
}
