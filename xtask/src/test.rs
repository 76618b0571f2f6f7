//! `cargo xtask test`: everything that a change must pass.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::workspace::{root, target_dir};
use crate::{bench, embedded, python, system};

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
    // These would only slow a first run. A failed assertion still names its line.
    shell.set_var("CARGO_INCREMENTAL", "0");
    shell.set_var("CARGO_PROFILE_DEV_DEBUG", "false");
    let everything = &["--locked", "--workspace", "--all-features"];
    cmd!(shell, "cargo fmt --all --check").run()?;
    cmd!(
        shell,
        "cargo clippy {everything...} --all-targets -- -D warnings"
    )
    .run()?;
    // Features add up across a workspace, so the lean builds are checked on their own, along
    // with the program that uses what was released of them.
    for selection in [
        "-p gmcp-released",
        "-p gmcp-released --features alloc",
        "-p gmcp-cpu",
        "-p gmcp-released -p gmcp-cli -p gmcp-experiment --no-default-features -F gmcp-released/std",
    ] {
        let selection = selection.split(' ');
        cmd!(shell, "cargo clippy {selection...} -- -D warnings").run()?;
    }
    cmd!(shell, "cargo doc {everything...} --no-deps")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    embedded::run(shell)?;
    // The tests that need a system package are `#[ignore]`d, so that plain `cargo test` needs none.
    cmd!(shell, "cargo test {everything...} -- --include-ignored").run()?;
    run_examples(shell)?;
    bench::check(shell)?;
    python::check(shell)
}

/// `cargo test` has built them.
fn run_examples(shell: &Shell) -> Result<()> {
    for (example, expected) in [
        ("payment", "send 20002 by wallet → cheap hub → shop"),
        ("power_line", "As built: 574.2 MW"),
        ("schulze", "park > library > pool > market"),
    ] {
        let program = target_dir().join("debug/examples").join(example);
        let printed = shell.cmd(program).read()?;
        ensure!(printed.contains(expected), "{example} printed:\n{printed}");
    }
    Ok(())
}
