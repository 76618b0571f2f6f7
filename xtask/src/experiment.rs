//! `cargo xtask experiment`: builds the runner optimised, with OpenCL if that can be linked.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::system;
use crate::workspace::hand_over;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Passed to the runner; see --help
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    options: Vec<String>,
}

pub(crate) fn run(shell: &Shell, args: &Args) -> Result<()> {
    let opencl = system::can_link_opencl(shell).then_some("--features=opencl");
    let options = &args.options;
    hand_over(cmd!(
        shell,
        "cargo run --release -p gmcp-experiment {opencl...} -- {options...}"
    ))
}
