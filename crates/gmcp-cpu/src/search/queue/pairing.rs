use alloc::vec::Vec;

use gmcp_graph::Real;

use super::interface::Queue;
use crate::base::{NONE, NodeSet, SolveError, filled};

/// A two-pass pairing heap (Fredman, Sedgewick, Sleator and Tarjan, 1986), linked by node number.
#[derive(Clone, Debug)]
pub(crate) struct Pairing<F> {
    entries: Vec<Entry<F>>,
    queued: NodeSet,
    root: u32,
}

#[derive(Clone, Copy, Debug)]
struct Entry<F> {
    key: F,
    child: u32,
    next: u32,
    /// The sibling before this one or, for a first child, the parent.
    previous: u32,
}

impl<F> Entry<F> {
    const fn alone(key: F) -> Self {
        Self {
            key,
            child: NONE,
            next: NONE,
            previous: NONE,
        }
    }
}

impl<F: Real> Pairing<F> {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            entries: filled(node_count, Entry::alone(F::zero()))?,
            queued: NodeSet::new(node_count)?,
            root: NONE,
        })
    }

    fn at(&mut self, node: u32) -> &mut Entry<F> {
        &mut self.entries[node as usize]
    }

    /// Joins two trees, of which the second may be absent, and returns the root.
    fn meld(&mut self, one: u32, other: u32) -> u32 {
        if other == NONE {
            return one;
        }
        let one_wins = self.entries[one as usize].key > self.entries[other as usize].key;
        let (root, child) = if one_wins { (one, other) } else { (other, one) };
        let sibling = core::mem::replace(&mut self.at(root).child, child);
        self.at(child).previous = root;
        self.at(child).next = sibling;
        if sibling != NONE {
            self.at(sibling).previous = child;
        }
        root
    }

    fn cut(&mut self, node: u32) {
        let Entry { previous, next, .. } = *self.at(node);
        if self.at(previous).child == node {
            self.at(previous).child = next;
        } else {
            self.at(previous).next = next;
        }
        if next != NONE {
            self.at(next).previous = previous;
        }
    }

    /// Melds siblings in pairs from left to right, then the pairs from right to left.
    fn meld_siblings(&mut self, mut sibling: u32) -> u32 {
        let mut pairs = NONE;
        while sibling != NONE {
            let (first, second) = (sibling, self.at(sibling).next);
            sibling = if second == NONE {
                NONE
            } else {
                self.at(second).next
            };
            let pair = self.meld(first, second);
            self.at(pair).next = pairs;
            pairs = pair;
        }
        let mut root = NONE;
        while pairs != NONE {
            let pair = pairs;
            pairs = self.at(pair).next;
            root = self.meld(pair, root);
        }
        root
    }
}

impl<F: Real> Queue<F> for Pairing<F> {
    #[inline(never)]
    fn raise(&mut self, node: u32, key: F) {
        if self.queued.insert(node) {
            *self.at(node) = Entry::alone(key);
        } else {
            self.at(node).key = key;
            if node == self.root {
                return;
            }
            self.cut(node);
        }
        self.root = self.meld(node, self.root);
    }

    #[inline(never)]
    fn pop(&mut self) -> Option<(u32, F)> {
        let top = self.root;
        let Entry { key, child, .. } = *self.entries.get(top as usize)?;
        self.queued.remove(top);
        self.root = self.meld_siblings(child);
        Some((top, key))
    }

    fn clear(&mut self) {
        self.queued.clear();
        self.root = NONE;
    }
}
