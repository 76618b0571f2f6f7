use std::collections::TryReserveError;
use std::fmt;

use gmcp_graph::GraphError;

use crate::Distribution;

/// The most nodes, and the most arcs, in a graph.
pub(crate) const MAX_COUNT: u32 = u32::MAX - 1;

/// Why a network cannot be generated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum GenerateError {
    /// There is no room for a source and a target.
    #[error("a network needs at least 2 nodes, not {nodes}")]
    #[non_exhaustive]
    TooFewNodes { nodes: usize },

    /// The Erdős–Rényi probability is not in [0, 1].
    #[error("the probability is {value}; a probability is from 0 to 1")]
    #[non_exhaustive]
    InvalidProbability { value: f64 },

    /// The cap on lengths leaves no path or no cycle.
    #[error("the maximum length is {max_length}; a path needs 1 arc and a cycle 2")]
    #[non_exhaustive]
    MaxLengthTooShort { max_length: usize },

    /// Text is not a [`Distribution`].
    #[error("{text:?} is not a distribution; write whole:1..10, uniform:0.1..0.99 or a number")]
    #[non_exhaustive]
    UnknownDistribution { text: String },

    /// A distribution is empty, or has values that are no capacities or no factors.
    #[error("{quantity} cannot be {distribution}: {reason}")]
    #[non_exhaustive]
    InvalidDistribution {
        quantity: &'static str,
        distribution: Distribution,
        reason: &'static str,
    },

    /// Table 1 has no row with this number.
    #[error("there is no row {number}; Table 1 has rows 1 to 15")]
    #[non_exhaustive]
    UnknownRow { number: usize },

    /// The nodes, the arcs, or the steps of the paths and cycles outnumber 32-bit ids.
    #[error("the network needs about {count:.3e} {what}; the limit is {MAX_COUNT}")]
    #[non_exhaustive]
    TooLarge { what: &'static str, count: f64 },

    /// The network needs more bytes than are available or allowed.
    #[error("the network needs {} of memory; {} is available", Bytes(*needed), Bytes(*available))]
    #[non_exhaustive]
    NotEnoughMemory { needed: u64, available: u64 },

    /// The graph could not be built, although the estimates allowed it.
    #[error(transparent)]
    Graph(#[from] GraphError),
}

impl From<TryReserveError> for GenerateError {
    fn from(error: TryReserveError) -> Self {
        Self::Graph(error.into())
    }
}

/// A size, displayed in a unit that suits it.
struct Bytes(u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            bytes @ ..1_000_000 => write!(f, "{bytes} B"),
            bytes @ ..1_000_000_000 => write!(f, "{:.1} MB", bytes as f64 / 1e6),
            bytes => write!(f, "{:.2} GB", bytes as f64 / 1e9),
        }
    }
}
