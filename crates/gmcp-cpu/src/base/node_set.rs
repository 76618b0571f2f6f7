use alloc::vec::Vec;

use fixedbitset::FixedBitSet;

use super::error::SolveError;
use super::memory::{bit_set, reserved};

/// A set of nodes that is cleared in time proportional to its use, not to the graph.
#[derive(Clone, Debug)]
pub(crate) struct NodeSet {
    members: FixedBitSet,
    inserted: Vec<u32>,
}

impl NodeSet {
    pub(crate) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            members: bit_set(node_count)?,
            inserted: reserved(node_count)?,
        })
    }

    /// Returns whether `node` is new to the set.
    #[inline]
    pub(crate) fn insert(&mut self, node: u32) -> bool {
        let is_new = !self.members.put(node as usize);
        if is_new {
            self.inserted.push(node);
        }
        is_new
    }

    #[inline]
    pub(crate) fn remove(&mut self, node: u32) {
        self.members.remove(node as usize);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        self.members.ones().map(|node| node as u32)
    }

    pub(crate) fn clear(&mut self) {
        for node in self.inserted.drain(..) {
            self.members.remove(node as usize);
        }
    }
}
