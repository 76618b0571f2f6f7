use alloc::{collections::TryReserveError, vec::Vec};
use core::hint::select_unpredictable;

use gmcp_graph::Real;

use super::interface::Queue;
use crate::base::{SolveError, reserved, zeroed};

/// An implicit 4-ary max-heap of `(item, key)`: half as deep as a binary one, with siblings side
/// by side in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct MaxHeap<F> {
    entries: Vec<(u32, F)>,
}

impl<F: Real> MaxHeap<F> {
    #[inline(always)]
    pub(crate) fn peek(&self) -> Option<(u32, F)> {
        self.entries.first().copied()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: u32, key: F) {
        self.entries.push((item, key));
        self.sift_up(self.entries.len() - 1, (item, key), |_, _| ());
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<(u32, F)> {
        self.pop_tracking(|_, _| ())
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
    }

    #[inline(always)]
    pub(crate) fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.entries.try_reserve(additional)
    }

    /// Puts `entry` at `hole` or above it, telling `moved` each item's new position.
    #[inline(always)]
    fn sift_up(&mut self, mut hole: usize, entry: (u32, F), mut moved: impl FnMut(u32, usize)) {
        let entries = self.entries.as_mut_slice();
        while hole > 0 {
            let parent = (hole - 1) / 4;
            if entries[parent].1 >= entry.1 {
                break;
            }
            entries[hole] = entries[parent];
            moved(entries[hole].0, hole);
            hole = parent;
        }
        entries[hole] = entry;
        moved(entry.0, hole);
    }

    /// Sinks the root's hole all the way and lifts the last entry from there. That entry nearly
    /// always belongs at the bottom, so this saves a hard-to-predict comparison per level.
    #[inline(always)]
    fn pop_tracking(&mut self, mut moved: impl FnMut(u32, usize)) -> Option<(u32, F)> {
        let top = self.peek()?;
        let last = self.entries.pop()?;
        let entries = self.entries.as_mut_slice();
        if entries.is_empty() {
            return Some(top);
        }
        let mut hole = 0;
        while let Some(child) = largest_child(entries, hole) {
            entries[hole] = entries[child];
            moved(entries[hole].0, hole);
            hole = child;
        }
        self.sift_up(hole, last, moved);
        Some(top)
    }
}

#[inline(always)]
fn largest_child<F: Real>(entries: &[(u32, F)], parent: usize) -> Option<usize> {
    let first = 4 * parent + 1;
    let offset = match *entries.get(first..)? {
        [(_, a), (_, b), (_, c), (_, d), ..] => {
            let (left, right) = (usize::from(b > a), 2 + usize::from(d > c));
            select_unpredictable(d.greater(c) > b.greater(a), right, left)
        }
        [(_, a), (_, b), (_, c)] => select_unpredictable(c > b.greater(a), 2, usize::from(b > a)),
        [(_, a), (_, b)] => usize::from(b > a),
        [_] => 0,
        [] => return None,
    };
    Some(first + offset)
}

/// A [`MaxHeap`] that knows where each node is.
#[derive(Clone, Debug, Default)]
pub(crate) struct FourAry<F> {
    heap: MaxHeap<F>,
    /// Trusted only if the entry there names the node, so it never needs resetting.
    positions: Vec<u32>,
}

impl<F: Real> FourAry<F> {
    pub(crate) fn new(node_count: usize) -> Result<Self, SolveError> {
        let entries = reserved(node_count)?;
        Ok(Self {
            heap: MaxHeap { entries },
            positions: zeroed(node_count)?,
        })
    }
}

impl<F: Real> Queue<F> for FourAry<F> {
    #[inline(always)]
    fn raise(&mut self, node: u32, key: F) {
        let (entries, positions) = (&mut self.heap.entries, self.positions.as_mut_slice());
        let mut hole = positions[node as usize] as usize;
        if entries.get(hole).is_none_or(|entry| entry.0 != node) {
            hole = entries.len();
            entries.push((node, key));
        }
        let moved = |node, position| positions[node as usize] = position as u32;
        self.heap.sift_up(hole, (node, key), moved);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, F)> {
        let positions = self.positions.as_mut_slice();
        let moved = |node, position| positions[node as usize] = position as u32;
        self.heap.pop_tracking(moved)
    }

    fn clear(&mut self) {
        self.heap.clear();
    }
}
