//! Other processes, and this one's memory.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// What `command` prints, trimmed. Its errors go to the terminal.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let program = command.get_program().display();
    let output = output.with_context(|| format!("cannot run {program}"))?;
    let status = output.status;
    ensure!(status.success(), "{program} ended with {status}");
    Ok(String::from_utf8(output.stdout)?.trim().into())
}

/// The most memory that this process has held so far. Only Linux tells.
pub fn peak_resident_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|it| it.strip_prefix("VmHWM:"))?;
    Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
}
