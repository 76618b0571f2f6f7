//! The node-link JSON of networkx, d3, rustworkx, NetJSON and Cytoscape.

mod nodes;
mod parser;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
