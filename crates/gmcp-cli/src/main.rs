//! The `gmcp` command.

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: gmcp_cli::WithReserve = gmcp_cli::WithReserve;

fn main() -> ExitCode {
    gmcp_cli::run(std::env::args_os()).into()
}
