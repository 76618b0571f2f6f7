//! The project's tasks, one module each. It builds with nothing but cargo.

mod bench;
mod embedded;
mod experiment;
mod package;
mod python;
mod system;
mod targets;
mod test;
mod workspace;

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
