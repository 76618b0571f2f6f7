//! The labels of the backward search.
//!
//! The end of a route, from some node on, turns `x` into `min(most, efficiency·x)`. Neither number
//! outranks the other, so a node keeps a list of the suffixes that no other one there dominates.
//! Only amounts that can still arrive at the node count: on a deep graph those soon fall below
//! every capacity, efficiency alone decides, and the lists stay at one entry.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Real};

use crate::search::NONE;

// Where capacities stay binding over many hops, suffixes multiply and the plain search is faster.
// These limits notice that early, and bound the time per arc and the memory per node.
const LONGEST_LIST: usize = 48;
const SUFFIXES_PER_NODE: usize = 3;
const SPARE_SUFFIXES: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) struct Suffix<F> {
    pub(super) efficiency: F,
    /// 0 once another suffix dominates this one.
    pub(super) most: F,
    /// Where it starts, its first arc, and the suffix after that arc.
    pub(super) node: u32,
    pub(super) arc: u32,
    pub(super) rest: u32,
}

impl<F: Real> Suffix<F> {
    /// What it makes of a positive `amount`.
    #[inline(always)]
    pub(super) fn transfer(&self, amount: F) -> F {
        (self.efficiency * amount)
            .greater(F::FLOOR)
            .lesser(self.most)
    }

    /// Whether it delivers at least as much as `other` for every amount up to `ceiling`.
    #[inline(always)]
    fn dominates(&self, other: &Self, ceiling: F) -> bool {
        self.efficiency >= other.efficiency && self.most >= other.transfer(ceiling)
    }
}

/// The backward search has met a graph that it cannot handle within its bounds.
pub(super) struct GiveUp;

/// Every suffix of one search. A list is named by its first suffix, or `NONE`.
#[derive(Clone, Debug, Default)]
pub(super) struct Suffixes<F> {
    /// Each with the next one in its list.
    all: Vec<(Suffix<F>, u32)>,
    lists: usize,
}

impl<F: Real> Suffixes<F> {
    /// Forgets every suffix, and names the nodes that had one.
    pub(super) fn drain_nodes(&mut self) -> impl Iterator<Item = u32> {
        self.lists = 0;
        self.all.drain(..).map(|(suffix, _)| suffix.node)
    }

    #[inline(always)]
    pub(super) fn get(&self, id: u32) -> Suffix<F> {
        self.all[id as usize].0
    }

    /// The suffixes of a list, with their ids.
    #[inline(always)]
    pub(super) fn list(&self, mut id: u32) -> impl Iterator<Item = (u32, Suffix<F>)> {
        core::iter::from_fn(move || {
            let (suffix, next) = *self.all.get(id as usize)?;
            Some((core::mem::replace(&mut id, next), suffix))
        })
    }

    /// Adds `new` to the list of a node where at most `ceiling` can arrive, and returns its id,
    /// unless it is dominated.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        list: &mut u32,
        new: Suffix<F>,
        ceiling: F,
    ) -> Result<Option<u32>, GiveUp> {
        self.lists += usize::from(*list == NONE);
        let (mut previous, mut id, mut length) = (NONE, *list, 0);
        while let Some((old, next)) = self.all.get_mut(id as usize) {
            let next = *next;
            if old.dominates(&new, ceiling) {
                return Ok(None);
            }
            if new.dominates(old, ceiling) {
                old.most = F::zero();
                match self.all.get_mut(previous as usize) {
                    Some((_, link)) => *link = next,
                    None => *list = next,
                }
            } else {
                (previous, length) = (id, length + 1);
            }
            id = next;
        }
        let budget = (SPARE_SUFFIXES + SUFFIXES_PER_NODE * self.lists).min(NONE as usize);
        if length >= LONGEST_LIST || self.all.len() >= budget {
            return Err(GiveUp);
        }
        let id = self.all.len() as u32;
        self.all.push((new, core::mem::replace(list, id)));
        Ok(Some(id))
    }

    /// The arcs of a suffix, in order.
    pub(super) fn arcs(&self, id: u32) -> impl Iterator<Item = ArcId> {
        let rest = |suffix: &Suffix<F>| Some(self.all.get(suffix.rest as usize)?.0);
        let suffixes = core::iter::successors(Some(self.get(id)), rest);
        suffixes
            .filter(|suffix| suffix.arc != NONE)
            .map(|suffix| ArcId::new(suffix.arc))
    }
}
