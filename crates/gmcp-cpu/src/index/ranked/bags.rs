//! Pareto labels, for the side of a bidirectional search that does not know the amount.
//!
//! A path turns `x` into `min(most, efficiency·x)`. Neither number outranks the other, so a node
//! keeps a *bag* of the labels that no other one there dominates. Dominance is judged only on
//! amounts that can still matter. Far along a route those fall below every capacity, efficiency
//! alone decides, and bags stay at one label.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Real};

use crate::base::NONE;

// Where capacities stay binding over many hops, labels multiply and the plain search is faster.
// These limits notice that early, and bound the time per arc and the memory per node.
const LARGEST_BAG: usize = 48;
const LABELS_PER_NODE: usize = 3;
const SPARE_LABELS: usize = 4096;

/// A walk between a node and the end of the route where this side began.
#[derive(Clone, Copy, Debug)]
pub(super) struct ParetoLabel<F> {
    pub(super) efficiency: F,
    /// 0 once another label dominates this one.
    pub(super) most: F,
    /// The label's node, the walk's arc at that node, and the label of the rest of the walk.
    pub(super) node: u32,
    pub(super) arc: u32,
    pub(super) rest: u32,
}

/// The search has outgrown its limits or the number range, so the plain search must answer.
pub(super) struct GiveUp;

impl From<alloc::collections::TryReserveError> for GiveUp {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self
    }
}

/// Every Pareto label of one search. A bag is a linked list, named by its first label or `NONE`.
#[derive(Clone, Debug, Default)]
pub(super) struct Bags<F> {
    /// Each label, with the next one in its bag.
    all: Vec<(ParetoLabel<F>, u32)>,
    bag_count: usize,
}

impl<F: Real> Bags<F> {
    /// Forgets every label, and yields the nodes that had one.
    pub(super) fn drain_nodes(&mut self) -> impl Iterator<Item = u32> {
        self.bag_count = 0;
        self.all.drain(..).map(|(pair, _)| pair.node)
    }

    #[inline(always)]
    pub(super) fn get(&self, id: u32) -> ParetoLabel<F> {
        self.all[id as usize].0
    }

    /// The labels of a bag, with their ids.
    #[inline(always)]
    pub(super) fn bag(&self, mut id: u32) -> impl Iterator<Item = (u32, ParetoLabel<F>)> {
        core::iter::from_fn(move || {
            let (pair, next) = *self.all.get(id as usize)?;
            Some((core::mem::replace(&mut id, next), pair))
        })
    }

    /// Adds `new` to a node's bag and returns its id, unless a label there dominates it.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        bag: &mut u32,
        new: ParetoLabel<F>,
        dominates: impl Fn(&ParetoLabel<F>, &ParetoLabel<F>) -> bool,
    ) -> Result<Option<u32>, GiveUp> {
        self.bag_count += usize::from(*bag == NONE);
        let (mut previous, mut id, mut length) = (NONE, *bag, 0);
        while let Some((old, next)) = self.all.get_mut(id as usize) {
            let next = *next;
            if dominates(old, &new) {
                return Ok(None);
            }
            if dominates(&new, old) {
                old.most = F::zero();
                match self.all.get_mut(previous as usize) {
                    Some((_, after_previous)) => *after_previous = next,
                    None => *bag = next,
                }
            } else {
                (previous, length) = (id, length + 1);
            }
            id = next;
        }
        let budget = (SPARE_LABELS + LABELS_PER_NODE * self.bag_count).min(NONE as usize);
        if length >= LARGEST_BAG || self.all.len() >= budget {
            return Err(GiveUp);
        }
        let id = self.all.len() as u32;
        self.all.try_reserve(1)?;
        self.all.push((new, core::mem::replace(bag, id)));
        Ok(Some(id))
    }

    /// Whether the walk of some label has more than so many arcs.
    pub(super) fn has_longer_than(&self, hops: usize) -> bool {
        // Labels that were made from the same one lie side by side.
        let families = self.all.chunk_by(|one, next| one.0.rest == next.0.rest);
        let mut rests = families
            .map(|family| family[0].0.rest)
            .filter(|&rest| rest != NONE);
        rests.any(|rest| self.arcs(rest).take(hops).count() == hops)
    }

    /// The arcs of a label's walk, from its node on.
    pub(super) fn arcs(&self, id: u32) -> impl Iterator<Item = ArcId> {
        let rest = |pair: &ParetoLabel<F>| Some(self.all.get(pair.rest as usize)?.0);
        let walk = core::iter::successors(Some(self.get(id)), rest);
        walk.filter(|pair| pair.arc != NONE)
            .map(|pair| ArcId::new(pair.arc))
    }
}
