//! `cargo xtask embedded`: proves that gmcp-cpu runs without std or an allocator.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::workspace::{root, target_dir};

/// The code size that docs/embedding.md promises.
pub(crate) const CODE_LIMIT: u64 = 16 * 1024;

/// The program is a workspace of its own, so that no other crate can switch a feature on for it.
/// Had anything pulled in std or alloc, it would not link.
pub(crate) fn run(shell: &Shell) -> Result<()> {
    let _in_program = shell.push_dir(root().join("examples/bare-metal"));
    let target = target_dir().join("bare-metal");
    let _building_in = shell.push_env("CARGO_TARGET_DIR", &target);
    cmd!(shell, "cargo fmt --check").run()?;
    cmd!(shell, "cargo clippy --locked --release -- -D warnings").run()?;
    cmd!(shell, "cargo run --locked --release").run()?;

    let bytes = code_size(shell, &target.join("release/bare-metal"))?;
    println!("The bare-metal program gave the right answer, in {bytes} bytes of code.");
    ensure!(
        bytes < CODE_LIMIT,
        "that is over the limit of {CODE_LIMIT} bytes"
    );
    Ok(())
}

pub(crate) fn code_size(shell: &Shell, program: &Path) -> Result<u64> {
    let sections = cmd!(shell, "size -A {program}").read()?;
    let text = sections
        .lines()
        .find_map(|line| line.strip_prefix(".text "));
    let bytes = text.and_then(|sizes| sizes.split_whitespace().next()?.parse().ok());
    bytes.context("size did not report a .text section")
}
