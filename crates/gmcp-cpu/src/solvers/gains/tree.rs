use alloc::vec::Vec;

use crate::base::{NONE, SolveError, filled};

/// The tree of best paths, as a list in preorder, for Tarjan's subtree disassembly: when a label
/// improves, those below it are out of date, and leave the tree until they are reached again.
#[derive(Clone, Debug)]
pub(super) struct PathTree {
    places: Vec<Place>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    /// `NONE` outside the tree.
    depth: u32,
    previous: u32,
    next: u32,
}

const OUTSIDE: Place = Place {
    depth: NONE,
    previous: NONE,
    next: NONE,
};

impl PathTree {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        let places = filled(node_count, OUTSIDE)?;
        Ok(Self { places })
    }

    /// Leaves only `root`. The list is a ring, so the root also ends every subtree.
    pub(super) fn restart(&mut self, root: u32) {
        self.places.fill(OUTSIDE);
        self.places[root as usize].depth = 0;
        self.join(root, root);
    }

    pub(super) fn contains(&self, node: u32) -> bool {
        self.place(node).depth != NONE
    }

    /// Makes `node` a leaf under `parent`, dropping its descendants. If `parent` is one of them,
    /// changes nothing and returns false.
    pub(super) fn move_under(&mut self, node: u32, parent: u32) -> bool {
        if self.contains(node) {
            let Place {
                depth,
                previous,
                next,
            } = self.place(node);
            let mut end = next;
            while self.place(end).depth > depth {
                if end == parent {
                    return false;
                }
                end = self.place(end).next;
            }
            let mut descendant = next;
            while descendant != end {
                descendant =
                    core::mem::replace(&mut self.places[descendant as usize], OUTSIDE).next;
            }
            self.join(previous, end);
        }
        let Place { depth, next, .. } = self.place(parent);
        self.places[node as usize].depth = depth + 1;
        self.join(parent, node);
        self.join(node, next);
        true
    }

    fn place(&self, node: u32) -> Place {
        self.places[node as usize]
    }

    fn join(&mut self, first: u32, second: u32) {
        self.places[first as usize].next = second;
        self.places[second as usize].previous = first;
    }
}
