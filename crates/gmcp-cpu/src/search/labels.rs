use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphError, GraphView, NodeId, Real};

use super::bounds::cutoff;
use super::dijkstra::Frontier;
use super::options::Heap;
use super::queue::{AnyQueue, Queue};
use crate::base::{NONE, SolveError, filled, push, reserved, zeroed};

/// A label and a parent arc per node. Clearing costs only what the last search reached.
#[derive(Clone, Debug)]
pub(crate) struct Labels<F> {
    values: Vec<F>,
    parents: Vec<u32>,
    reached: Vec<u32>,
    unreached: F,
}

impl<F: Real> Labels<F> {
    pub(crate) fn new(node_count: usize, unreached: F) -> Result<Self, SolveError> {
        Ok(Self {
            values: match unreached.is_zero() {
                true => zeroed(node_count)?,
                false => filled(node_count, unreached)?,
            },
            parents: zeroed(node_count)?,
            reached: reserved(node_count)?,
            unreached,
        })
    }

    /// For no nodes.
    pub(crate) fn empty() -> Self {
        Self {
            values: Vec::new(),
            parents: Vec::new(),
            reached: Vec::new(),
            unreached: F::zero(),
        }
    }

    pub(crate) fn clear(&mut self) {
        for node in self.reached.drain(..) {
            self.values[node as usize] = self.unreached;
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, node: u32) -> F {
        self.values[node as usize]
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, node: u32, label: F, parent: u32) {
        if core::mem::replace(&mut self.values[node as usize], label) == self.unreached {
            self.reached.push(node);
        }
        self.parents[node as usize] = parent;
    }

    pub(crate) fn values(&self) -> &[F] {
        &self.values
    }

    /// The nodes that have a label, in the order in which they got their first.
    pub(crate) fn reached(&self) -> &[u32] {
        &self.reached
    }

    /// The arc that gave a reached node its label; `None` for a seed.
    pub(crate) fn parent(&self, node: u32) -> Option<ArcId> {
        Some(self.parents[node as usize])
            .filter(|&arc| arc != NONE)
            .map(ArcId::new)
    }

    /// The smallest label of any node.
    pub(crate) fn least(&self) -> F {
        if self.reached.len() < self.values.len() {
            return self.unreached;
        }
        self.values.iter().copied().fold(F::infinity(), F::lesser)
    }

    /// The arc that gave each reached node its label, or `NONE` for a seed.
    pub(crate) fn parents(&self) -> &[u32] {
        &self.parents
    }

    /// The arcs from a seed to `node`, if that was reached.
    pub(crate) fn arcs_to(
        &self,
        graph: GraphView<'_, F>,
        node: NodeId,
    ) -> Result<Option<Vec<ArcId>>, GraphError> {
        let is_reached = self.get(node.get()) != self.unreached;
        is_reached
            .then(|| path_in_tree(graph, &self.parents, node))
            .transpose()
    }

    /// Labels that satisfy the optimality condition although the search stopped at `target`.
    ///
    /// Every node above the cutoff was expanded, and whatever it offered above the cutoff was
    /// recorded. A node raised to the cutoff offers at most the target's label.
    pub(crate) fn certificate(
        &self,
        graph: GraphView<'_, F>,
        target: NodeId,
    ) -> impl Iterator<Item = F> + use<'_, F> {
        let delivered = self.get(target.get());
        let least = cutoff(delivered, graph.max_factor());
        let labels = self.values.iter().enumerate();
        labels.map(move |(node, label)| match node == target.index() {
            true => delivered,
            false => label.greater(least),
        })
    }
}

/// The labels and the queue of a search, kept from one query to the next.
#[derive(Clone, Debug)]
pub(crate) struct QueuedLabels<F: Real> {
    pub(crate) labels: Labels<F>,
    queue: AnyQueue<F>,
}

impl<F: Real> QueuedLabels<F> {
    pub(crate) fn try_new(node_count: usize, unreached: F, heap: Heap) -> Result<Self, SolveError> {
        Ok(Self {
            labels: Labels::new(node_count, unreached)?,
            queue: AnyQueue::new(heap, node_count)?,
        })
    }

    /// For no nodes.
    pub(crate) fn empty() -> Self {
        Self {
            labels: Labels::empty(),
            queue: AnyQueue::empty(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.labels.clear();
        self.queue.clear();
    }
}

impl<F: Real> Frontier<F> for QueuedLabels<F> {
    #[inline(always)]
    fn label(&self, node: u32) -> F {
        self.labels.get(node)
    }

    #[inline(always)]
    fn record(&mut self, node: u32, label: F, parent: u32) {
        self.labels.set(node, label, parent);
    }

    #[inline(always)]
    fn enqueue(&mut self, node: u32, label: F) {
        self.queue.raise(node, label);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, F)> {
        self.queue.pop()
    }
}

/// The arcs from the root of a tree of `parents` to `node`, which is in it.
pub(crate) fn path_in_tree<F: Real>(
    graph: GraphView<'_, F>,
    parents: &[u32],
    mut node: NodeId,
) -> Result<Vec<ArcId>, GraphError> {
    let mut arcs = Vec::new();
    while parents[node.index()] != NONE {
        let arc = ArcId::new(parents[node.index()]);
        push(&mut arcs, arc)?;
        node = graph.arc(arc)?.tail();
    }
    arcs.reverse();
    Ok(arcs)
}

/// The parent arcs in the tree of best paths from `source`.
#[cfg(feature = "rayon")]
pub(crate) fn tree_from<F: Real>(
    graph: GraphView<'_, F>,
    source: NodeId,
    supply: F,
) -> Result<Vec<u32>, SolveError> {
    use super::dijkstra::{Dijkstra, Unrestricted, source_label};

    let mut frontier = QueuedLabels::try_new(graph.node_count(), F::zero(), Heap::FourAry)?;
    let mut search = Dijkstra::new(graph, &mut frontier, &Unrestricted, None);
    search.seed(source, source_label(supply));
    while search.step().is_some() {}
    Ok(frontier.labels.parents)
}
