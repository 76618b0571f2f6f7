//! The most that any *walk* can bring each node, which does not depend on the order of the arcs.
//!
//! A gain can lift a label above one already settled, so this is a label-correcting search. It takes
//! the largest label first, which corrects few labels where gains are few. That order can take
//! exponential time, so after a few passes it turns to Bellman and Ford's: first in, first out.
//!
//! An improvement that would close a cycle in the tree of best walks reveals a gain cycle. Going
//! round it again and again would saturate it, so its label jumps to that limit at once. Every arc
//! bears a tiny penalty, so that a cycle or a detour that gains only by rounding does not count.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::{vec, vec::Vec};

use fixedbitset::FixedBitSet;
use gmcp_graph::{ArcRef, GraphView, NodeId, Real, transfer};

use super::tree::PathTree;
use crate::base::{NONE, SolveError, bit_set, reserved};
use crate::search::{FourAry, Labels, Queue, arc_penalty};

/// How often a node is taken on average before the order changes.
const PASSES_BY_LABEL: usize = 2;

#[derive(Clone, Debug)]
pub(super) struct WalkBounds<F> {
    labels: Labels<F>,
    tree: PathTree,
    by_label: FourAry<F>,
    /// How many more nodes may be taken from `by_label`.
    turns_by_label: usize,
    queue: VecDeque<NodeId>,
    queued: FixedBitSet,
    /// The last cycle that each node's label came from.
    cycles: BTreeMap<u32, SolveError>,
}

impl<F: Real> WalkBounds<F> {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            labels: Labels::new(node_count, F::zero())?,
            tree: PathTree::new(node_count)?,
            by_label: FourAry::new(node_count)?,
            turns_by_label: 0,
            queue: reserved(node_count)?.into(),
            queued: bit_set(node_count)?,
            cycles: BTreeMap::new(),
        })
    }

    pub(super) fn get(&self, node: u32) -> F {
        self.labels.get(node)
    }

    /// Finds the bounds of walks from `source` over the arcs that `arcs_from` lists.
    pub(super) fn search<I: Iterator<Item = ArcRef<F>>>(
        &mut self,
        graph: GraphView<'_, F>,
        (source, supply): (NodeId, F),
        arcs_from: impl Fn(NodeId) -> I,
    ) -> Result<(), SolveError> {
        self.labels.clear();
        self.queued.clear();
        self.queue.clear();
        self.by_label.clear();
        self.turns_by_label = PASSES_BY_LABEL * graph.node_count();
        self.cycles.clear();
        self.tree.restart(source.get());
        if supply > F::zero() {
            self.raise(source, supply, NONE);
        }
        while let Some(node) = self.pop() {
            for arc in arcs_from(node) {
                // Saturating a cycle cuts its nodes from the tree, and this may be one of them.
                if !self.tree.contains(node.get()) {
                    break;
                }
                self.relax(graph, source, arc)?;
            }
        }
        Ok(())
    }

    /// The cycle that the bound of `node` comes from, if any.
    pub(super) fn cycle_behind(&self, graph: GraphView<'_, F>, node: NodeId) -> Option<SolveError> {
        let before = |node: &NodeId| Some(graph.arc(self.labels.parent(node.get())?).ok()?.tail());
        let origin = core::iter::successors(Some(node), before).last()?;
        self.cycles.get(&origin.get()).cloned()
    }

    fn relax(
        &mut self,
        graph: GraphView<'_, F>,
        source: NodeId,
        arc: ArcRef<F>,
    ) -> Result<(), SolveError> {
        let (tail, head) = (arc.tail().get(), arc.head().get());
        let (offer, label) = (cross(self.labels.get(tail), &arc), self.labels.get(head));
        // A node cut from the tree must rejoin it even if a capacity keeps its label as it was.
        let rejoins = offer == label && offer > F::zero() && !self.tree.contains(head);
        if offer <= label && !rejoins {
            return Ok(());
        }
        if self.tree.move_under(head, tail) {
            self.raise(arc.head(), offer, arc.id().get());
            return Ok(());
        }
        let cycle = self.cycle_closed_by(graph, arc)?;
        let gain: f64 = cycle.iter().map(|arc| arc.factor().widen()).product();
        if gain <= 1.0 {
            // Only an amount that was held at the floor can grow like this.
            return Err(SolveError::OutOfRange { node: arc.head() });
        }
        self.tree.move_under(head, source.get());
        self.raise(arc.head(), cycle.iter().fold(F::infinity(), cross), NONE);
        let arcs = cycle.iter().map(ArcRef::id).collect();
        self.cycles
            .insert(head, SolveError::GainCycle { arcs, gain });
        Ok(())
    }

    fn raise(&mut self, node: NodeId, label: F, parent: u32) {
        self.labels.set(node.get(), label, parent);
        if self.turns_by_label > 0 {
            self.by_label.raise(node.get(), label);
        } else if !self.queued.put(node.index()) {
            self.queue.push_back(node);
        }
    }

    /// What is left in the first queue goes before all that is in the second.
    fn pop(&mut self) -> Option<NodeId> {
        self.turns_by_label = self.turns_by_label.saturating_sub(1);
        if let Some((node, _)) = self.by_label.pop() {
            return Some(NodeId::new(node));
        }
        let node = self.queue.pop_front()?;
        self.queued.remove(node.index());
        Some(node)
    }

    /// The cycle that `closing` makes by leading back to an ancestor of its tail, starting at its
    /// head.
    fn cycle_closed_by(
        &self,
        graph: GraphView<'_, F>,
        closing: ArcRef<F>,
    ) -> Result<Vec<ArcRef<F>>, SolveError> {
        let (mut cycle, mut node) = (vec![closing], closing.tail());
        while let Some(parent) = self
            .labels
            .parent(node.get())
            .filter(|_| node != closing.head())
        {
            let arc = graph.arc(parent)?;
            cycle.push(arc);
            node = arc.tail();
        }
        cycle.reverse();
        Ok(cycle)
    }
}

fn cross<F: Real>(held: F, arc: &ArcRef<F>) -> F {
    transfer(F::infinity(), F::one() - arc_penalty(), arc.transfer(held))
}
