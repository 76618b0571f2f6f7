//! Speed-up techniques, which preprocess a graph so that later queries search less of it.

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
