//! Finds nodes whose names are small numbers, as in most large files, in an array and not by hash.

use crate::{NodeId, ReadError};

pub(crate) const UNKNOWN: NodeId = NodeId::new(u32::MAX);

/// Bounds the cache, so that a huge number costs no memory.
const SLOTS_PER_NODE: usize = 8;

#[derive(Default)]
pub(crate) struct NumberCache(Vec<NodeId>);

impl NumberCache {
    /// The node with this name, or [`UNKNOWN`].
    #[inline]
    pub(crate) fn get(&self, number: u32) -> NodeId {
        *self.0.get(number as usize).unwrap_or(&UNKNOWN)
    }

    /// `nodes` is how many there are so far.
    pub(crate) fn remember(
        &mut self,
        number: u32,
        node: NodeId,
        nodes: usize,
    ) -> Result<(), ReadError> {
        let number = number as usize;
        if number >= self.0.len() {
            if number / SLOTS_PER_NODE >= nodes {
                return Ok(());
            }
            self.0.try_reserve(number + 1 - self.0.len())?;
            self.0.resize(number + 1, UNKNOWN);
        }
        self.0[number] = node;
        Ok(())
    }
}
