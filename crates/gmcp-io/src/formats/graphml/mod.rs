//! GraphML, as networkx, igraph, Gephi and yEd write it.

mod keys;
mod read;
mod write;
mod xml;

pub(crate) use read::read;
pub(crate) use write::write;
