//! The limits on what is read. They lie well above real use, and stop a damaged or hostile file
//! before it takes all memory or time.

use crate::{ReadError, ReadErrorKind};

/// The most nodes in a file.
pub const MAX_NODES: u64 = 1_000_000_000;

/// The most arcs in a file.
pub const MAX_ARCS: u64 = 4_000_000_000;

/// The most nodes that a DIMACS header may claim beyond two for each arc.
pub const MAX_SPARE_NODES: u64 = 1 << 24;

/// The most bytes in all node names together.
pub const MAX_NAME_BYTES: u64 = u32::MAX as u64;

/// The most bytes in a line, an XML tag or text, or a string of JSON or GML.
pub const MAX_LINE_BYTES: u64 = 1 << 24;

/// The most columns in a table, keys in GraphML, or link attributes in another format.
pub const MAX_COLUMNS: u64 = 1 << 14;

/// The deepest nesting of XML elements, JSON values or GML lists.
pub const MAX_DEPTH: u64 = 128;

/// Gzip data or a workbook may expand to [`FREE_EXPANSION_BYTES`] plus this many times its size.
pub const MAX_EXPANSION: u64 = 200;

/// What gzip data or a workbook of any size may expand to.
pub const FREE_EXPANSION_BYTES: u64 = 1 << 26;

#[inline]
pub(crate) fn check(what: &'static str, count: u64, limit: u64) -> Result<(), ReadError> {
    if count <= limit {
        Ok(())
    } else {
        Err(ReadErrorKind::LimitExceeded { what, limit }.into())
    }
}
