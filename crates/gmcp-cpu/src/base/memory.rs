//! Buffers that fail with an error if memory runs out.

use alloc::collections::TryReserveError;

use fixedbitset::FixedBitSet;
pub(crate) use gmcp_graph::memory::{
    collected, copied, extend, filled, foreign, push, reserve, reserved, zeroed,
};

use super::error::SolveError;

/// An empty set for the numbers below `count`.
pub(crate) fn bit_set(count: usize) -> Result<FixedBitSet, TryReserveError> {
    foreign(count / 8, || FixedBitSet::with_capacity(count))
}

/// The content of `slot`, which `make` provides the first time.
pub(crate) fn lazily<T>(
    slot: &mut Option<T>,
    make: impl FnOnce() -> Result<T, SolveError>,
) -> Result<&mut T, SolveError> {
    match slot {
        Some(content) => Ok(content),
        None => Ok(slot.insert(make()?)),
    }
}
