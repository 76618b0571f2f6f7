//! What every other folder uses: errors, fallible allocation and small containers.

#[cfg(feature = "alloc")]
pub(crate) mod cores;
mod error;
#[cfg(feature = "alloc")]
mod memory;
#[cfg(feature = "alloc")]
mod node_set;
#[cfg(feature = "alloc")]
mod ordered;
mod prefetch;
#[cfg(feature = "alloc")]
mod rows;
mod work;

pub use {error::SolveError, work::Work};
pub(crate) use {error::refuse_gains, prefetch::prefetch};
#[cfg(feature = "alloc")]
pub(crate) use {memory::*, node_set::NodeSet, ordered::Ordered, rows::*};

/// No node or arc has this number.
pub(crate) const NONE: u32 = u32::MAX;
