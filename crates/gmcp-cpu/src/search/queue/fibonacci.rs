use alloc::vec::Vec;

use gmcp_graph::Real;

use super::interface::Queue;
use crate::base::{NONE, NodeSet, SolveError, filled, reserved};

/// A tree of degree d has at least φ^d entries, and there are fewer than 2³² nodes.
const DEGREES: usize = 48;

/// A Fibonacci heap (Fredman and Tarjan, 1987), linked by node number. Roots are consolidated
/// when the top is asked for, so no pointer to it is kept.
#[derive(Clone, Debug)]
pub(crate) struct Fibonacci<F> {
    entries: Vec<Entry<F>>,
    queued: NodeSet,
    roots: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Entry<F> {
    key: F,
    parent: u32,
    child: u32,
    next: u32,
    previous: u32,
    degree: u8,
    has_lost_child: bool,
}

impl<F> Entry<F> {
    const fn alone(key: F) -> Self {
        Self {
            key,
            parent: NONE,
            child: NONE,
            next: NONE,
            previous: NONE,
            degree: 0,
            has_lost_child: false,
        }
    }
}

impl<F: Real> Fibonacci<F> {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            entries: filled(node_count, Entry::alone(F::zero()))?,
            queued: NodeSet::new(node_count)?,
            roots: reserved(node_count)?,
        })
    }

    fn at(&mut self, node: u32) -> &mut Entry<F> {
        &mut self.entries[node as usize]
    }

    fn make_root(&mut self, node: u32) {
        self.at(node).parent = NONE;
        self.roots.push(node);
    }

    /// Hangs the smaller of two roots under the larger, which it returns.
    fn link(&mut self, one: u32, other: u32) -> u32 {
        let one_wins = self.entries[one as usize].key > self.entries[other as usize].key;
        let (parent, child) = if one_wins { (one, other) } else { (other, one) };
        let next = core::mem::replace(&mut self.at(parent).child, child);
        self.at(parent).degree += 1;
        if next != NONE {
            self.at(next).previous = child;
        }
        let entry = self.at(child);
        (entry.parent, entry.previous, entry.next) = (parent, NONE, next);
        entry.has_lost_child = false;
        parent
    }

    /// Makes `node` a root, and likewise each ancestor that thereby loses its second child.
    fn cut(&mut self, mut node: u32) {
        while self.at(node).parent != NONE {
            let entry = *self.at(node);
            match entry.previous {
                NONE => self.at(entry.parent).child = entry.next,
                previous => self.at(previous).next = entry.next,
            }
            if entry.next != NONE {
                self.at(entry.next).previous = entry.previous;
            }
            self.make_root(node);
            let parent = self.at(entry.parent);
            parent.degree -= 1;
            if !core::mem::replace(&mut parent.has_lost_child, true) {
                break;
            }
            node = entry.parent;
        }
    }

    /// Links roots until no two have the same degree.
    fn consolidate(&mut self) {
        let mut by_degree = [NONE; DEGREES];
        let mut degrees_used = 0;
        while let Some(mut root) = self.roots.pop() {
            let mut degree = usize::from(self.at(root).degree);
            while by_degree[degree] != NONE {
                root = self.link(root, core::mem::replace(&mut by_degree[degree], NONE));
                degree += 1;
            }
            by_degree[degree] = root;
            degrees_used = degrees_used.max(degree + 1);
        }
        let roots = by_degree[..degrees_used].iter();
        self.roots.extend(roots.filter(|&&root| root != NONE));
    }
}

impl<F: Real> Queue<F> for Fibonacci<F> {
    #[inline(never)]
    fn raise(&mut self, node: u32, key: F) {
        if self.queued.insert(node) {
            *self.at(node) = Entry::alone(key);
            self.roots.push(node);
            return;
        }
        self.at(node).key = key;
        let parent = self.at(node).parent;
        if parent != NONE && key > self.at(parent).key {
            self.cut(node);
        }
    }

    #[inline(never)]
    fn pop(&mut self) -> Option<(u32, F)> {
        self.consolidate();
        let keys = self.roots.iter();
        let keys = keys
            .map(|&root| self.entries[root as usize].key)
            .enumerate();
        let (place, key) = keys.reduce(|top, root| if root.1 > top.1 { root } else { top })?;
        let top = self.roots.swap_remove(place);
        self.queued.remove(top);
        let mut child = self.at(top).child;
        while child != NONE {
            self.make_root(child);
            child = self.at(child).next;
        }
        Some((top, key))
    }

    fn clear(&mut self) {
        self.queued.clear();
        self.roots.clear();
    }
}
