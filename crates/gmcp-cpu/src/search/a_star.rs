//! A* with potentials. A node's key is its label times its potential, which is an upper bound on
//! the efficiency from there to the goal. So the search heads for the goal.

use alloc::vec::Vec;
use core::cmp::Ordering;

use gmcp_graph::{ArcId, Real};

use super::dijkstra::Frontier;
use super::penalty::penalised;
use super::queue::{FourAry, Queue};
use crate::base::{NONE, SolveError, allocate, filled, reserved};

/// A value and the number of arcs behind it. Of two that are equal up to rounding, the one with
/// fewer arcs is the greater.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HopLabel<F> {
    pub(crate) value: F,
    pub(crate) hops: u32,
}

impl<F: Real> HopLabel<F> {
    pub(crate) fn new(value: F) -> Self {
        Self { value, hops: 0 }
    }

    /// The efficiency after one more arc.
    #[inline(always)]
    pub(crate) fn times(self, factor: F) -> Self {
        Self {
            value: gmcp_graph::transfer(F::infinity(), factor, self.value),
            hops: self.hops + 1,
        }
    }

    /// The value less the penalty for its arcs, by which labels are compared.
    #[inline(always)]
    pub(crate) fn score(self) -> F {
        penalised(self.value, self.hops)
    }
}

impl<F: Real> PartialOrd for HopLabel<F> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.score().partial_cmp(&other.score())
    }
}

/// The labels and the queue of A*, kept from one query to the next. An unreached node has the value
/// 0.
#[derive(Clone, Debug)]
pub(crate) struct AStarLabels<F> {
    /// Value, hops and parent arc.
    slots: Vec<(F, u32, u32)>,
    reached: Vec<u32>,
    queue: FourAry<F>,
}

impl<F: Real> AStarLabels<F> {
    pub(crate) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            slots: filled(node_count, (F::zero(), 0, NONE))?,
            reached: reserved(node_count)?,
            queue: allocate(20 * node_count, || FourAry::new(node_count))?,
        })
    }

    /// Starts a search at `node`. `key` applies a node's potential to a label, and so bounds what
    /// that label can become at the goal. A node whose key is 0 is never queued.
    pub(crate) fn start<P: Fn(u32, HopLabel<F>) -> F>(
        &mut self,
        node: u32,
        value: F,
        key: P,
    ) -> AStar<'_, F, P> {
        for node in self.reached.drain(..) {
            self.slots[node as usize] = (F::zero(), 0, NONE);
        }
        self.queue.clear();
        let mut search = AStar { labels: self, key };
        search.record(node, HopLabel::new(value), NONE);
        search.enqueue(node, HopLabel::new(value));
        search
    }

    #[inline(always)]
    pub(crate) fn get(&self, node: u32) -> HopLabel<F> {
        let (value, hops, _) = self.slots[node as usize];
        HopLabel { value, hops }
    }

    /// The arc that gave `node` its label; `None` at the start.
    pub(crate) fn parent(&self, node: u32) -> Option<ArcId> {
        let (_, _, arc) = self.slots[node as usize];
        (arc != NONE).then_some(ArcId::new(arc))
    }

    /// The arcs from `node` to the start, where `beyond` is an arc's end that is nearer the start.
    pub(crate) fn trace(&self, node: u32, beyond: impl Fn(ArcId) -> u32) -> Vec<ArcId> {
        core::iter::successors(self.parent(node), |&arc| self.parent(beyond(arc))).collect()
    }
}

pub(crate) struct AStar<'l, F, P> {
    labels: &'l mut AStarLabels<F>,
    key: P,
}

impl<F: Real, P: Fn(u32, HopLabel<F>) -> F> Frontier<HopLabel<F>> for AStar<'_, F, P> {
    #[inline(always)]
    fn label(&self, node: u32) -> HopLabel<F> {
        self.labels.get(node)
    }

    #[inline(always)]
    fn record(&mut self, node: u32, label: HopLabel<F>, parent: u32) {
        let slot = &mut self.labels.slots[node as usize];
        if slot.0.is_zero() {
            self.labels.reached.push(node);
        }
        *slot = (label.value, label.hops, parent);
    }

    #[inline(always)]
    fn enqueue(&mut self, node: u32, label: HopLabel<F>) {
        let key = (self.key)(node, label);
        if key > F::zero() {
            self.labels.queue.raise(node, key);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, HopLabel<F>)> {
        let (node, _) = self.labels.queue.pop()?;
        Some((node, self.labels.get(node)))
    }
}
