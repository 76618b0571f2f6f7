use gmcp_graph::{GraphError, GraphView, Real};

/// Why a question has no answer. That nothing can be delivered is an answer, not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The question names an unknown node or arc, or an invalid supply.
    #[error(transparent)]
    Graph(#[from] GraphError),

    /// The graph has a factor above 1, which only `GainSolver` accepts.
    #[error("{solver} needs every factor to be at most 1, and this network has gains")]
    #[non_exhaustive]
    Gains {
        /// The solver that refuses.
        solver: &'static str,
    },

    /// A cycle on the way multiplies the flow, which makes the best simple path NP-hard to find.
    #[cfg(feature = "alloc")]
    #[error("a cycle of {} arcs on the way multiplies the flow by {gain}", arcs.len())]
    #[non_exhaustive]
    GainCycle {
        /// The cycle's arcs, in order.
        arcs: alloc::vec::Vec<gmcp_graph::ArcId>,
        /// The product of their factors.
        gain: f64,
    },

    /// An amount on the way left the range of the number type: after a gain, or in what must be sent.
    #[error("an amount on the way, at node {node}, is too large or too small to represent")]
    #[non_exhaustive]
    OutOfRange {
        /// Where it happened.
        node: gmcp_graph::NodeId,
    },

    /// The amount that must arrive is not positive.
    #[error("the amount to deliver is {value}; it must be more than 0")]
    #[non_exhaustive]
    InvalidDemand {
        /// The amount given.
        value: f64,
    },

    /// The scratch space has fewer slots than the graph has nodes.
    #[error("the scratch space has {found} slots, and the graph needs {needed}")]
    #[non_exhaustive]
    ScratchTooSmall {
        /// One per node.
        needed: usize,
        /// The length given.
        found: usize,
    },

    /// The caller stopped Algorithm 1.
    #[error("Algorithm 1 was stopped after {rounds} rounds")]
    #[non_exhaustive]
    Interrupted {
        /// The rounds that it finished.
        rounds: usize,
    },

    /// The caller [cancelled](crate::engine::Engines::set_cancel_flag) the question.
    #[cfg(feature = "std")]
    #[error("the question was cancelled")]
    Cancelled,

    /// Algorithm 1's shortest-path back end returned something that is not a tree of paths.
    #[error("the shortest-path back end returned an inconsistent tree")]
    BrokenTree,

    /// The allocator refused the memory that a search needs.
    #[cfg(feature = "alloc")]
    #[error("not enough memory for the search")]
    OutOfMemory,

    /// Gain cycles make the best simple path NP-hard to find, and the search has used its budget.
    #[cfg(feature = "alloc")]
    #[error(
        "gain cycles make the search for the best route of at most {max_hops} arcs too long; \
         allow fewer arcs, or break some cycles"
    )]
    #[non_exhaustive]
    TooMuchWork {
        /// The hop limit.
        max_hops: usize,
    },

    /// A [custom](crate::custom) arc function gained, or gave something that cannot be compared.
    #[cfg(feature = "alloc")]
    #[error("arc {index} delivers more than it is offered, or something that cannot be compared")]
    #[non_exhaustive]
    NotLossy {
        /// The arc's place in the input.
        index: usize,
    },

    /// An [`Engine`](crate::engine::Engine) failed for a reason of its own, as a device may.
    #[cfg(feature = "alloc")]
    #[error("{message}")]
    #[non_exhaustive]
    Engine {
        /// What it said.
        message: alloc::string::String,
    },
}

#[cfg(feature = "alloc")]
impl SolveError {
    /// The error of an [`Engine`](crate::engine::Engine) that has a type of its own for them.
    pub fn of_engine(error: &(dyn core::error::Error + 'static)) -> Self {
        let message = alloc::string::ToString::to_string(error);
        error
            .downcast_ref()
            .cloned()
            .unwrap_or(Self::Engine { message })
    }
}

#[cfg(feature = "alloc")]
impl From<alloc::collections::TryReserveError> for SolveError {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// Label setting settles the largest label first, which is right only if no arc can increase it.
pub(crate) fn refuse_gains<F: Real>(
    graph: GraphView<'_, F>,
    solver: &'static str,
) -> Result<(), SolveError> {
    if graph.has_gains() {
        return Err(SolveError::Gains { solver });
    }
    Ok(())
}
