//! `cargo xtask bench`: builds the peers and runs a comparison.

use std::path::PathBuf;

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::{hand_over, root, system, target_dir};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Install the missing Debian packages first
    #[arg(long)]
    setup: bool,
    /// Time loading files against pandas, instead of searching
    #[arg(long)]
    loading: bool,
    /// Passed to the benchmark; see --help
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    options: Vec<String>,
}

pub(crate) fn run(shell: &Shell, args: &Args) -> Result<()> {
    let options = &args.options;
    let cargo_run = |package| cmd!(shell, "cargo run --release -p {package} -- {options...}");
    if args.loading {
        system::require(shell, system::FOR_LOADING, args.setup)?;
        return hand_over(cargo_run("gmcp-bench-loading"));
    }
    system::require(shell, system::FOR_PEERS, args.setup)?;
    hand_over(cargo_run("gmcp-bench-peers").env("GMCP_BENCH_DRIVER", build_driver(shell)?))
}

/// Built on every run, since `-march=native` ties it to the machine.
fn build_driver(shell: &Shell) -> Result<PathBuf> {
    let source = root().join("benches/peers/driver.cpp");
    let driver = shell.create_dir(target_dir())?.join("peers-driver");
    cmd!(
        shell,
        "c++ -std=c++17 -O3 -march=native -DNDEBUG {source} -ligraph -o {driver}"
    )
    .run()?;
    Ok(driver)
}
