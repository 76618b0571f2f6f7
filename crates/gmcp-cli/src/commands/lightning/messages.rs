//! The library's errors and warnings, with the flags that they are about.

use anyhow::{Context, Result, anyhow};
use gmcp_io::escape;
use gmcp_lightning::{Error, NodeKey, Warning};

use crate::note;

/// Puts the name that was looked up in front of an error.
pub(super) fn named(name: &str, found: Result<NodeKey, Error>) -> Result<NodeKey> {
    found.with_context(|| format!("`{}`", escape::terminal(name)))
}

pub(super) fn with_flags(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref() {
        Some(Error::NoAmount) => anyhow!("{error}; give --amount, --budget or --max"),
        Some(Error::ShortFinalCltv { wanted, .. }) => {
            anyhow!("--final-cltv is below the {wanted} blocks that the invoice asks for")
        }
        Some(Error::HeightTooLarge) => anyhow!("--height and the time lock exceed 32 bits"),
        _ => error,
    }
}

pub(super) fn warn(warnings: Vec<Warning>) {
    for warning in warnings {
        let flag = match warning {
            Warning::UnknownSender { .. } => "--from: ",
            Warning::UnknownChannel { .. } => "--avoid-channel: ",
            _ => "",
        };
        note(format_args!("warning: {flag}{warning}"));
    }
}
