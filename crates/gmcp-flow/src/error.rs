use std::collections::TryReserveError;

use gmcp_graph::{ArcRef, GraphError, NodeId};

/// Why there is no flow. That nothing can be delivered, or any amount, is an answer, not an error.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum FlowError {
    /// The problem names an unknown node or arc, or an invalid supply.
    #[error(transparent)]
    Graph(#[from] GraphError),

    /// An arc that is not avoided has a factor above 1.
    #[error(
        "a flow needs every factor to be at most 1, and this network has gains: arc {} has factor {}",
        arc.input_index(),
        arc.factor()
    )]
    #[non_exhaustive]
    Gains { arc: ArcRef },

    /// A target's demand is negative or NaN.
    #[error("node {node} has demand {value}; a demand is 0 or more")]
    #[non_exhaustive]
    InvalidDemand { node: NodeId, value: f64 },

    /// The amount that must arrive is not positive.
    #[error("the amount to deliver is {value}; it must be more than 0")]
    #[non_exhaustive]
    InvalidDelivery { value: f64 },

    /// The flow needs an amount, or a path's efficiency, beyond about 1e-300 to 1e308.
    #[error("an amount or an efficiency in the flow is too large or too small to represent")]
    OutOfRange,

    /// The arcs, sources and targets together outnumber 31-bit ids.
    #[error("a flow takes fewer than 2^31 arcs, sources and targets in all")]
    TooLarge,

    /// The allocator refused the solver's arrays.
    #[error("not enough memory for the flow")]
    OutOfMemory,
}

impl From<TryReserveError> for FlowError {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

pub(crate) type Result<T> = std::result::Result<T, FlowError>;
