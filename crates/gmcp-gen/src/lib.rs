#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod distribution;
mod error;
mod grid;
mod limits;
mod network;
mod parse;
mod progress;
mod random;
mod roads;
mod table1;
mod topology;
mod values;
mod walks;

pub use distribution::Distribution;
pub use error::GenerateError;
pub use gmcp_graph::{Gains, Graph, GraphError, GraphView, Real};
pub use grid::Grid;
pub use limits::available_memory;
pub use network::RandomNetwork;
pub use roads::Roads;
pub use table1::Table1Row;
