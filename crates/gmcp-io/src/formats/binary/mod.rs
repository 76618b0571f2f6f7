//! The `.gmcp` format: a [`Preamble`](header::Preamble), the graph's arrays as they are in memory,
//! the names, and a CRC-32 of all that follows the header. Everything is little-endian.

mod header;
mod read;
mod write;

pub(crate) use header::SIGNATURE;
pub(crate) use read::read;
pub(crate) use write::write;

use crate::{ReadError, ReadErrorKind};

/// Small enough that a block is still in the cache when its checksum is taken.
const BLOCK_BYTES: usize = 1 << 17;

fn corrupt(problem: impl ToString) -> ReadError {
    let problem = problem.to_string();
    ReadErrorKind::Corrupt { problem }.into()
}
