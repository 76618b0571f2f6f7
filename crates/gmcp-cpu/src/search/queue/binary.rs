use core::cmp::Ordering;
use core::hash::BuildHasherDefault;

use gmcp_graph::Real;
use priority_queue::PriorityQueue;
use rustc_hash::FxHasher;

use super::interface::Queue;

/// The binary heap of the `priority-queue` crate.
#[derive(Clone, Debug)]
pub(crate) struct Binary<F: Real>(PriorityQueue<u32, Key<F>, BuildHasherDefault<FxHasher>>);

impl<F: Real> Binary<F> {
    pub(super) fn new(node_count: usize) -> Self {
        Self(PriorityQueue::with_capacity_and_default_hasher(node_count))
    }
}

impl<F: Real> Queue<F> for Binary<F> {
    #[inline(never)]
    fn raise(&mut self, node: u32, key: F) {
        self.0.push(node, Key(key));
    }

    #[inline(never)]
    fn pop(&mut self) -> Option<(u32, F)> {
        self.0.pop().map(|(node, Key(key))| (node, key))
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

/// A float that is never NaN, and so is totally ordered.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Key<F>(F);

impl<F: Real> Eq for Key<F> {}

impl<F: Real> Ord for Key<F> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal)
    }
}

impl<F: Real> PartialOrd for Key<F> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
