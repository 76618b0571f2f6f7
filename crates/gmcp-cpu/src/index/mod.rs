//! Speed-up techniques, which preprocess a graph so that later queries search less of it.
//!
//! `ranked` is the bidirectional search, `hierarchy` the CCH with its elimination-tree query and
//! PHAST, and `landmarks` ALT. `choice` picks among them.

#[cfg(feature = "rayon")]
mod choice;
#[cfg(feature = "rayon")]
mod hierarchy;
#[cfg(feature = "rayon")]
mod landmarks;
#[cfg(feature = "rayon")]
mod outdated;
mod ranked;

#[cfg(feature = "rayon")]
pub use choice::Index;
pub use ranked::{Prepared, PreparedSolver};
