use std::collections::TryReserveError;
use std::io;

use gmcp_graph::{GraphError, NodeId};

/// Why there is no verdict: the question is not valid, or the labels prove nothing.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum CheckError {
    /// The query, or an arc of a point, does not fit the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),

    /// The amount that must arrive is negative or NaN.
    #[error("the demand is {value}; a demand is 0 or more")]
    #[non_exhaustive]
    InvalidDemand { value: f64 },

    /// A tolerance is not in [0, 0.5).
    #[error("the tolerance is {value}; a tolerance is 0 or more, and below 0.5")]
    #[non_exhaustive]
    InvalidTolerance { value: f64 },

    /// There is not one label per node.
    #[error("there are {found} labels for {expected} nodes")]
    #[non_exhaustive]
    LabelCount { expected: usize, found: usize },

    /// A label is negative or NaN.
    #[error("node {node} has label {value}; a label is 0 or more")]
    #[non_exhaustive]
    InvalidLabel { node: NodeId, value: f64 },

    /// The source's label is below the supply.
    #[error("the source has label {label:?}, which is below the supply {supply:?}")]
    #[non_exhaustive]
    SourceLabelTooLow { label: f64, supply: f64 },

    /// An arc, named by its place in the input, brings more to a node than its label.
    #[error(
        "arc {index} brings {arriving:?} from node {tail} to node {head}, whose label is only {label:?}"
    )]
    #[non_exhaustive]
    LabelTooLow {
        index: usize,
        tail: NodeId,
        head: NodeId,
        arriving: f64,
        label: f64,
    },

    /// Gain cycles make the search for a better route under a hop limit too long.
    #[error("gain cycles make the proof too long; allow fewer arcs, or break some cycles")]
    TooMuchWork,
}

impl From<TryReserveError> for CheckError {
    fn from(error: TryReserveError) -> Self {
        Self::Graph(error.into())
    }
}

/// Why a model cannot be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// Any amount can be delivered, so the model has no optimum.
    #[error(
        "the model is unbounded: neither a capacity nor the supply limits what reaches the target"
    )]
    Unbounded,

    /// The bound that stands in for infinite capacities overflows.
    #[error("no finite number can stand in for the infinite capacities; give them values")]
    NoFiniteBound,

    /// The writer failed, or memory ran out.
    #[error(transparent)]
    Io(#[from] io::Error),
}
