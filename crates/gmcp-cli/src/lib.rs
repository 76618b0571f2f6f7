#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod allocator;
mod commands;
mod engine;
mod input;
mod progress;
mod question;
mod render;
mod report;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

use clap::Parser;

#[doc(hidden)]
pub use allocator::WithReserve;
use report::{Outcome, note};

/// Runs the command with these arguments, its own name first, and returns the exit status.
///
/// It is the whole of a program: call it once. It exits by itself after help or a usage error.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    gmcp::memory::guard_threads();
    let command = commands::Command::parse_from(arguments);
    let mut out = BufWriter::new(io::stdout());
    let outcome = command.run(&mut out).and_then(|outcome| match out.flush() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(outcome),
    });
    match outcome {
        Ok(Outcome::Answer) => 0,
        Ok(Outcome::Negative) => 1,
        // The reader has all that it wants, as with `gmcp reach … | head`.
        Err(error) if error.chain().any(is_broken_pipe) => 0,
        Err(error) => {
            note(format_args!("error: {error:#}{}", advice(&error)));
            2
        }
    }
}

/// Advice on the flags that avoid an error, which the library cannot name.
fn advice(error: &anyhow::Error) -> &'static str {
    match error.downcast_ref() {
        Some(gmcp::Error::GainCycle { arcs, .. }) if matches!(arcs[..], [there, back] if there == back) => {
            "; an undirected link gains in both directions, so give each direction its own arc, \
             or limit the route with --max-hops"
        }
        Some(gmcp::Error::GainCycle { .. }) => {
            "; limit the route with --max-hops, or break the cycle, for instance with --avoid-arc"
        }
        _ => "",
    }
}

fn is_broken_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    let kind = error.downcast_ref().map(io::Error::kind);
    kind == Some(io::ErrorKind::BrokenPipe)
}
