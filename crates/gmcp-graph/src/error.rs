use crate::{ArcId, NodeId};

/// Why a graph, a query or a route is not valid. An `index` is an arc's place in the input.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum GraphError {
    /// A capacity is negative or NaN.
    #[error("arc {index} has capacity {value}; a capacity is 0 or more")]
    #[non_exhaustive]
    InvalidCapacity { index: usize, value: f64 },

    /// A factor is negative, infinite or NaN.
    #[error("arc {index} has factor {value}; a factor is finite and 0 or more")]
    #[non_exhaustive]
    InvalidFactor { index: usize, value: f64 },

    /// A factor exceeds 1 under [`Gains::Refuse`](crate::Gains::Refuse).
    #[error("arc {index} has factor {value}; a factor above 1 needs gains to be allowed")]
    #[non_exhaustive]
    UnexpectedGain { index: usize, value: f64 },

    /// A capacity or factor would become 0 or infinite in `f32`.
    #[error("arc {index} has the value {value:e}, which is beyond the range of f32")]
    #[non_exhaustive]
    OutOfRange { index: usize, value: f64 },

    /// A supply is negative or NaN.
    #[error("the supply is {value}; a supply is 0 or more")]
    #[non_exhaustive]
    InvalidSupply { value: f64 },

    /// A node id is not in the graph.
    #[error("there is no node {node}; the graph has {node_count} nodes")]
    #[non_exhaustive]
    UnknownNode { node: NodeId, node_count: usize },

    /// An arc id is not in the graph.
    #[error("there is no arc {arc}; the graph has {arc_count} arcs")]
    #[non_exhaustive]
    UnknownArc { arc: ArcId, arc_count: usize },

    /// An arc of a route does not start where the one before it ends.
    #[error("arc {arc} does not leave node {node}")]
    #[non_exhaustive]
    BrokenRoute { arc: ArcId, node: NodeId },

    /// A route visits a node twice.
    #[error("the route visits node {node} twice")]
    #[non_exhaustive]
    RepeatedNode { node: NodeId },

    /// CSR offsets do not rise from 0 to the number of arcs.
    #[error("offset {position} is wrong; offsets rise from 0 to the number of arcs")]
    #[non_exhaustive]
    InvalidOffset { position: usize },

    /// A CSR array does not have one entry per arc.
    #[error("there are {found} {array} for {expected} arcs")]
    #[non_exhaustive]
    LengthMismatch {
        array: &'static str,
        expected: usize,
        found: usize,
    },

    /// The nodes or arcs outnumber 32-bit ids.
    #[error(
        "a graph holds at most {} nodes and as many arcs",
        crate::id::MAX_COUNT
    )]
    TooLarge,

    /// The allocator refused the graph's arrays.
    #[error("not enough memory for the graph")]
    OutOfMemory,
}

#[cfg(feature = "alloc")]
impl From<alloc::collections::TryReserveError> for GraphError {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
