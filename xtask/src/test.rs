//! `cargo xtask test`: everything that a change must pass.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::{embedded, released, root, system};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Install the missing Debian packages first
    #[arg(long)]
    setup: bool,
}

pub(crate) fn run(shell: &Shell, args: &Args) -> Result<()> {
    shell.change_dir(root());
    system::require(shell, system::FOR_TESTS, args.setup)?;
    let everything = &["--locked", "--workspace", "--all-features"];
    cmd!(shell, "cargo fmt --all --check").run()?;
    cmd!(
        shell,
        "cargo clippy {everything...} --all-targets -- -D warnings"
    )
    .run()?;
    // Features add up across a workspace, so the lean builds are checked on their own.
    for features in ["", "alloc", "std"] {
        let lean = [
            "-p",
            "gmcp-cpu",
            "--no-default-features",
            "--features",
            features,
        ];
        cmd!(shell, "cargo clippy {lean...} -- -D warnings").run()?;
    }
    cmd!(
        shell,
        "cargo clippy -p gmcp-lightning --no-default-features -- -D warnings"
    )
    .run()?;
    // A workspace of its own, since its peer is slow to build.
    cmd!(
        shell,
        "cargo fmt --check --manifest-path crates/gmcp-lightning/against-ldk/Cargo.toml"
    )
    .run()?;
    cmd!(
        shell,
        "cargo clippy -p gmcp-cli -p gmcp-experiment -- -D warnings"
    )
    .run()?;
    cmd!(shell, "cargo doc {everything...} --no-deps")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    released::check(shell)?;
    embedded::run(shell)?;
    run_examples(shell)?;
    // The tests that need a system package are `#[ignore]`d, so that plain `cargo test` needs none.
    cmd!(shell, "cargo test {everything...} -- --include-ignored").run()?;
    Ok(())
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
