//! One test binary, which builds faster than several.

mod graph;
#[cfg(feature = "petgraph")]
mod petgraph;
mod route;
#[cfg(feature = "serde")]
mod serde;
