//! A shortest-path tree, which can lose a subtree and grow again.

use gmcp_graph::memory::filled;

use super::links::Link;
use crate::cost::{Cost, UNREACHED};
use crate::error::Result;
use crate::queue::Queue;
use crate::residual::ResidualArc;

const NOBODY: u32 = u32::MAX;

/// A node's children form a doubly linked list, so that one can be removed in constant time.
#[derive(Clone, Copy)]
struct Relatives {
    first_child: u32,
    previous: u32,
    next: u32,
}

pub(super) struct Tree {
    /// How far the search has got. A tree node's potential is its distance minus this, negated in the
    /// backward tree, so raising the radius moves all those potentials at once.
    pub(super) radius: Cost,
    /// How many times a node has been settled, repeats included.
    pub(super) settled: u64,
    /// Each tree node's distance from its root, and `UNREACHED` for the other nodes.
    pub(super) distances: Vec<Cost>,
    /// Dijkstra's tentative distances. One may be too low, if its parent has since left the tree, so it
    /// is checked before use.
    pub(super) labels: Vec<Cost>,
    /// The link back to the node that gave each label. For a tree node, that is its parent.
    pub(super) parents: Vec<Link>,
    /// The priority queue, by the radius at which a free node joins or a tree node reaches its floor.
    pub(super) frontier: Queue,
    relatives: Vec<Relatives>,
}

impl Tree {
    pub(super) fn new(node_count: usize) -> Result<Self> {
        let relatives = Relatives {
            first_child: NOBODY,
            previous: NOBODY,
            next: NOBODY,
        };
        Ok(Self {
            radius: 0,
            settled: 0,
            distances: filled(node_count, UNREACHED)?,
            labels: filled(node_count, UNREACHED)?,
            parents: filled(node_count, Link::NONE)?,
            frontier: Queue::new(node_count)?,
            relatives: filled(node_count, relatives)?,
        })
    }

    #[inline]
    pub(super) fn has(&self, node: u32) -> bool {
        self.distances[node as usize] != UNREACHED
    }

    /// The tree for which this is less grows next. It is high for a tree that keeps losing subtrees,
    /// and for one with a long queue, which must settle many nodes to raise its radius.
    #[inline]
    pub(super) fn effort(&self) -> u64 {
        (self.settled + 1).saturating_mul(self.frontier.len() as u64 + 1)
    }

    /// Whether the path that gave `node` its label still exists.
    #[inline]
    pub(super) fn is_label_current(&self, node: u32) -> bool {
        let link = self.parents[node as usize];
        link.residual != ResidualArc::NONE
            && self.distances[link.node as usize] + link.cost == self.labels[node as usize]
    }

    /// Recomputes the label of `node` from `links`, which lead from it towards the root.
    #[inline]
    pub(super) fn relabel(&mut self, node: u32, links: &[Link]) {
        let (mut label, mut best) = (UNREACHED / 2, &Link::NONE);
        for link in links {
            let distance = self.distances[link.node as usize] + link.cost;
            (label, best) =
                std::hint::select_unpredictable(distance < label, (distance, link), (label, best));
        }
        let is_reached = best.residual != ResidualArc::NONE;
        self.labels[node as usize] = if is_reached { label } else { UNREACHED };
        self.parents[node as usize] = *best;
    }

    /// The links from `node` up to the root, or to an orphan.
    pub(super) fn ancestry(&self, node: u32) -> impl Iterator<Item = Link> {
        let parent = |node: u32| {
            Some(self.parents[node as usize]).filter(|link| link.residual != ResidualArc::NONE)
        };
        std::iter::successors(parent(node), move |link| parent(link.node))
    }

    /// Makes `node` a child of the node that its link leads to.
    #[inline]
    pub(super) fn attach(&mut self, node: u32) {
        let parent = self.parents[node as usize].node as usize;
        let next = std::mem::replace(&mut self.relatives[parent].first_child, node);
        let relatives = &mut self.relatives[node as usize];
        (relatives.previous, relatives.next) = (NOBODY, next);
        if next != NOBODY {
            self.relatives[next as usize].previous = node;
        }
    }

    pub(super) fn detach(&mut self, node: u32) {
        let Relatives { previous, next, .. } = self.relatives[node as usize];
        let parent = self.parents[node as usize].node as usize;
        match previous {
            NOBODY => self.relatives[parent].first_child = next,
            _ => self.relatives[previous as usize].next = next,
        }
        if next != NOBODY {
            self.relatives[next as usize].previous = previous;
        }
    }

    /// Takes the subtree of the detached `node` apart, and lists its nodes in `subtree`, parents first.
    pub(super) fn dissolve(&mut self, node: u32, subtree: &mut Vec<u32>) {
        let mut visited = 0;
        subtree.clear();
        subtree.push(node);
        while let Some(&parent) = subtree.get(visited) {
            let mut child =
                std::mem::replace(&mut self.relatives[parent as usize].first_child, NOBODY);
            while child != NOBODY {
                subtree.push(child);
                child = self.relatives[child as usize].next;
            }
            visited += 1;
        }
    }
}
