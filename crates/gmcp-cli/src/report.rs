//! What a command reports besides its results.

use std::io::{self, Write};

/// What a command that did not fail found.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    Answer,
    /// Nothing can be delivered, or a check failed.
    Negative,
}

impl Outcome {
    pub(crate) fn answer_if(found: bool) -> Self {
        if found { Self::Answer } else { Self::Negative }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
