//! Times the proof of one answer.

use anyhow::{Context, Result, ensure};
use clap::Parser;
use gmcp_bench::Cell::{Count, Seconds};
use gmcp_bench::{Table, time};
use gmcp_cpu::{Graph, Query, Solver};
use gmcp_gen::Table1Row;
use gmcp_milp_check::{Verdict, verify};

/// Time the proof of one answer.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench checker")]
struct Args {
    /// A row of Table 1
    #[arg(default_value_t = 15)]
    row: usize,
}

fn main() -> Result<()> {
    let Args { row } = Args::parse();
    let graph: Graph = Table1Row::new(row)?.network().generate(1)?;
    let query = Query::new(0, graph.node_count() as u32 - 1);
    let mut solver = Solver::new(&graph);
    let route = solver.solve(query)?;
    let labels = solver.certificate().context("there is no certificate")?;

    let (verdict, seconds) = time(|| verify(&graph, query, route.as_ref(), &labels));
    let verdict = verdict?;
    ensure!(verdict == Verdict::Optimal, "the checker says {verdict:?}");
    let arcs = Count(graph.arc_count() as f64);
    let mut table = Table::new("Row");
    table.add(
        &row.to_string(),
        vec![("Arcs", arcs), ("Proof", Seconds(seconds))],
    );
    print!("{table}");
    Ok(())
}
