#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod buffers;
mod counters;
mod device;
mod edits;
mod error;
mod kind;
mod paths;
mod program;
mod report;
mod runtime;
mod search;
mod solver;
mod word;

pub use counters::Counters;
pub use device::{Device, devices};
pub use error::OpenClError;
pub use gmcp_cpu::{Algorithm1, Graph, GraphView, Query, Real, Route};
pub use kind::DeviceKind;
pub use paths::DevicePaths;
pub use solver::DeviceSolver;

/// Like `vec![value; length]`, but it fails where that would abort.
fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>, std::collections::TryReserveError> {
    let mut values = Vec::new();
    values.try_reserve_exact(length)?;
    values.resize(length, value);
    Ok(values)
}

#[cfg(test)]
mod tests;
