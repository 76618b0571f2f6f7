//! The `.gmcp` format: a [header](header::Preamble), the graph's arrays as they are in memory,
//! the names, and a CRC-32 of all that follows the header. Everything is little-endian.

mod header;
mod read;
mod write;

pub(crate) use header::SIGNATURE;
pub(crate) use read::read;
pub(crate) use write::write;
