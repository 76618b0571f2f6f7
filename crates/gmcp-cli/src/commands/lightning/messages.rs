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
        Some(Error::NotTheSenders { .. }) => error.context("--out-channel"),
        Some(Error::NotThePayees { .. }) => error.context("--in-channel"),
        Some(Error::SameNode) => {
            anyhow!("{error}; for a circular route give --out-channel, --in-channel or both")
        }
        _ => error,
    }
}

pub(super) fn warn(warnings: &[Warning]) {
    for warning in warnings {
        let (flag, remedy) = match warning {
            Warning::UnknownSender { .. } => ("--from: ", ""),
            Warning::UnknownChannel { .. } => ("--avoid-channel: ", ""),
            Warning::NoMargin { .. } => ("--final-cltv: ", ""),
            Warning::NoUsableChannel => ("--balances: ", ""),
            Warning::Table { .. } | Warning::UnknownBounds { .. } | Warning::UnknownPairs => {
                ("--liquidity: ", "")
            }
            Warning::HighFee { .. } => ("", "; --max-fee sets a limit"),
            Warning::HintFromSender { .. } => ("", "; --balances checks that"),
            Warning::DefaultFinalCltv => ("", "; give --invoice or --final-cltv"),
            Warning::NoSecret => ("", "; give --invoice"),
            _ => ("", ""),
        };
        note(format_args!("warning: {flag}{warning}{remedy}"));
    }
}
