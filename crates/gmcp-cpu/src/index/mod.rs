//! Speed-up techniques, which preprocess a graph so that later queries search less of it.

#[cfg(feature = "rayon")]
mod choice;
#[cfg(feature = "rayon")]
mod hierarchy;
#[cfg(feature = "rayon")]
mod landmarks;
#[cfg(feature = "rayon")]
mod outdated;
pub(crate) mod ranked;

#[cfg(feature = "rayon")]
pub use choice::Index;
#[cfg(feature = "rayon")]
pub(crate) use ranked::{BUFFER_BYTES, is_dense, preparing_cost};
pub use ranked::{Prepared, PreparedSolver};
