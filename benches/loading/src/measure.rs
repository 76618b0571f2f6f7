//! Each measurement runs in a process of its own, so that its peak memory is its own too.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs, io};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use gmcp_bench::{output, peak_resident_bytes};
use gmcp_io::ReadOptions;

use crate::table;

/// What a child process times.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Task {
    /// From a file to a checked network.
    Load,
    /// From a file to its bytes in memory.
    Read,
    /// Through a file, keeping nothing.
    Scan,
}

#[derive(Clone, Copy)]
pub(crate) struct Measurement {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: f64,
    pub(crate) checksum: u64,
}

/// The child's side: does the task and prints its measurement. Bytes have their count as checksum.
pub(crate) fn perform(task: Task, path: &Path) -> Result<()> {
    let start = Instant::now();
    let peak = || peak_resident_bytes().context("peak memory needs Linux");
    let stop = || anyhow::Ok((start.elapsed().as_secs_f64(), peak()?));
    let ((seconds, peak), checksum) = match task {
        Task::Load => {
            let network = gmcp_io::read(path, &ReadOptions::new())?;
            (stop()?, table::checksum(&network)?)
        }
        Task::Read => {
            let bytes = fs::read(path)?;
            (stop()?, bytes.len() as u64)
        }
        Task::Scan => {
            let mut file = io::BufReader::with_capacity(1 << 17, fs::File::open(path)?);
            let count = io::copy(&mut file, &mut io::sink())?;
            (stop()?, count)
        }
    };
    println!("{seconds} {peak} {checksum}");
    Ok(())
}

pub(crate) fn own(task: Task, path: &Path) -> Result<Command> {
    let task = task.to_possible_value().context("a task has no name")?;
    let mut command = Command::new(env::current_exe()?);
    command.args(["--child", task.get_name()]).arg(path);
    Ok(command)
}

pub(crate) fn pandas(python: &Path, path: &Path) -> Command {
    let mut command = Command::new(python);
    command
        .args(["-c", include_str!("../read_csv.py")])
        .arg(path);
    command
}

pub(crate) fn pandas_version(python: &Path) -> Result<String> {
    let script = "import pandas; print(pandas.__version__)";
    output(Command::new(python).args(["-c", script]))
        .context("pandas is needed: install Debian's python3-pandas, or pass --python")
}

/// The parent's side.
pub(crate) fn run(command: &mut Command) -> Result<Measurement> {
    let printed = output(command)?;
    let [seconds, peak_bytes, checksum] = printed.split(' ').collect::<Vec<_>>()[..] else {
        bail!("a child printed {printed:?}");
    };
    Ok(Measurement {
        seconds: seconds.parse()?,
        peak_bytes: peak_bytes.parse()?,
        checksum: checksum.parse()?,
    })
}
