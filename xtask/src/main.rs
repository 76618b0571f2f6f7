//! The project's tasks, one module each. It builds with nothing but cargo.

mod bench;
mod embedded;
mod experiment;
mod package;
mod system;
mod targets;
mod test;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Parser;
use xshell::Shell;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "The project's tasks")]
enum Task {
    /// Check format, lints and docs, and run every test
    Test(test::Args),
    /// Reproduce the paper's tables and figure
    #[command(disable_help_flag = true)]
    Experiment(experiment::Args),
    /// Time gmcp against its peers
    #[command(disable_help_flag = true)]
    Bench(bench::Args),
    /// Build and run the program without std or an allocator, and print its code size
    Embedded,
    /// Run on a Cortex-M4F, aarch64, WebAssembly and Intel's OpenCL runtime
    Targets(targets::Args),
    /// Package every crate, then install and use the packages from outside the checkout
    Package,
}

fn main() -> Result<()> {
    let shell = Shell::new()?;
    match Task::parse() {
        Task::Test(args) => test::run(&shell, &args),
        Task::Experiment(args) => experiment::run(&shell, &args),
        Task::Bench(args) => bench::run(&shell, &args),
        Task::Embedded => embedded::run(&shell),
        Task::Targets(args) => targets::run(&shell, &args),
        Task::Package => package::run(&shell),
    }
}

/// The root of the checkout.
fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Where build products go.
fn target_dir() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Like `Cmd::run`, but leaves the terminal to the program and adds no error to its own.
fn hand_over(command: xshell::Cmd<'_>) -> Result<()> {
    let status = std::process::Command::from(command).status()?;
    std::process::exit(status.code().unwrap_or(2))
}
