//! `cargo xtask test`: everything that a change must pass.

pub(crate) mod python;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::{bench, embedded, root, system};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Install the missing Debian packages first
    #[arg(long)]
    setup: bool,
}

pub(crate) fn run(shell: &Shell, args: &Args) -> Result<()> {
    shell.change_dir(root());
    system::require(shell, system::FOR_TESTS, args.setup)?;
    system::require(shell, python::NEEDS, args.setup)?;
    let everything = &["--locked", "--workspace", "--all-features"];
    cmd!(shell, "cargo fmt --all --check").run()?;
    cmd!(
        shell,
        "cargo clippy {everything...} --all-targets -- -D warnings"
    )
    .run()?;
    // Features add up across a workspace, so the lean builds are checked on their own, each with
    // the program that uses what was released of it.
    for features in ["", "alloc", "std"] {
        let lean = ["-p", "gmcp-released", "--features", features];
        cmd!(shell, "cargo clippy {lean...} -- -D warnings").run()?;
    }
    bench::check(shell)?;
    cmd!(
        shell,
        "cargo clippy -p gmcp-cli -p gmcp-experiment -- -D warnings"
    )
    .run()?;
    cmd!(shell, "cargo doc {everything...} --no-deps")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    embedded::run(shell)?;
    run_examples(shell)?;
    // The tests that need a system package are `#[ignore]`d, so that plain `cargo test` needs none.
    cmd!(shell, "cargo test {everything...} -- --include-ignored").run()?;
    python::check(shell)
}

fn run_examples(shell: &Shell) -> Result<()> {
    for (example, expected) in [
        ("payment", "send 20002 by wallet → cheap hub → shop"),
        ("power_line", "As built: 574.2 MW"),
        ("schulze", "park > library > pool > market"),
    ] {
        let run = cmd!(
            shell,
            "cargo run -p gmcp-cpu --all-features --example {example}"
        );
        let printed = run.read()?;
        ensure!(printed.contains(expected), "{example} printed:\n{printed}");
    }
    Ok(())
}
