//! The `gmcp` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    gmcp_cli::run(std::env::args_os()).into()
}
