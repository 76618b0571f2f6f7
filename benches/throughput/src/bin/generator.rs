//! Times the generation of one network, so that the process's peak memory is that network's.

use anyhow::{Context, Result};
use clap::Parser;
use gmcp_bench::Cell::{Bytes, Count, Ratio, Seconds};
use gmcp_bench::{Table, peak_resident_bytes, time};
use gmcp_gen::{Graph, Grid, RandomNetwork, Table1Row};

/// Time the generator, and report its peak memory.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench generator")]
struct Args {
    /// A row of Table 1, "sparse" or "grid"
    #[arg(default_value = "15")]
    case: String,
}

fn main() -> Result<()> {
    let Args { case } = Args::parse();
    let (graph, seconds) = time(|| generate(&case));
    let graph = graph?;
    let (arcs, bytes) = (graph.arc_count() as f64, graph.view().memory_bytes() as f64);
    let mut cells = vec![
        ("Nodes", Count(graph.node_count() as f64)),
        ("Arcs", Count(arcs)),
        ("Time", Seconds(seconds)),
        ("Million arcs a second", Count(arcs / seconds / 1e6)),
        ("Graph", Bytes(bytes)),
    ];
    cells.extend(peak_resident_bytes().map(|peak| ("Peak ÷ graph", Ratio(peak / bytes))));
    let mut table = Table::new("Case");
    table.add(&case, cells);
    print!("{table}");
    Ok(())
}

fn generate(case: &str) -> Result<Graph> {
    Ok(match case {
        "sparse" => RandomNetwork::new(10_000_000)
            .with_paths(100)
            .with_max_length(1000)
            .with_probability(6e-7)
            .generate(1)?,
        "grid" => Grid::new(3000, 3000).generate(1)?,
        row => {
            let row = row.parse().context("give a row, \"sparse\" or \"grid\"")?;
            Table1Row::new(row)?.network().generate(1)?
        }
    })
}
