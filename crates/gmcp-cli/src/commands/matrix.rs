use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use gmcp::{Network, NodeId};
use gmcp_io::SideTable;

use crate::note;
use crate::question::{Conditions, LabelMemory, Threads};
use crate::render::{csv, verdict};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gmcp matrix canal.csv --sources sources.csv --targets targets.csv
  gmcp matrix canal.csv --sources sources.csv --best")]
pub(crate) struct Args {
    /// A table with the column node; - for standard input [default: every node]
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
    /// A table with the column node; - for standard input [default: every node]
    #[arg(long, value_name = "FILE")]
    targets: Option<PathBuf>,
    /// Print only each target's best source: the first of those that tie, and none if nothing arrives
    #[arg(long)]
    best: bool,
    /// Prove every delivery optimal with an independent checker
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    label_memory: LabelMemory,
    #[command(flatten)]
    conditions: Conditions,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<()> {
    let tables = [&args.sources, &args.targets].map(Option::as_deref);
    for table in tables.into_iter().flatten() {
        args.conditions.input.leave_stdin_to(table)?;
    }
    let both = tables == [Some(Path::new("-")); 2];
    ensure!(!both, "only one of the two tables can be standard input");
    args.threads.start()?;
    let router = args.conditions.read(args.verify)?;
    let router = args.label_memory.limit(router);
    let network = router.network();
    let sources = read_nodes(args, tables[0], network)?;
    let targets = read_nodes(args, tables[1], network)?;
    if args.best {
        let best = router.best_sources(&sources, &targets)?;
        let rows = best.into_iter().zip(targets);
        csv::write(out, csv::HEADER, rows, |row, (best, target)| match best {
            Some((source, most)) => csv::push_row(row, network, &[source, target], &[most]),
            None => {
                row.push(',');
                csv::push_row(row, network, &[target], &[0.0]);
            }
        })?;
    } else {
        csv::write_matrix(out, &router, &sources, &targets)?;
    }
    if args.verify {
        verdict::confirm(out, "optimal: no pair has a better answer")?;
    }
    Ok(())
}

/// The nodes of the table at `path`, in its order, or else all of them.
fn read_nodes(args: &Args, path: Option<&Path>, network: &Network) -> Result<Vec<NodeId>> {
    let Some(path) = path else {
        return Ok(network.graph().nodes().collect());
    };
    let (mut table, [column]) = SideTable::open(path, ["node"], &args.conditions.input.options())?;
    let mut nodes = Vec::new();
    while table.next_row()? {
        nodes.try_reserve(1).map_err(gmcp::Error::from)?;
        nodes.push(table.node(column, network)?);
    }
    for warning in table.warnings() {
        note(format_args!("warning: {}: {warning}", path.display()));
    }
    Ok(nodes)
}
