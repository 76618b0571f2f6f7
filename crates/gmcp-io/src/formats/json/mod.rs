//! The node-link JSON of networkx and d3.

mod parser;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
