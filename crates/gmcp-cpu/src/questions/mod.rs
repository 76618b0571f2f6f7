//! Every question, in terms of the searches of any [`Engine`](crate::engine::Engine).

mod asker;
#[cfg(feature = "rayon")]
pub(crate) mod batch;
mod chain;
mod classic;
mod curve;
mod deliver;
mod guide;
#[cfg(feature = "rayon")]
pub(crate) mod pool;
mod routes;
mod spurs;
#[cfg(feature = "rayon")]
pub(crate) mod table;

pub use chain::Engines;
pub use classic::{most_reliable_path, widest_path};
pub use curve::Segment;
