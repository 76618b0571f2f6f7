//! Times the loading of a CSV file against pandas, and of a `.gmcp` file against a plain read.

mod measure;
mod table;

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;
use gmcp_io::ReadOptions;

use measure::{Measurement, Task};
use table::Names;

/// Times the loading of a CSV file against pandas, and of a .gmcp file against a plain read.
#[derive(Parser)]
struct Arguments {
    /// The rows of the table; there is a node for every ten
    #[arg(long, default_value = "10000000")]
    arcs: NonZeroU64,
    /// What the nodes are called
    #[arg(long, value_enum, default_value = "numbers")]
    names: Names,
    /// How often each reader runs; the median counts
    #[arg(long, default_value = "5")]
    repeats: NonZeroUsize,
    /// A Python that has pandas
    #[arg(long, default_value = "/usr/bin/python3")]
    python: PathBuf,
    #[arg(long, hide = true, requires = "file")]
    child: Option<Task>,
    #[arg(hide = true, requires = "child")]
    file: Option<PathBuf>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    match (arguments.child, &arguments.file) {
        (Some(task), Some(file)) => measure::perform(task, file),
        _ => compare(&arguments),
    }
}

fn compare(arguments: &Arguments) -> Result<()> {
    let pandas = format!("pandas {}", measure::pandas_version(&arguments.python)?);
    let folder = tempfile::tempdir()?;
    let [csv, binary] = ["network.csv", "network.gmcp"].map(|name| folder.path().join(name));
    let checksum = table::write(&csv, arguments.arcs.get(), arguments.names)?;
    let network = gmcp_io::read(&csv, &ReadOptions::new())?;
    gmcp_io::write(&network, &binary, None)?;
    let (nodes, graph_bytes) = (network.names().len(), network.graph().view().memory_bytes());
    drop(network);
    let (csv_bytes, binary_bytes) = (csv.metadata()?.len(), binary.metadata()?.len());
    println!(
        "{} arcs, {nodes} nodes; CSV {} MB, .gmcp {} MB, graph {} MB; median of {}\n",
        arguments.arcs,
        megabytes(csv_bytes),
        megabytes(binary_bytes),
        megabytes(graph_bytes as u64),
        arguments.repeats
    );

    let mut readers = [
        ("CSV", "gmcp", measure::own(Task::Load, &csv)?, checksum),
        (
            "CSV",
            &pandas,
            measure::pandas(&arguments.python, &csv),
            checksum,
        ),
        (
            ".gmcp",
            "gmcp",
            measure::own(Task::Load, &binary)?,
            checksum,
        ),
        (
            ".gmcp",
            "plain read",
            measure::own(Task::Read, &binary)?,
            binary_bytes,
        ),
        (
            ".gmcp",
            "read and discard",
            measure::own(Task::Scan, &binary)?,
            binary_bytes,
        ),
    ];
    // Taking turns spreads any disturbance over all readers.
    let mut runs: [Vec<Measurement>; 5] = Default::default();
    for _ in 0..arguments.repeats.get() {
        for ((file, reader, command, expected), runs) in readers.iter_mut().zip(&mut runs) {
            let run = measure::run(command)?;
            ensure!(
                run.checksum == *expected,
                "{reader} misreads the {file} file"
            );
            runs.push(run);
        }
    }
    let medians = runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs[runs.len() / 2]
    });

    println!("| File | Reader | Seconds | Peak MB |\n|---|---|--:|--:|");
    for ((file, reader, ..), median) in readers.iter().zip(medians) {
        let (seconds, peak) = (median.seconds, megabytes(median.peak_bytes));
        println!("| {file} | {reader} | {seconds:.3} | {peak} |");
    }
    let [loaded, parsed, opened, read, _] = medians;
    let speed = parsed.seconds / loaded.seconds;
    let memory = loaded.peak_bytes as f64 / graph_bytes as f64;
    let opening = opened.seconds / read.seconds;
    println!("\nAll checksums agree.");
    println!("CSV: {speed:.2} times as fast as pandas (target: at least 1.5)");
    println!("CSV: peak memory {memory:.2} times the graph (target: at most 2)");
    println!(".gmcp: {opening:.2} times as long as a plain read (target: at most 3)");
    Ok(())
}

fn megabytes(bytes: u64) -> u64 {
    (bytes + 500_000) / 1_000_000
}
