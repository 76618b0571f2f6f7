//! Bellman and Ford's rounds: after round k, labels are those of the best walks of up to k arcs.
//!
//! A walk remembers which *critical* nodes it has visited, and visits none of them twice. One label
//! dominates another if its value is as large and it has visited a subset of the other's critical
//! nodes. A node keeps every label that is not dominated.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Real};

use crate::base::{NONE, SolveError, collected, filled};

/// A set of critical nodes, one bit each.
pub(super) type Visited = u128;

/// What storing a label costs, in arcs crossed or labels compared.
const LABEL_COST: u64 = 24;

/// A walk: its value, its last arc, and the label `before` that arc.
#[derive(Clone, Copy, Debug)]
struct Label<F> {
    /// 0 once another label of the same round dominates it.
    value: F,
    visited: Visited,
    node: u32,
    arc: ArcId,
    before: u32,
    /// The next label of the node.
    next: u32,
}

#[derive(Clone, Debug)]
pub(super) struct BellmanFord<F> {
    labels: Vec<Label<F>>,
    /// Per node, its first label.
    firsts: Vec<u32>,
    /// Per node, its bit in [`Visited`] if it is critical.
    bits: Vec<Option<u8>>,
    critical: Vec<u32>,
    /// The labels from here on were made by the latest round.
    fresh: usize,
    /// What a longer walk must gain over a shorter one, as a factor.
    margin: F,
    pub(super) work: u64,
}

impl<F: Real> BellmanFord<F> {
    pub(super) fn new(node_count: usize, margin: F) -> Result<Self, SolveError> {
        Ok(Self {
            labels: Vec::new(),
            firsts: filled(node_count, NONE)?,
            bits: filled(node_count, None)?,
            critical: Vec::new(),
            fresh: 0,
            margin,
            work: 0,
        })
    }

    /// Returns false if there are too many critical nodes already.
    pub(super) fn make_critical(&mut self, node: u32) -> bool {
        let has_room = self.critical.len() < Visited::BITS as usize;
        if has_room {
            self.bits[node as usize] = Some(self.critical.len() as u8);
            self.critical.push(node);
        }
        has_room
    }

    pub(super) fn clear_critical(&mut self) {
        for node in self.critical.drain(..) {
            self.bits[node as usize] = None;
        }
        self.work = 0;
    }

    pub(super) fn start(&mut self, node: u32, value: F) {
        for last in self.labels.drain(..) {
            self.firsts[last.node as usize] = NONE;
        }
        let (arc, before, next) = (ArcId::new(NONE), NONE, NONE);
        self.labels.push(Label {
            value,
            visited: 0,
            node,
            arc,
            before,
            next,
        });
        (self.firsts[node as usize], self.fresh) = (0, 0);
    }

    /// Runs a round: extends the last round's walks by the `(arc, node, value)` that `offers` makes
    /// of each, or as many as `budget` allows. Returns whether any label improved.
    pub(super) fn advance<I: Iterator<Item = (ArcId, u32, F)>>(
        &mut self,
        budget: u64,
        offers: impl Fn(u32, F) -> I,
    ) -> Result<bool, SolveError> {
        let extended = self.fresh..self.labels.len();
        self.fresh = self.labels.len();
        for before in extended {
            let from = self.labels[before];
            if from.value.is_zero() || self.work > budget {
                continue;
            }
            for (arc, node, value) in offers(from.node, from.value) {
                self.work += 1;
                let bit = self.bits[node as usize].map_or(0, |bit| 1 << bit);
                if value > F::zero() && from.visited & bit == 0 {
                    let (visited, before) = (from.visited | bit, before as u32);
                    self.insert(Label {
                        value,
                        visited,
                        node,
                        arc,
                        before,
                        next: NONE,
                    })?;
                }
            }
        }
        Ok(self.fresh < self.labels.len())
    }

    fn insert(&mut self, mut new: Label<F>) -> Result<(), SolveError> {
        let (mut previous, mut id) = (NONE, self.firsts[new.node as usize]);
        let mut vacant = None;
        while let Some(&old) = self.labels.get(id as usize) {
            self.work += 1;
            let is_fresh = id as usize >= self.fresh;
            let to_beat = if is_fresh {
                old.value
            } else {
                old.value * self.margin
            };
            if old.visited & !new.visited == 0 && to_beat >= new.value {
                return Ok(());
            }
            if new.visited & !old.visited == 0 && new.value >= old.value {
                match self.labels.get_mut(previous as usize) {
                    Some(previous) => previous.next = old.next,
                    None => self.firsts[new.node as usize] = old.next,
                }
                if is_fresh {
                    self.labels[id as usize].value = F::zero();
                    vacant = Some(id);
                }
            } else {
                previous = id;
            }
            id = old.next;
        }
        let id = vacant.unwrap_or(self.labels.len() as u32);
        new.next = core::mem::replace(&mut self.firsts[new.node as usize], id);
        match self.labels.get_mut(id as usize) {
            Some(slot) => *slot = new,
            None if id == NONE => return Err(SolveError::OutOfMemory),
            None => {
                self.work += LABEL_COST;
                self.labels.try_reserve(1)?;
                self.labels.push(new);
            }
        }
        Ok(())
    }

    /// The best value at `node`, with the number of its label.
    pub(super) fn best_at(&self, node: u32) -> Option<(F, u32)> {
        let next = |&id: &u32| Some(self.labels[id as usize].next).filter(|&id| id != NONE);
        let first = Some(self.firsts[node as usize]).filter(|&id| id != NONE);
        let labels =
            core::iter::successors(first, next).map(|id| (self.labels[id as usize].value, id));
        labels.reduce(|best, other| if other.0 > best.0 { other } else { best })
    }

    /// The arcs from the label `last` back to the start, each with the node that it led to.
    pub(super) fn trace(&self, last: u32) -> Result<Vec<(ArcId, u32)>, SolveError> {
        let before = |last: &&Label<F>| self.labels.get(last.before as usize);
        let labels = core::iter::successors(self.labels.get(last as usize), before);
        let labels = labels.filter(|last| last.before != NONE);
        Ok(collected(labels.map(|last| (last.arc, last.node)))?)
    }
}
