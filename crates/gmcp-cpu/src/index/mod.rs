//! Speed-up techniques, which preprocess a graph so that later queries search less of it.
//!
//! `ranked` is the bidirectional search, `hierarchy` the CCH with its elimination-tree query and
//! PHAST, and `landmarks` ALT. `choice` picks among them.

#[cfg(feature = "rayon")]
mod choice;
#[cfg(feature = "rayon")]
mod hierarchy;
#[cfg(feature = "rayon")]
mod hub_labels;
#[cfg(feature = "rayon")]
mod landmarks;
#[cfg(feature = "rayon")]
mod lanes;
#[cfg(feature = "rayon")]
mod outdated;
mod ranked;
#[cfg(feature = "rayon")]
mod sweeper;

#[cfg(feature = "rayon")]
pub use choice::Index;
#[cfg(all(test, feature = "rayon"))]
pub(crate) use hub_labels::Budget;
pub use ranked::{Prepared, PreparedSolver};
#[cfg(feature = "rayon")]
pub(crate) use {lanes::*, sweeper::*};
