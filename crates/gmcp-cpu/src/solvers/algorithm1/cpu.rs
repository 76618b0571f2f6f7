use alloc::vec::Vec;

use fixedbitset::FixedBitSet;
use gmcp_graph::{ArcId, GraphView, NodeId, Real};

use super::back_end::{ShortestPaths, Tree};
use crate::base::{NONE, SolveError, Work, bit_set};
use crate::search::{ArcView, Dijkstra, Labels, Options, QueuedLabels};

/// Algorithm 1's back end on one CPU thread: the search of [`Solver`](crate::Solver), blind to
/// capacities.
#[derive(Clone, Debug)]
pub struct CpuPaths<'g, F: Real = f64> {
    graph: GraphView<'g, F>,
    options: Options,
    frontier: QueuedLabels<F>,
    seeds: Labels<F>,
    removed: Removed<F>,
    work: Work,
}

#[derive(Clone, Debug)]
struct Removed<F> {
    /// Per tail, the capacity up to which its arcs are removed.
    up_to: Labels<F>,
    singly: FixedBitSet,
    singly_listed: Vec<ArcId>,
}

impl<F: Real> ArcView<F> for Removed<F> {
    #[inline(always)]
    fn capacities_at(&self, tail: NodeId) -> impl Fn(F) -> F + Copy {
        let limit = self.up_to.get(tail.get());
        move |capacity| {
            if capacity > limit {
                F::infinity()
            } else {
                F::zero()
            }
        }
    }

    #[inline(always)]
    fn allows(&self, arc: ArcId, _: u32) -> bool {
        !self.singly.contains(arc.index())
    }
}

impl<'g, F: Real> CpuPaths<'g, F> {
    /// It has no buffers until [`allocate`](Self::allocate).
    pub(super) fn new(graph: GraphView<'g, F>, options: Options) -> Self {
        Self {
            graph,
            options,
            frontier: QueuedLabels::empty(),
            seeds: Labels::empty(),
            removed: Removed {
                up_to: Labels::empty(),
                singly: FixedBitSet::new(),
                singly_listed: Vec::new(),
            },
            work: Work::default(),
        }
    }

    pub(super) fn allocate(&mut self) -> Result<(), SolveError> {
        let node_count = self.graph.node_count();
        self.frontier = QueuedLabels::try_new(node_count, F::zero(), self.options.heap)?;
        self.seeds = Labels::new(node_count, F::zero())?;
        self.removed.up_to = Labels::new(node_count, F::zero())?;
        self.removed.singly = bit_set(self.graph.arc_count())?;
        Ok(())
    }

    /// What the searches of the last query cost together.
    pub fn work(&self) -> Work {
        self.work
    }
}

impl<F: Real> ShortestPaths<F> for CpuPaths<'_, F> {
    type Error = SolveError;

    fn graph(&self) -> GraphView<'_, F> {
        self.graph
    }

    fn reset(&mut self) {
        self.work = Work::default();
        self.seeds.clear();
        self.removed.up_to.clear();
        for arc in self.removed.singly_listed.drain(..) {
            self.removed.singly.remove(arc.index());
        }
    }

    fn raise_seed(&mut self, node: NodeId, label: F) {
        self.seeds.set(node.get(), label, NONE);
    }

    fn remove_arc(&mut self, arc: ArcId) {
        self.removed.singly.insert(arc.index());
        self.removed.singly_listed.push(arc);
    }

    fn remove_arcs_up_to(&mut self, tail: NodeId, capacity: F) {
        self.removed.up_to.set(tail.get(), capacity, NONE);
    }

    fn search(&mut self, target: NodeId, tree: &mut Tree<F>) -> Result<(), SolveError> {
        self.frontier.clear();
        let mut search = Dijkstra::new(self.graph, &mut self.frontier, &self.removed, Some(target))
            .with_options(self.options);
        search.work = self.work;
        // The target goes first, so that its seed prunes the others.
        for &node in [target.get()].iter().chain(self.seeds.reached()) {
            search.seed(NodeId::new(node), self.seeds.get(node));
        }
        let mut report = |labels: &Labels<F>, node: NodeId| {
            tree.insert(node, labels.get(node.get()), labels.parent(node.get()))
        };
        while let Some(node) = search.step() {
            report(&search.frontier.labels, node)?;
        }
        self.work = search.work;
        if self.frontier.labels.get(target.get()) > F::zero() {
            report(&self.frontier.labels, target)?;
        }
        Ok(())
    }
}
