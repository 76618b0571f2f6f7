//! Networks with factors above 1: the paper's Remark 1.
//!
//! A gain can lift a label above one already settled, so labels are corrected, first in first out,
//! until none changes. They then bound every walk, and since each is the value of a simple path in
//! the tree, that path is optimal. An improvement that would close a cycle in the tree is a gain
//! cycle; with one, the problem is NP-hard, and the search stops and shows it.

mod tree;

use alloc::{collections::VecDeque, vec, vec::Vec};

use fixedbitset::FixedBitSet;
use gmcp_graph::{ArcRef, GraphView, NodeId, Query, Real, Route};

use crate::rows::Incoming;
use crate::search::{Labels, NONE, source_label};
use crate::{Reach, SolveError};
use tree::PathTree;

/// A cycle is no gain if its product exceeds 1 by at most this many epsilons per arc.
const ROUNDINGS_PER_ARC: f64 = 16.0;

/// The solver for graphs with gains. An arc with `p > 1` admits `u/p`, so that at most `u` arrives.
///
/// It takes O(nm) at worst, and usually a few passes over the arcs. It is exact, or fails with
/// [`SolveError::GainCycle`]. A cycle is no obstacle if the source cannot reach it, it cannot reach
/// the target, it passes through either, capacities keep it from gaining, or its product is 1 up
/// to rounding.
///
/// ```
/// use gmcp_cpu::{GainSolver, Gains, GraphBuilder, Query};
///
/// let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
/// builder.add_arc(0, 1, 100.0, 0.5)?;
/// builder.add_arc(1, 2, 60.0, 3.0)?;
/// let graph = builder.build()?;
/// let route = GainSolver::new(&graph).solve(Query::new(0, 2))?.unwrap();
/// assert_eq!((route.sent(), route.delivered()), (40.0, 60.0));
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
#[derive(Clone, Debug)]
pub struct GainSolver<'g, F = f64> {
    graph: GraphView<'g, F>,
    labels: Labels<F>,
    tree: PathTree,
    queue: VecDeque<NodeId>,
    queued: FixedBitSet,
    /// The nodes that can pass something on to the target.
    useful: FixedBitSet,
    incoming: Option<Incoming>,
    is_solved: bool,
}

impl<'g, F: Real> GainSolver<'g, F> {
    /// A solver for any graph, with gains or without.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Self {
        let graph = graph.into();
        let node_count = graph.node_count();
        Self {
            graph,
            labels: Labels::new(node_count, F::zero()),
            tree: PathTree::new(node_count),
            queue: VecDeque::new(),
            queued: FixedBitSet::with_capacity(node_count),
            useful: FixedBitSet::with_capacity(node_count),
            incoming: None,
            is_solved: false,
        }
    }

    /// The simple route that delivers most, or `None` if nothing can be delivered.
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        self.is_solved = false;
        query.check(self.graph)?;
        self.mark_useful(query);
        self.correct_labels(query, Some(query.target()))?;
        let route = self.reached(query).route(query.target())?;
        // Before a huge gain, the least that must enter can be too small to represent.
        let mut hops = route.iter().flat_map(Route::hops);
        if let Some(hop) = hops.find(|hop| hop.flow_in() < F::FLOOR && hop.flow_out() > F::FLOOR) {
            return Err(SolveError::OutOfRange {
                node: hop.arc().tail(),
            });
        }
        self.is_solved = true;
        Ok(route)
    }

    /// The best delivery to every node. Any gain cycle that raises a label is an error here.
    pub fn reach(
        &mut self,
        source: impl Into<NodeId>,
        supply: F,
    ) -> Result<Reach<'_, F>, SolveError> {
        let source = source.into();
        let query = Query::new(source, source).with_supply(supply);
        self.is_solved = false;
        query.check(self.graph)?;
        self.useful.insert_range(..);
        self.correct_labels(query, None)?;
        Ok(self.reached(query))
    }

    /// Proof that the last [`solve`](Self::solve) is optimal, as from
    /// [`Solver::certificate`](crate::Solver::certificate), except that the condition need not hold
    /// on self-loops, arcs into the source and arcs out of the target.
    pub fn certificate(&self) -> Option<Vec<F>> {
        let bound = |(node, &label)| {
            if self.useful[node] {
                label
            } else {
                F::infinity()
            }
        };
        let labels = self.labels.values().iter().enumerate().map(bound);
        self.is_solved.then(|| labels.collect())
    }

    fn reached(&self, query: Query<F>) -> Reach<'_, F> {
        Reach {
            graph: self.graph,
            labels: &self.labels,
            source: query.source(),
            supply: query.supply(),
        }
    }

    /// Finds the nodes that reach the target without passing the source.
    fn mark_useful(&mut self, query: Query<F>) {
        let incoming = self
            .incoming
            .get_or_insert_with(|| Incoming::of(self.graph));
        self.useful.clear();
        self.useful.insert(query.source().index());
        let mut stack = vec![];
        if !self.useful.put(query.target().index()) {
            stack.push(query.target().get());
        }
        while let Some(node) = stack.pop() {
            for &(tail, arc) in incoming.row(node) {
                let carries = self.graph.capacities()[arc.index()] > F::zero()
                    && self.graph.factors()[arc.index()] > F::zero();
                if carries && !self.useful.put(tail as usize) {
                    stack.push(tail);
                }
            }
        }
    }

    fn correct_labels(
        &mut self,
        query: Query<F>,
        target: Option<NodeId>,
    ) -> Result<(), SolveError> {
        let source = query.source();
        self.labels.clear();
        self.queued.clear();
        self.queue.clear();
        self.tree.restart(source.get());
        if query.supply() > F::zero() {
            self.labels
                .set(source.get(), source_label(query.supply()), NONE);
            self.queue.push_back(source);
        }
        while let Some(node) = self.queue.pop_front() {
            self.queued.remove(node.index());
            if Some(node) == target || !self.tree.contains(node.get()) {
                continue;
            }
            for arc in self.graph.arcs_from(node) {
                let head = arc.head();
                if head != source && head != node && self.useful[head.index()] {
                    self.relax(arc)?;
                }
            }
        }
        self.check_range()
    }

    fn relax(&mut self, arc: ArcRef<F>) -> Result<(), SolveError> {
        let (tail, head) = (arc.tail().get(), arc.head().get());
        let (offer, label) = (arc.transfer(self.labels.get(tail)), self.labels.get(head));
        // A node cut from the tree must rejoin it even if a capacity keeps its label as it was.
        let rejoins = offer == label && offer > F::zero() && !self.tree.contains(head);
        if offer <= label && !rejoins {
            return Ok(());
        }
        if !self.tree.move_under(head, tail) {
            return self.judge_cycle(arc);
        }
        self.labels.set(head, offer, arc.id().get());
        if !self.queued.put(head as usize) {
            self.queue.push_back(arc.head());
        }
        Ok(())
    }

    /// `closing` leads back to an ancestor of its tail. Fails unless that gains only by rounding.
    fn judge_cycle(&self, closing: ArcRef<F>) -> Result<(), SolveError> {
        let (mut arcs, mut gain) = (vec![closing.id()], closing.factor().widen());
        let mut node = closing.tail();
        while let Some(parent) = self
            .labels
            .parent(node.get())
            .filter(|_| node != closing.head())
        {
            let arc = self.graph.arc(parent)?;
            arcs.push(parent);
            gain *= arc.factor().widen();
            node = arc.tail();
        }
        if gain <= 1.0 + arcs.len() as f64 * ROUNDINGS_PER_ARC * F::epsilon().widen() {
            return Ok(());
        }
        arcs.reverse();
        Err(SolveError::GainCycle { arcs, gain })
    }

    /// A gain would magnify the error of a label that is held at the floor, or has overflowed.
    fn check_range(&self) -> Result<(), SolveError> {
        for &node in self.labels.reached() {
            let label = self.labels.get(node);
            let is_out_of_range = |arc: ArcRef<F>| {
                let overflows = label.is_finite() && arc.transfer(label).is_infinite();
                let magnifies = label == F::FLOOR && arc.transfer(label) > label;
                self.labels.parent(arc.head().get()) == Some(arc.id())
                    && self.tree.contains(arc.head().get())
                    && (overflows || magnifies)
            };
            let node = NodeId::new(node);
            if let Some(arc) = self.graph.arcs_from(node).find(|&arc| is_out_of_range(arc)) {
                return Err(SolveError::OutOfRange { node: arc.head() });
            }
        }
        Ok(())
    }
}
