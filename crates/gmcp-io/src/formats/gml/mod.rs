//! GML, as networkx, igraph and the Internet Topology Zoo write it.

mod parser;
mod read;

pub(crate) use read::read;
