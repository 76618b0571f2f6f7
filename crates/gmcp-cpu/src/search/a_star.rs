//! A* with potentials. A node's key is its label times its potential, which is an upper bound on
//! the efficiency from there to the goal. So the search heads for the goal.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Real};

use super::dijkstra::Frontier;
use super::queue::{FourAry, Queue};
use crate::base::{NONE, SolveError, collected, filled, reserved};

/// The labels and the queue of A*, kept from one query to the next. An unreached node has the value
/// 0.
#[derive(Clone, Debug)]
pub(crate) struct AStarLabels<F> {
    /// Label and parent arc.
    slots: Vec<(F, u32)>,
    reached: Vec<u32>,
    queue: FourAry<F>,
}

impl<F: Real> AStarLabels<F> {
    pub(crate) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            slots: filled(node_count, (F::zero(), NONE))?,
            reached: reserved(node_count)?,
            queue: FourAry::new(node_count)?,
        })
    }

    /// Starts a search at `node`. `key` applies a node's potential to a label, and so bounds what
    /// that label can become at the goal. A node whose key is 0 is never queued.
    pub(crate) fn start<P: Fn(u32, F) -> F>(
        &mut self,
        node: u32,
        value: F,
        key: P,
    ) -> AStar<'_, F, P> {
        for node in self.reached.drain(..) {
            self.slots[node as usize] = (F::zero(), NONE);
        }
        self.queue.clear();
        let mut search = AStar { labels: self, key };
        search.record(node, value, NONE);
        search.enqueue(node, value);
        search
    }

    #[inline(always)]
    pub(crate) fn get(&self, node: u32) -> F {
        self.slots[node as usize].0
    }

    /// The arc that gave `node` its label; `None` at the start.
    fn parent(&self, node: u32) -> Option<ArcId> {
        let (_, arc) = self.slots[node as usize];
        (arc != NONE).then_some(ArcId::new(arc))
    }

    /// The arcs from `node` to the start, where `beyond` is an arc's end that is nearer the start.
    pub(crate) fn trace(
        &self,
        node: u32,
        beyond: impl Fn(ArcId) -> u32,
    ) -> Result<Vec<ArcId>, SolveError> {
        let before = |&arc: &ArcId| self.parent(beyond(arc));
        Ok(collected(core::iter::successors(
            self.parent(node),
            before,
        ))?)
    }
}

pub(crate) struct AStar<'l, F, P> {
    labels: &'l mut AStarLabels<F>,
    key: P,
}

impl<F: Real, P: Fn(u32, F) -> F> Frontier<F> for AStar<'_, F, P> {
    #[inline(always)]
    fn label(&self, node: u32) -> F {
        self.labels.get(node)
    }

    #[inline(always)]
    fn record(&mut self, node: u32, label: F, parent: u32) {
        let slot = &mut self.labels.slots[node as usize];
        if slot.0.is_zero() {
            self.labels.reached.push(node);
        }
        *slot = (label, parent);
    }

    #[inline(always)]
    fn enqueue(&mut self, node: u32, label: F) {
        let key = (self.key)(node, label);
        if key > F::zero() {
            self.labels.queue.raise(node, key);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, F)> {
        let (node, _) = self.labels.queue.pop()?;
        Some((node, self.labels.get(node)))
    }
}
