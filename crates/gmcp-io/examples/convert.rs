//! Converts a network: `cargo run --example convert -- INPUT [OUTPUT]`.
//!
//! With no output it prints the plain table.

use std::error::Error;
use std::process::ExitCode;

use gmcp_io::ReadOptions;

fn convert() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let input = arguments.next().ok_or("usage: convert INPUT [OUTPUT]")?;
    let output = arguments.next().unwrap_or("-".into());

    let network = gmcp_io::read(input, &ReadOptions::new())?;
    let losses = gmcp_io::write(&network, output, None)?;
    for warning in network.warnings().iter().chain(&losses) {
        eprintln!("warning: {warning}");
    }
    Ok(())
}

fn main() -> ExitCode {
    match convert() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
