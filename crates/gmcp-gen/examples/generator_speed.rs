//! Times one network and reports the peak memory: `generator_speed ROW | sparse | grid`.

use std::error::Error;
use std::time::Instant;

use gmcp_gen::{Graph, Grid, RandomNetwork, Table1Row};

fn main() -> Result<(), Box<dyn Error>> {
    let case = std::env::args().nth(1);
    let case = case.ok_or("give a row of Table 1, \"sparse\" or \"grid\"")?;
    let start = Instant::now();
    let graph: Graph = match case.as_str() {
        "sparse" => RandomNetwork::new(10_000_000)
            .with_paths(100)
            .with_max_length(1000)
            .with_probability(6e-7)
            .generate(1)?,
        "grid" => Grid::new(3000, 3000).generate(1)?,
        row => Table1Row::new(row.parse()?)?.network().generate(1)?,
    };
    let seconds = start.elapsed().as_secs_f64();

    let (nodes, arcs) = (graph.node_count(), graph.arc_count());
    let rate = arcs as f64 / seconds / 1e6;
    println!("{nodes} nodes, {arcs} arcs in {seconds:.3} s: {rate:.1} million arcs a second");
    let size = graph.view().memory_bytes() as f64;
    println!("graph: {:.1} MB", size / 1e6);
    if let Some(peak) = peak_resident_bytes() {
        println!(
            "peak: {:.1} MB, {:.3} times the graph",
            peak / 1e6,
            peak / size
        );
    }
    Ok(())
}

/// Only Linux has this file.
fn peak_resident_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    Some(1024.0 * line.split_whitespace().nth(1)?.parse::<f64>().ok()?)
}
