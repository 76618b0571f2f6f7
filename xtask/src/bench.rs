//! `cargo xtask bench`: gets what a suite of benchmarks needs, and runs it.

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use xshell::{Shell, cmd};

use crate::workspace::{hand_over, root, target_dir};
use crate::{python, system};

/// A workspace of its own, since LDK is slow to build.
const AGAINST_LDK: &str = "crates/gmcp-lightning/against-ldk/Cargo.toml";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A suite and its options; see --help
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    options: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// Routes, against Boost Graph, petgraph and igraph (the default)
    Peers,
    /// Flows, against HiGHS
    Flow,
    /// Lightning payments, against LDK
    Lightning,
    /// Reading files, against pandas (also --loading)
    Loading,
    /// pygmcp, against Rust, SciPy, networkx, igraph and rustworkx
    Python,
    /// Each queue, instruction set and algorithm, under Criterion
    Solvers,
    /// Generating a large network
    Generator,
    /// Proving an answer on a large network
    Checker,
    /// The paper's tables and figure (also `cargo xtask experiment`)
    Experiment,
}

pub(crate) fn run(shell: &Shell, args: &Args) -> Result<()> {
    let mut options = args.options.clone();
    // These two are ours, wherever they stand.
    let [setup, loading] = ["--setup", "--loading"]
        .map(|flag| options.extract_if(.., |option| option == flag).count() > 0);
    let has = |flag: &str| args.options.iter().any(|option| option == flag);
    let wants_help = has("--help") || has("-h");
    let suite = match options.first().map(|name| Suite::from_str(name, false)) {
        _ if loading => Suite::Loading,
        Some(Ok(suite)) => {
            options.remove(0);
            suite
        }
        _ => {
            if wants_help {
                list_suites();
            }
            Suite::Peers
        }
    };

    let require = |needs| system::require(shell, needs, setup);
    let cargo_run = |package| cmd!(shell, "cargo run --release -p gmcp-bench-{package}");
    let command = match suite {
        Suite::Peers if wants_help => cargo_run("peers"),
        Suite::Peers => {
            require(system::FOR_PEERS)?;
            cargo_run("peers").env("GMCP_BENCH_DRIVER", build_driver(shell)?)
        }
        Suite::Flow if wants_help || has("--alone") => cargo_run("flow"),
        Suite::Flow => {
            require(python::NEEDS)?;
            let python = python::with(shell, "highs", "benches/flow/requirements.txt")?;
            cargo_run("flow").env("GMCP_BENCH_PYTHON", python)
        }
        Suite::Lightning => {
            let manifest = root().join(AGAINST_LDK);
            cmd!(shell, "cargo run --release --manifest-path {manifest}")
                .env("CARGO_TARGET_DIR", target_dir())
        }
        Suite::Loading => {
            if !wants_help && !options.iter().any(|it| it.starts_with("--python")) {
                require(system::FOR_LOADING)?;
            }
            cargo_run("loading")
        }
        Suite::Python => {
            require(python::NEEDS)?;
            return hand_over(compare_in_python(shell)?.args(options));
        }
        Suite::Solvers => cmd!(shell, "cargo bench -p gmcp-bench-solvers"),
        Suite::Generator => cargo_run("throughput").args(["--bin", "generator"]),
        Suite::Checker => cargo_run("throughput").args(["--bin", "checker"]),
        Suite::Experiment => {
            let xtask = std::env::current_exe()?;
            return hand_over(cmd!(shell, "{xtask} experiment {options...}"));
        }
    };
    hand_over(command.arg("--").args(options))
}

/// Lints the LDK benchmark, and pays routes through LDK's nodes. The workspace's own checks cover
/// the other suites and the fuzzer.
pub(crate) fn check(shell: &Shell) -> Result<()> {
    let manifest = root().join(AGAINST_LDK);
    cmd!(shell, "cargo fmt --check --manifest-path {manifest}").run()?;
    // Clippy stands in for the compiler, so that LDK is built only once.
    let test = cmd!(shell, "cargo test --locked --manifest-path {manifest}");
    let test = test.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver");
    Ok(test.env("CARGO_TARGET_DIR", target_dir()).run()?)
}

fn list_suites() {
    println!("Usage: cargo xtask bench [SUITE] [--setup] [OPTIONS]\n\nSuites:");
    let suites = Suite::value_variants().iter();
    for suite in suites.filter_map(Suite::to_possible_value) {
        let help = suite.get_help().cloned().unwrap_or_default();
        println!("  {:<12}{help}", suite.get_name());
    }
    println!("\n--setup installs the Debian packages that the suite lacks.");
    println!("SUITE --help lists a suite's options. Those of peers follow.\n");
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

/// The Python suite, with an optimised pygmcp and the Rust program that it is compared to. The
/// environment is not the tests', whose pygmcp is not optimised.
fn compare_in_python(shell: &Shell) -> Result<xshell::Cmd<'_>> {
    let python = python::with(shell, "bench", python::TOOLS)?;
    let package = root().join("crates/gmcp-python");
    cmd!(shell, "{python} -m pip install --quiet {package}").run()?;
    cmd!(shell, "cargo build --release -p gmcp-bench-python").run()?;
    let script = root().join("benches/python/compare.py");
    let rust = target_dir().join("release/gmcp-bench-python");
    Ok(cmd!(shell, "{python} {script} --rust {rust}"))
}
