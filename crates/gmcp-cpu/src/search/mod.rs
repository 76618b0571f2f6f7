//! Label setting: Dijkstra's search, with the largest label first.
//!
//! An arc never delivers more than it is offered, and never less for a larger offer. So the largest
//! unsettled label is final, exactly as the smallest distance is in a shortest-path search.
//!
//! `settle` is that loop for any label and arc function. `forward` is the same for the model's own
//! arcs, where it can prune and use vector instructions.

mod bounds;
mod forward;
#[cfg(feature = "alloc")]
mod labels;
mod prefetch;
#[cfg(feature = "alloc")]
mod settle;
mod simd;
#[cfg(feature = "alloc")]
mod steered;

pub(crate) use bounds::Bounds;
#[cfg(feature = "alloc")]
pub(crate) use bounds::cutoff;
#[cfg(feature = "alloc")]
pub(crate) use forward::Lens;
pub use forward::Work;
pub(crate) use forward::{Frontier, Search, Unrestricted};
#[cfg(feature = "alloc")]
pub(crate) use labels::{Labels, QueuedLabels};
pub(crate) use prefetch::prefetch;
#[cfg(feature = "alloc")]
pub(crate) use settle::{Offer, settle};
pub use simd::Simd;
#[cfg(feature = "alloc")]
pub(crate) use steered::{Counted, CountedLabels};

use gmcp_graph::Real;

/// No node or arc has this number.
pub(crate) const NONE: u32 = u32::MAX;

/// The source's label. Like every positive amount, it is held at the floor.
pub(crate) fn source_label<F: Real>(supply: F) -> F {
    gmcp_graph::transfer(F::infinity(), F::one(), supply)
}
