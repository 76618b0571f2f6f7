#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

pub mod escape;
pub mod limits;

mod binary;
mod choices;
mod collector;
mod columns;
mod dimacs;
mod error;
mod graphml;
mod input;
mod json;
mod links;
mod memory;
mod name_list;
mod names;
mod network;
mod number;
mod options;
mod output;
mod quantity;
mod table;
mod warning;

pub use choices::{DecimalMark, Delimiter, Direction, Encoding, Format, Header, UnknownChoice};
pub use columns::{Column, Role};
pub use error::{ReadError, ReadErrorKind, WriteError};
pub use input::{read, read_from, read_with_progress};
pub use names::{NameError, NodeNames, UnknownNode};
pub use network::Network;
pub use options::ReadOptions;
pub use output::{format_float, write, write_atomically, write_to, write_with_progress};
pub use table::{Pairs, SideTable, read_pairs};
pub use warning::Warning;

pub use gmcp_graph::{Gains, Graph, GraphBuilder, GraphError, GraphView, NodeId};
