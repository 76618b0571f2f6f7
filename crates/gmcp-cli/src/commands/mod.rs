//! One module per command.

mod batch;
mod check;
mod convert;
mod curve;
mod devices;
mod flow;
mod generate;
mod info;
mod lightning;
mod matrix;
mod milp;
mod outages;
mod reach;
mod routes;
mod solve;

use std::io::Write;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use crate::{Outcome, note};

const EXAMPLES: &str = "\
Examples:
  gmcp solve canal.csv --from dam --to farm
  gmcp solve canal.csv --from dam --to farm --deliver 15 --json
  gmcp routes canal.csv --from dam --to farm -k 3
  gmcp generate --row 1 --seed 7 -o row1.gmcp

The plain network file is a table with the columns from,to,capacity,factor.
Exit status: 0 an answer; 1 nothing can be delivered, or a check failed; 2 an error.";

/// Find the single path that delivers most, when arcs have capacities and loss factors
#[derive(Parser)]
#[command(name = "gmcp", version, after_help = EXAMPLES)]
pub(crate) enum Command {
    /// Find the route that delivers most, or the cheapest that delivers an amount
    Solve(solve::Args),
    /// Answer a file of from,to queries on all cores
    Batch(batch::Args),
    /// List what every node can receive from one source, or from each
    Reach(reach::Args),
    /// List what each of several sources can deliver to each of several targets
    Matrix(matrix::Args),
    /// List what queries deliver with each arc or node of their routes out
    Outages(outages::Args),
    /// List the K best routes
    Routes(routes::Args),
    /// List the routes that are best for some supply
    Curve(curve::Args),
    /// Split the flow: find the most that all paths together deliver
    Flow(flow::Args),
    /// Route a Lightning payment, from a node's own graph dump
    Lightning(lightning::Args),
    /// Prove an answer feasible and optimal, from the network alone
    Check(check::Args),
    /// Write the problem as a mixed-integer program, or a flow as a linear one
    Milp(milp::Args),
    /// Write a random network
    Generate(generate::Args),
    /// Write a network in another format
    Convert(convert::Args),
    /// Say how a file was understood, and what is in it
    Info(info::Args),
    /// List the OpenCL devices
    Devices,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  gmcp completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(crate) fn run(self, out: &mut dyn Write) -> Result<Outcome> {
        use gmcp::Error::{HopLimitOnFlow, HopLimitOnModel, Rejected};
        self.dispatch(out)
            .or_else(|error| match error.downcast_ref() {
                // A check that fails is a result, with an exit status of its own.
                Some(Rejected { .. }) => {
                    note(format_args!("check: {error}"));
                    Ok(Outcome::Negative)
                }
                Some(HopLimitOnFlow | HopLimitOnModel) => Err(error.context("--max-hops")),
                _ => Err(error),
            })
    }

    fn dispatch(self, out: &mut dyn Write) -> Result<Outcome> {
        match self {
            Self::Solve(args) => return solve::run(&args, out),
            Self::Routes(args) => return routes::run(&args, out),
            Self::Curve(args) => return curve::run(&args, out),
            Self::Flow(args) => return flow::run(&args, out),
            Self::Lightning(args) => return lightning::run(&args, out),
            Self::Check(args) => return check::run(&args, out),
            Self::Batch(args) => batch::run(&args, out)?,
            Self::Reach(args) => reach::run(&args, out)?,
            Self::Matrix(args) => matrix::run(&args, out)?,
            Self::Outages(args) => outages::run(&args, out)?,
            Self::Milp(args) => milp::run(&args)?,
            Self::Generate(args) => generate::run(&args)?,
            Self::Convert(args) => convert::run(&args)?,
            Self::Info(args) => info::run(&args, out)?,
            Self::Devices => devices::run(out)?,
            Self::Completions { shell } => {
                // Through a buffer, because the generator panics if a write fails.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "gmcp", &mut script);
                out.write_all(&script)?;
            }
        }
        Ok(Outcome::Answer)
    }
}
