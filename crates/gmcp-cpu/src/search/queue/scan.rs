use alloc::vec::Vec;

use gmcp_graph::Real;

use super::interface::Queue;
use crate::base::{NodeSet, SolveError, zeroed};

/// The paper's queue: O(n) to find the largest label among the unsettled nodes.
#[derive(Clone, Debug)]
pub(crate) struct Scan<F> {
    keys: Vec<F>,
    unsettled: NodeSet,
}

impl<F: Real> Scan<F> {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            keys: zeroed(node_count)?,
            unsettled: NodeSet::new(node_count)?,
        })
    }
}

impl<F: Real> Queue<F> for Scan<F> {
    #[inline(never)]
    fn raise(&mut self, node: u32, key: F) {
        self.keys[node as usize] = key;
        self.unsettled.insert(node);
    }

    #[inline(never)]
    fn pop(&mut self) -> Option<(u32, F)> {
        let entries = self.unsettled.iter();
        let entries = entries.map(|node| (node, self.keys[node as usize]));
        let top = entries.reduce(|top, entry| if entry.1 > top.1 { entry } else { top })?;
        self.unsettled.remove(top.0);
        Some(top)
    }

    fn clear(&mut self) {
        self.unsettled.clear();
    }
}
