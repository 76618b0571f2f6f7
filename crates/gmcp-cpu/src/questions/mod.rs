//! The questions beyond "what is the most?", each built on the solver's search.

mod alternatives;
mod classic;
mod curve;
mod deliver;
mod reach;

pub use classic::{most_reliable_path, widest_path};
pub use curve::Segment;
pub(crate) use deliver::Backward;
pub use reach::Reach;
