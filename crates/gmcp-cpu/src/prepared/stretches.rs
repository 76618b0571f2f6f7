//! The labels of the side of a search that does not know the amount.
//!
//! A stretch of arcs turns `x` into `min(most, efficiency·x)`. Neither number outranks the other,
//! so a node keeps a list of the stretches that no other one there dominates. Only amounts that can
//! still matter count: on a deep graph those soon fall below every capacity, efficiency alone
//! decides, and the lists stay at one entry.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Real};

use crate::search::NONE;

// Where capacities stay binding over many hops, stretches multiply and the plain search is faster.
// These limits notice that early, and bound the time per arc and the memory per node.
const LONGEST_LIST: usize = 48;
const STRETCHES_PER_NODE: usize = 3;
const SPARE_STRETCHES: usize = 4096;

/// A walk between a node and the end of the route where this side began.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch<F> {
    pub(super) efficiency: F,
    /// 0 once another stretch dominates this one.
    pub(super) most: F,
    /// The node, its arc, and the stretch beyond that arc.
    pub(super) node: u32,
    pub(super) arc: u32,
    pub(super) rest: u32,
}

/// The search has met a graph that it cannot handle within its bounds.
pub(super) struct GiveUp;

impl From<alloc::collections::TryReserveError> for GiveUp {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self
    }
}

/// Every stretch of one search. A list is named by its first stretch, or `NONE`.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretches<F> {
    /// Each with the next one in its list.
    all: Vec<(Stretch<F>, u32)>,
    lists: usize,
}

impl<F: Real> Stretches<F> {
    /// Forgets every stretch, and names the nodes that had one.
    pub(super) fn drain_nodes(&mut self) -> impl Iterator<Item = u32> {
        self.lists = 0;
        self.all.drain(..).map(|(stretch, _)| stretch.node)
    }

    #[inline(always)]
    pub(super) fn get(&self, id: u32) -> Stretch<F> {
        self.all[id as usize].0
    }

    /// The stretches of a list, with their ids.
    #[inline(always)]
    pub(super) fn list(&self, mut id: u32) -> impl Iterator<Item = (u32, Stretch<F>)> {
        core::iter::from_fn(move || {
            let (stretch, next) = *self.all.get(id as usize)?;
            Some((core::mem::replace(&mut id, next), stretch))
        })
    }

    /// Adds `new` to a node's list and returns its id, unless one there dominates it.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        list: &mut u32,
        new: Stretch<F>,
        dominates: impl Fn(&Stretch<F>, &Stretch<F>) -> bool,
    ) -> Result<Option<u32>, GiveUp> {
        self.lists += usize::from(*list == NONE);
        let (mut previous, mut id, mut length) = (NONE, *list, 0);
        while let Some((old, next)) = self.all.get_mut(id as usize) {
            let next = *next;
            if dominates(old, &new) {
                return Ok(None);
            }
            if dominates(&new, old) {
                old.most = F::zero();
                match self.all.get_mut(previous as usize) {
                    Some((_, after_previous)) => *after_previous = next,
                    None => *list = next,
                }
            } else {
                (previous, length) = (id, length + 1);
            }
            id = next;
        }
        let budget = (SPARE_STRETCHES + STRETCHES_PER_NODE * self.lists).min(NONE as usize);
        if length >= LONGEST_LIST || self.all.len() >= budget {
            return Err(GiveUp);
        }
        let id = self.all.len() as u32;
        self.all.try_reserve(1)?;
        self.all.push((new, core::mem::replace(list, id)));
        Ok(Some(id))
    }

    /// The arcs of a stretch, from its node on.
    pub(super) fn arcs(&self, id: u32) -> impl Iterator<Item = ArcId> {
        let rest = |stretch: &Stretch<F>| Some(self.all.get(stretch.rest as usize)?.0);
        let stretches = core::iter::successors(Some(self.get(id)), rest);
        stretches
            .filter(|stretch| stretch.arc != NONE)
            .map(|stretch| ArcId::new(stretch.arc))
    }
}
