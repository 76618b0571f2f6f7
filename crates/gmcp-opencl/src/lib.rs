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

#[cfg(test)]
mod tests;
