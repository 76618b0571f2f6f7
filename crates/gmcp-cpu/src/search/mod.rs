//! The label-setting search that the solvers share: Dijkstra's, with the largest label first.
//!
//! An arc never delivers more than it is offered, and never less for a larger offer. So the largest
//! unsettled label is final, exactly as the smallest distance is in a shortest-path search.

mod bounds;
mod forward;
#[cfg(feature = "alloc")]
mod labels;
mod prefetch;
mod simd;

pub(crate) use bounds::Bounds;
#[cfg(feature = "alloc")]
pub(crate) use bounds::cutoff;
#[cfg(feature = "alloc")]
pub(crate) use forward::Rule;
pub use forward::Work;
pub(crate) use forward::{Frontier, Search, Unrestricted};
#[cfg(feature = "alloc")]
pub(crate) use labels::{Labels, QueuedLabels};
pub(crate) use prefetch::prefetch;
pub use simd::Simd;

use gmcp_graph::Real;

/// No node or arc has this number.
pub(crate) const NONE: u32 = u32::MAX;

/// The source's label. Like every positive amount, it is held at the floor.
pub(crate) fn source_label<F: Real>(supply: F) -> F {
    gmcp_graph::transfer(F::infinity(), F::one(), supply)
}
