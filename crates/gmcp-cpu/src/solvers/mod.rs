//! The solvers that need no index.

#[cfg(feature = "alloc")]
pub mod algorithm1;
#[cfg(feature = "alloc")]
mod algorithm2;
#[cfg(feature = "alloc")]
pub mod custom;
pub mod embedded;
#[cfg(feature = "alloc")]
mod gains;
#[cfg(feature = "alloc")]
mod hop_limit;
#[cfg(feature = "alloc")]
pub(crate) mod walk;
#[cfg(feature = "alloc")]
mod wide;

#[cfg(feature = "rayon")]
pub(crate) use algorithm2::fewest_arcs;
#[cfg(feature = "alloc")]
pub use {algorithm2::Solver, algorithm2::solve, gains::GainSolver};
#[cfg(feature = "alloc")]
pub(crate) use {algorithm2::least_input, hop_limit::HopSearch, hop_limit::reach_within};
