//! One test binary, so that the solvers are compiled once.

mod agreement;
mod effort;
mod enumeration;
mod gains;
mod limits;
#[cfg(all(target_arch = "aarch64", feature = "std"))]
mod neon;
#[cfg(feature = "rayon")]
mod parallel;
mod questions;
mod ties;
