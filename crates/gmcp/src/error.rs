use std::collections::TryReserveError;
use std::path::PathBuf;

use gmcp_cpu::{GraphError, NodeId, SolveError};
use gmcp_flow::FlowError;
use gmcp_io::{Network, ReadError, UnknownNode, WriteError, escape};
use gmcp_milp_check::{CheckError, ExportError};

use crate::Verdict;

/// Why a question has no answer. That nothing can be delivered is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),

    /// No node has this name.
    #[error(transparent)]
    UnknownNode(#[from] UnknownNode),

    /// No arc has this place in the input.
    #[error("there is no arc {index}; arcs are numbered from 0 in input order")]
    #[non_exhaustive]
    UnknownArc {
        /// The place given.
        index: usize,
    },

    /// A cycle on the way multiplies the flow. With a hop limit, the question has an answer.
    #[error(
        "the gain cycle {} (arcs {}) multiplies the flow by {}, so the best simple path is NP-hard to find",
        escape::terminal(&[&nodes[..], &nodes[..nodes.len().min(1)]].concat().join(" → ")),
        arcs.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
        format!("{gain:.15e}").parse().unwrap_or(*gain),
    )]
    #[non_exhaustive]
    GainCycle {
        /// The names of its nodes, in order.
        nodes: Vec<String>,
        /// The places in the input of the arcs that leave them.
        arcs: Vec<usize>,
        /// The product of their factors.
        gain: f64,
    },

    /// An amount on the way left the range of `f64`.
    #[error(
        "an amount on the way, at {}, is too large or too small to represent",
        escape::terminal(node)
    )]
    #[non_exhaustive]
    OutOfRange {
        /// The name of the node where it happened.
        node: String,
    },

    /// The allocator refused what the question needs.
    #[error("not enough memory for the search")]
    OutOfMemory,

    /// The chosen [`Method`](crate::Method) cannot run.
    #[error("{message}")]
    #[non_exhaustive]
    Method {
        /// Why not.
        message: String,
    },

    /// A value or a question is invalid, or a search gave up.
    #[error(transparent)]
    Solve(SolveError),

    /// The checker gave no verdict.
    #[error(transparent)]
    Check(#[from] CheckError),

    /// A flow cannot be found: the network has gains, or a value is invalid or out of range.
    #[error(transparent)]
    Flow(FlowError),

    /// The checker cannot model a flow: the network has gains, or a value is invalid.
    #[error(transparent)]
    CheckFlow(#[from] gmcp_milp_check::flow::Error),

    /// A flow was asked for under a hop limit.
    #[error("a flow cannot have a hop limit")]
    HopLimitOnFlow,

    /// A stored flow does not say which question it answers.
    #[error("the flow needs \"{member}\" or \"{member}s\"; if it has both, they must agree")]
    #[non_exhaustive]
    UnclearFlow {
        /// `source` or `target`.
        member: &'static str,
    },

    /// The router's [`CancelToken`](crate::CancelToken) was cancelled.
    #[error("the work was cancelled")]
    Cancelled,

    /// Verification was asked for, and the checker found an answer wrong.
    #[error(
        "the checker rejects the answer from {} to {}: {verdict}",
        escape::terminal(from),
        escape::terminal(to)
    )]
    #[non_exhaustive]
    Rejected {
        /// The name of the source.
        from: String,
        /// The name of the target.
        to: String,
        /// What is wrong.
        verdict: Verdict,
    },

    /// A route's model was asked for under a hop limit.
    #[error("the model has no hop limit")]
    HopLimitOnModel,

    /// A model's file has an extension that names neither of its formats.
    #[error("{}: a model's name ends in .lp or .mps", escape::terminal(&path.to_string_lossy()))]
    #[non_exhaustive]
    ModelFormat {
        /// The path given.
        path: PathBuf,
    },

    /// A route's model has no optimum, or no finite form.
    #[error(transparent)]
    Export(#[from] ExportError),

    /// A file cannot be written.
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl Error {
    pub(crate) fn method(message: impl ToString) -> Self {
        let message = message.to_string();
        Self::Method { message }
    }

    /// Restates a solver's error with the names of the nodes, where it has some.
    pub(crate) fn named(self, network: &Network) -> Self {
        let name = |node: NodeId| network.name(node).into_owned();
        match self {
            Self::Solve(SolveError::GainCycle { arcs, gain, .. }) => {
                let arcs = arcs.iter().filter_map(|&arc| network.graph().arc(arc).ok());
                let (nodes, arcs) = arcs
                    .map(|arc| (name(arc.tail()), arc.input_index()))
                    .unzip();
                Self::GainCycle { nodes, arcs, gain }
            }
            Self::Solve(SolveError::OutOfRange { node, .. }) => {
                Self::OutOfRange { node: name(node) }
            }
            other => other,
        }
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::OutOfMemory | SolveError::Graph(GraphError::OutOfMemory) => {
                Self::OutOfMemory
            }
            SolveError::Cancelled => Self::Cancelled,
            other => Self::Solve(other),
        }
    }
}

impl From<FlowError> for Error {
    fn from(error: FlowError) -> Self {
        match error {
            FlowError::OutOfMemory => Self::OutOfMemory,
            other => Self::Flow(other),
        }
    }
}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        SolveError::from(error).into()
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
