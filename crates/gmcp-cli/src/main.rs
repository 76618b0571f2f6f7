#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod answer_file;
mod commands;
mod engine;
mod input;
mod progress;
mod question;
mod render;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

/// What a command that did not fail found.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Answer,
    /// Nothing can be delivered, or a check failed.
    Negative,
}

impl Outcome {
    fn answer_if(found: bool) -> Self {
        if found { Self::Answer } else { Self::Negative }
    }
}

fn main() -> ExitCode {
    let command = commands::Command::parse();
    let mut out = BufWriter::new(io::stdout());
    let outcome = command.run(&mut out).and_then(|outcome| match out.flush() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(outcome),
    });
    match outcome {
        Ok(Outcome::Answer) => ExitCode::SUCCESS,
        Ok(Outcome::Negative) => ExitCode::from(1),
        // The reader has all that it wants, as with `gmcp reach … | head`.
        Err(error) if error.chain().any(is_broken_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("error: {error:#}{}", advice(&error)));
            ExitCode::from(2)
        }
    }
}

/// The flags that get round an error of the library's.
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

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
