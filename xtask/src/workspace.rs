//! Where the tasks work, and how they end.

use std::path::{Path, PathBuf};

use anyhow::Result;

/// The root of the checkout.
pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Where build products go.
pub(crate) fn target_dir() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Like `Cmd::run`, but leaves the terminal to the program and adds no error to its own.
pub(crate) fn hand_over(command: xshell::Cmd<'_>) -> Result<()> {
    let status = std::process::Command::from(command).status()?;
    std::process::exit(status.code().unwrap_or(2))
}
