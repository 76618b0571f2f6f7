//! A tree of shortest paths from one end, which can lose a branch and grow again.

use super::links::Link;
use crate::error::Result;
use crate::length::{Length, UNREACHED};
use crate::memory::filled;
use crate::network::Step;
use crate::queue::Queue;

const NOBODY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Family {
    first_child: u32,
    previous: u32,
    next: u32,
}

pub(super) struct Tree {
    /// The root's potential, negated for a forward tree. Raising it moves every member's.
    pub(super) radius: Length,
    /// How often a node has joined.
    pub(super) joins: u64,
    /// From the root, for members only.
    pub(super) distances: Vec<Length>,
    /// No member offers a shorter way to the node. An offer may since have lapsed.
    pub(super) offers: Vec<Length>,
    /// The link back to a member's parent, or to whoever made the offer.
    pub(super) parents: Vec<Link>,
    /// By the radius at which a free node joins, or a member must admit more arcs.
    pub(super) frontier: Queue,
    families: Vec<Family>,
}

impl Tree {
    pub(super) fn new(node_count: usize) -> Result<Self> {
        let family = Family {
            first_child: NOBODY,
            previous: NOBODY,
            next: NOBODY,
        };
        Ok(Self {
            radius: 0,
            joins: 0,
            distances: filled(node_count, UNREACHED)?,
            offers: filled(node_count, UNREACHED)?,
            parents: filled(node_count, Link::NONE)?,
            frontier: Queue::new(node_count)?,
            families: filled(node_count, family)?,
        })
    }

    #[inline]
    pub(super) fn has(&self, node: u32) -> bool {
        self.distances[node as usize] != UNREACHED
    }

    /// The tree for which this is less grows next. One whose branches keep falling is dear, and so
    /// is one with a wide frontier, which takes many joins to move its radius.
    #[inline]
    pub(super) fn expense(&self) -> u64 {
        (self.joins + 1).saturating_mul(self.frontier.len() as u64 + 1)
    }

    /// Whether the offer to `node` still stands.
    #[inline]
    pub(super) fn keeps_offer(&self, node: u32) -> bool {
        let link = self.parents[node as usize];
        link.step != Step::NONE
            && self.distances[link.node as usize] + link.length == self.offers[node as usize]
    }

    /// Replaces the offer to `node` by the best over `links`, which lead from it towards the root.
    #[inline]
    pub(super) fn renew_offer(&mut self, node: u32, links: &[Link]) {
        let (mut offer, mut best) = (UNREACHED / 2, &Link::NONE);
        for link in links {
            let distance = self.distances[link.node as usize] + link.length;
            (offer, best) =
                std::hint::select_unpredictable(distance < offer, (distance, link), (offer, best));
        }
        self.offers[node as usize] = if best.step == Step::NONE {
            UNREACHED
        } else {
            offer
        };
        self.parents[node as usize] = *best;
    }

    /// The links from `node` up to the root, or to a member that has lost its parent.
    pub(super) fn ancestry(&self, node: u32) -> impl Iterator<Item = Link> {
        let parent =
            |node: u32| Some(self.parents[node as usize]).filter(|link| link.step != Step::NONE);
        std::iter::successors(parent(node), move |link| parent(link.node))
    }

    /// Makes `node` a child of the node that its link leads to.
    #[inline]
    pub(super) fn attach(&mut self, node: u32) {
        let parent = self.parents[node as usize].node as usize;
        let next = std::mem::replace(&mut self.families[parent].first_child, node);
        let family = &mut self.families[node as usize];
        (family.previous, family.next) = (NOBODY, next);
        if next != NOBODY {
            self.families[next as usize].previous = node;
        }
    }

    pub(super) fn detach(&mut self, node: u32) {
        let Family { previous, next, .. } = self.families[node as usize];
        let parent = self.parents[node as usize].node as usize;
        match previous {
            NOBODY => self.families[parent].first_child = next,
            _ => self.families[previous as usize].next = next,
        }
        if next != NOBODY {
            self.families[next as usize].previous = previous;
        }
    }

    /// Takes the detached `node` and all below it apart, and lists them in `branch`.
    pub(super) fn dissolve(&mut self, node: u32, branch: &mut Vec<u32>) {
        let mut visited = branch.len();
        branch.push(node);
        while let Some(&parent) = branch.get(visited) {
            let mut child =
                std::mem::replace(&mut self.families[parent as usize].first_child, NOBODY);
            while child != NOBODY {
                branch.push(child);
                child = self.families[child as usize].next;
            }
            visited += 1;
        }
    }
}
