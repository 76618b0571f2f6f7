//! Repeats the experiments of Tayyebi, Rîtan and Deaconu. `docs/experiments.md` explains them.

mod figure;
mod files;
mod judge;
mod markdown;
#[cfg_attr(not(feature = "opencl"), path = "no_opencl.rs")]
mod opencl;
mod options;
mod paper;
mod runner;
mod setup;
mod solvers;
mod summary;
mod workload;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use gmcp_cpu::Real;
use gmcp_gen::Table1Row;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use opencl::Device;
use options::{Options, Precision};
use runner::Runner;
use setup::Setup;
use solvers::Column;
use summary::Row;
use workload::Workload;

fn main() -> ExitCode {
    let options = Options::read();
    let result = match options.precision {
        Precision::F64 => run::<f64>(&options),
        Precision::F32 => run::<f32>(&options),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn run<F: Real>(options: &Options) -> Result<()> {
    let (device, missing_device) = match options.device.as_deref() {
        Some("none") => (None, "of `--device none`."),
        wanted => (Device::find::<F>(wanted)?, opencl::HOW_TO_GET_ONE),
    };
    let folder = &options.output;
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot create {}", folder.display()))?;
    let setup = Setup::new::<F>(options, device.as_ref().map(Device::setup));
    let heading = markdown::setup(&setup, missing_device);
    print(&heading)?;

    let mut paper_rows = Vec::new();
    if options.table.contains(&1) || options.times_rows() {
        let chosen = options.rows.iter().map(|number| Table1Row::ALL[number - 1]);
        paper_rows.extend(chosen.map(Workload::Paper));
    }
    let grids = Workload::grids(&options.grids)?;
    let sizes = options.sparse.iter().map(|&nodes| nodes as usize);
    let sparse: Vec<_> = sizes.map(|nodes| Workload::Sparse { nodes }).collect();
    let progress = progress_bar(options, paper_rows.iter().chain(&grids).chain(&sparse))?;
    let runner = Runner {
        options,
        setup: &setup,
        device: device.as_ref(),
        progress: &progress,
    };
    // Saves a table, and returns it as a section of the output.
    let publish = |name, table: String, rows: &[Row]| {
        files::save_table(folder, name, &format!("{heading}\n{table}"), &setup, rows)?;
        anyhow::Ok(format!("\n{table}"))
    };

    let mut columns = setup.columns();
    columns.retain(|_| options.times_rows());
    let (mut rows, mut sections) = (Vec::new(), String::new());
    for workload in paper_rows {
        rows.push(runner.measure::<F>(workload, &columns)?);
        sections.clear();
        if options.table.contains(&1) {
            let networks: Vec<Row> = rows.iter().map(Row::without_solvers).collect();
            sections += &publish("table1", markdown::table_1(&rows), &networks)?;
        }
        if options.times_rows() {
            sections += &publish("table2", markdown::table_2(&setup, &rows), &rows)?;
        }
        if options.figure.is_some() {
            let svg = figure::svg(&setup, &rows)?;
            files::save(folder, "figure1.svg", svg.as_bytes())?;
            sections += &format!("\n![Figure 1]({})\n", folder.join("figure1.svg").display());
        }
    }
    progress.suspend(|| print(&sections))?;

    let all = setup.columns();
    // The scan would take hours on a million nodes.
    let mut tuned = all.clone();
    tuned.retain(|column| matches!(column, Column::Algorithm2Cpu | Column::Algorithm2Opencl));
    for (name, title, workloads, columns) in [
        ("grids", "Grids", grids, all),
        ("sparse", "Sparse networks", sparse, tuned),
    ] {
        let (mut rows, mut section) = (Vec::new(), String::new());
        for workload in workloads {
            rows.push(runner.measure::<F>(workload, &columns)?);
            let table = markdown::family(&setup, title, &columns, &rows);
            section = publish(name, table, &rows)?;
        }
        progress.suspend(|| print(&section))?;
    }
    progress.finish_and_clear();
    eprintln!("The result files are in {}.", folder.display());
    Ok(())
}

fn progress_bar<'a>(
    options: &Options,
    workloads: impl Iterator<Item = &'a Workload>,
) -> Result<ProgressBar> {
    let arcs = |workload: &Workload| {
        (workload.expected_arcs() as u64).saturating_mul(workload.instances(options) as u64)
    };
    let style =
        ProgressStyle::with_template("{elapsed_precise} {bar:30} {percent:>3}% {wide_msg}")?;
    let bar = ProgressBar::new(workloads.map(arcs).fold(0, u64::saturating_add));
    Ok(bar.with_style(style).with_finish(ProgressFinish::AndClear))
}

/// A reader that has gone away is no reason to stop: the files are still wanted.
fn print(text: &str) -> io::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
