#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod arc;
mod csr;
mod error;
mod id;
mod query;
mod real;
mod view;

pub use arc::{ArcRef, Gains, transfer};
pub use csr::Csr;
pub use error::GraphError;
pub use id::{ArcId, NodeId};
pub use query::Query;
pub use real::Real;
pub use view::{GraphView, Row};

#[cfg(feature = "alloc")]
mod builder;
#[cfg(feature = "petgraph")]
mod from_petgraph;
#[cfg(feature = "alloc")]
mod graph;
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod memory;
#[cfg(feature = "alloc")]
mod route;
#[cfg(feature = "serde")]
mod stored;

#[cfg(feature = "petgraph")]
pub use from_petgraph::PetgraphNetwork;
#[cfg(feature = "alloc")]
pub use {
    builder::GraphBuilder,
    graph::Graph,
    route::{Hop, Route},
};
