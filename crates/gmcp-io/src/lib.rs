#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

// Each group of modules uses only those below it.

mod read;
mod write;

mod formats;

mod text;
mod values;

mod network;

mod base;

pub use base::choices::{
    DecimalMark, Delimiter, Direction, Encoding, Format, Header, LinkEnds, UnknownChoice,
};
pub use base::digits::format_float;
pub use base::error::{ReadError, ReadErrorKind, WriteError};
pub use base::message::{Message, Remedy};
pub use base::name_error::{NameError, UnknownNode};
pub use base::options::ReadOptions;
pub use base::role::{Column, Role};
pub use base::warning::Warning;
pub use base::{escape, limits};
pub use formats::table::{Pairs, SideTable, read_pairs};
pub use network::Network;
pub use network::names::NodeNames;
pub use read::{read, read_from, read_with_progress};
pub use text::{decompress, write_atomically};
pub use values::in_memory;
pub use write::{write, write_to, write_with_progress};

#[doc(hidden)]
pub use gmcp_graph::memory;
pub use gmcp_graph::{Gains, Graph, GraphBuilder, GraphError, GraphView, NodeId};
