use core::hash::BuildHasherDefault;

use gmcp_graph::{GraphError, Real};
use priority_queue::PriorityQueue;
use rustc_hash::FxHasher;

use super::interface::Queue;
use crate::base::{Ordered, SolveError};

/// The binary heap of the `priority-queue` crate.
#[derive(Clone, Debug)]
pub(crate) struct Binary<F: Real>(PriorityQueue<u32, Ordered<F>, BuildHasherDefault<FxHasher>>);

impl<F: Real> Binary<F> {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        let mut queue = PriorityQueue::with_default_hasher();
        (queue.try_reserve(node_count)).map_err(|_| GraphError::OutOfMemory)?;
        Ok(Self(queue))
    }
}

impl<F: Real> Queue<F> for Binary<F> {
    #[inline(never)]
    fn raise(&mut self, node: u32, key: F) {
        self.0.push(node, Ordered(key));
    }

    #[inline(never)]
    fn pop(&mut self) -> Option<(u32, F)> {
        self.0.pop().map(|(node, Ordered(key))| (node, key))
    }

    fn clear(&mut self) {
        // `clear` wipes a hash table sized for the whole graph, which a short search must not pay.
        if self.0.len() < self.0.capacity() / 1024 {
            while self.0.pop().is_some() {}
        } else if !self.0.is_empty() {
            self.0.clear();
        }
    }
}
