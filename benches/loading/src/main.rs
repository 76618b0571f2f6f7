//! Times the loading of a CSV file against pandas, and of a `.gmcp` file against a plain read.

mod measure;
mod table;

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;
use gmcp_bench::Cell::{Bytes, Seconds, Text};
use gmcp_bench::{Table, median};
use gmcp_io::ReadOptions;

use measure::{Measurement, Task};
use table::Names;

/// Times the loading of a CSV file against pandas, and of a .gmcp file against a plain read.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench loading")]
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
    let nodes = network.names().len();
    let graph_bytes = network.graph().view().memory_bytes() as f64;
    drop(network);
    let (csv_bytes, binary_bytes) = (csv.metadata()?.len(), binary.metadata()?.len());
    println!(
        "{} arcs, {nodes} nodes; CSV {}, .gmcp {}, graph {}; median of {}\n",
        arguments.arcs,
        Bytes(csv_bytes as f64),
        Bytes(binary_bytes as f64),
        Bytes(graph_bytes),
        arguments.repeats
    );

    let read_csv = measure::pandas(&arguments.python, &csv);
    let own = |task| measure::own(task, &binary);
    let mut readers = [
        ("CSV", "gmcp", measure::own(Task::Load, &csv)?, checksum),
        ("CSV", &pandas, read_csv, checksum),
        (".gmcp", "gmcp", own(Task::Load)?, checksum),
        (".gmcp", "plain read", own(Task::Read)?, binary_bytes),
        (".gmcp", "read and discard", own(Task::Scan)?, binary_bytes),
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
    let seconds = (runs.each_ref()).map(|runs| median(runs.iter().map(|run| run.seconds)));
    let peaks = runs.map(|runs| median(runs.iter().map(|run| run.peak_bytes)));

    let mut report = Table::new("File");
    for (at, &(file, reader, ..)) in readers.iter().enumerate() {
        let cells = vec![
            ("Reader", Text(reader.into())),
            ("Time", Seconds(seconds[at])),
            ("Peak memory", Bytes(peaks[at])),
        ];
        report.add(file, cells);
    }
    print!("{report}");
    let [loaded, parsed, opened, read, _] = seconds;
    let (speed, memory, opening) = (parsed / loaded, peaks[0] / graph_bytes, opened / read);
    println!("\nAll checksums agree.");
    println!("CSV: {speed:.2} times as fast as pandas (target: at least 1.5)");
    println!("CSV: peak memory {memory:.2} times the graph (target: at most 2)");
    println!(".gmcp: {opening:.2} times as long as a plain read (target: at most 3)");
    Ok(())
}
