//! Losses as whole numbers, so that the search is exact: the shortest path is the most efficient.
//!
//! An arc's loss is `−ln p` in units of 2⁻⁴⁸. Its length is the loss plus 3, and undoing flow on it
//! has minus the loss minus 1. The two small terms change a factor by 1e-14, and settle all ties:
//!
//! - Undoing a cycle of flow would have a negative length, even a lossless cycle. Augmenting along
//!   shortest paths never makes a negative cycle, so the flow has no cycles.
//! - There and back over an arc is 2 long. So an arc can only be filled again once its tail is
//!   farther from the source, as in the method of Edmonds and Karp, and the search ends.

pub(crate) type Length = i64;

const UNITS_PER_NEPER: f64 = (1u64 << 48) as f64;

/// An efficiency of 1e-304, close to the least that `f64` holds in full.
pub(crate) const LONGEST: Length = 700 << 48;

/// Stands for "no path", with room to add lengths to it.
pub(crate) const UNREACHED: Length = Length::MAX / 2;

#[inline]
pub(crate) fn along(factor: f64) -> Length {
    (0.5 - libm::log(factor) * UNITS_PER_NEPER) as Length + 3
}

/// The length of the opposite step to one of this length.
#[inline]
pub(crate) fn opposite(length: Length) -> Length {
    2 - length
}

pub(crate) fn efficiency(length: Length) -> f64 {
    libm::exp(-length as f64 / UNITS_PER_NEPER)
}
