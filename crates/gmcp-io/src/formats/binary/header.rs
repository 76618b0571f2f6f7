//! The header of a `.gmcp` file, and what its reader and its writer share.

use crate::limits::{self, MAX_ARCS, MAX_NODES};
use crate::{NodeId, ReadError, ReadErrorKind};

/// As in PNG, the bytes around the name change if a transfer treats the file as text.
pub(crate) const SIGNATURE: [u8; 8] = *b"\x89GMCP\r\n\x1a";

/// Small enough that a block is still in the cache when its checksum is taken.
pub(super) const BLOCK_BYTES: usize = 1 << 17;

const VERSION: u32 = 1;
const NO_NODE: u32 = u32::MAX;

pub(super) const HAS_INPUT_INDICES: u32 = 1;
pub(super) const HAS_NAMES: u32 = 2;
pub(super) const NUMBERED_FROM_ONE: u32 = 4;
pub(super) const NO_CAPACITIES: u32 = 8;
const ALL_FLAGS: u32 = 15;

pub(super) fn corrupt(problem: impl ToString) -> ReadError {
    let problem = problem.to_string();
    ReadErrorKind::Corrupt { problem }.into()
}

pub(super) struct Preamble {
    pub(super) flags: u32,
    pub(super) nodes: u32,
    pub(super) arcs: u32,
    pub(super) name_bytes: u32,
    pub(super) source: Option<NodeId>,
    pub(super) target: Option<NodeId>,
}

impl Preamble {
    /// The signature, seven words and their checksum.
    pub(super) const BYTES: usize = 40;

    pub(super) fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// The size of the whole file.
    pub(super) fn file_bytes(&self) -> u64 {
        let per_arc = if self.has(HAS_INPUT_INDICES) { 24 } else { 20 };
        let per_node = if self.has(HAS_NAMES) { 8 } else { 4 };
        let last_offset_and_checksum = 8;
        Self::BYTES as u64
            + per_arc * u64::from(self.arcs)
            + per_node * u64::from(self.nodes)
            + u64::from(self.name_bytes)
            + last_offset_and_checksum
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let [source, target] = [self.source, self.target].map(|n| n.map_or(NO_NODE, NodeId::get));
        let (flags, nodes, arcs, name_bytes) = (self.flags, self.nodes, self.arcs, self.name_bytes);
        let words = [VERSION, flags, nodes, arcs, name_bytes, source, target];
        let mut bytes = SIGNATURE.to_vec();
        bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Decodes and checks up to [`BYTES`](Self::BYTES) bytes.
    pub(super) fn decode(bytes: &[u8]) -> Result<Self, ReadError> {
        let unsigned = || corrupt("it does not start with the .gmcp signature");
        let words = bytes.strip_prefix(&SIGNATURE).ok_or_else(unsigned)?;
        let words = words.as_chunks().0.iter().copied().map(u32::from_le_bytes);
        let words: Vec<u32> = words.collect();
        // A later version may have another header, so this comes before the checksum.
        if let Some(&version) = words.first().filter(|&&version| version > VERSION) {
            return Err(ReadErrorKind::NewerVersion { version }.into());
        }
        let [
            version,
            flags,
            nodes,
            arcs,
            name_bytes,
            source,
            target,
            checksum,
        ] = words[..]
        else {
            return Err(corrupt("it is cut short"));
        };
        if checksum != crc32fast::hash(&bytes[..Self::BYTES - 4]) {
            return Err(corrupt("the header's checksum does not match"));
        }
        limits::check("nodes", nodes.into(), MAX_NODES)?;
        limits::check("arcs", arcs.into(), MAX_ARCS)?;
        let is_valid = version == VERSION
            && flags <= ALL_FLAGS
            && (name_bytes == 0 || flags & HAS_NAMES != 0)
            && [source, target].iter().all(|&n| n < nodes || n == NO_NODE);
        if !is_valid {
            return Err(corrupt("the header's fields contradict each other"));
        }
        let [source, target] = [source, target].map(|n| (n != NO_NODE).then_some(n.into()));
        Ok(Self {
            flags,
            nodes,
            arcs,
            name_bytes,
            source,
            target,
        })
    }
}
