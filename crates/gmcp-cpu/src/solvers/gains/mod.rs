//! Networks with factors above 1: the paper's Remark 1.
//!
//! `bounds` finds the most that any walk brings each node. A breadth-first search then follows the
//! *tight* arcs, which attain those bounds. A path that it finds is optimal, and as short as can
//! be. A node that it misses owes its bound to a gain cycle. The problem is then NP-hard, and the
//! solver returns that cycle as an error.

mod bounds;
mod tree;

use alloc::vec::Vec;

use fixedbitset::FixedBitSet;
use gmcp_graph::{ArcRef, GraphView, NodeId, Query, Real, Route};

use super::walk;
use crate::base::{Incoming, NONE, SolveError, bit_set, lazily, push};
use crate::engine::{Engine, Found, Limits, ParetoSearch, Reach, Task, Trees, Wanted};
use crate::search::{Labels, source_label};
use bounds::WalkBounds;

/// The solver for graphs with gains. An arc with `p > 1` admits `u/p`, so that at most `u` arrives.
///
/// It usually takes a few passes over the arcs: O(nm) at worst, and that again for each gain cycle
/// that it meets. It is exact, or fails with [`SolveError::GainCycle`]. A cycle is no obstacle if
/// the source cannot reach it, it passes through the source or the target, its product is 1 up to
/// rounding, or some path gives each of its own nodes as much as any walk does.
///
/// [`Engines`](crate::engine::Engines) adds the other questions, and hop limits.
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
    /// Allocated by the first question.
    buffers: Option<Buffers<F>>,
    incoming: Option<Incoming>,
    is_solved: bool,
}

#[derive(Clone, Debug)]
struct Buffers<F> {
    bounds: WalkBounds<F>,
    /// The paths that attain the bounds.
    paths: Labels<F>,
    /// The nodes that can pass something on to the target.
    coreachable: FixedBitSet,
}

impl<'g, F: Real> GainSolver<'g, F> {
    /// A solver for any graph, with gains or without.
    pub fn new(graph: impl Into<GraphView<'g, F>>) -> Self {
        Self {
            graph: graph.into(),
            buffers: None,
            incoming: None,
            is_solved: false,
        }
    }

    /// The simple route that delivers most, or `None` if nothing can be delivered.
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        let graph = self.graph;
        let paths = self.search(query, Some(query.target()), &Limits::default())?;
        let arcs = paths.arcs_to(graph, query.target())?;
        let route = arcs
            .map(|arcs| walk::route(graph, query, &arcs))
            .transpose()?;
        self.is_solved = true;
        Ok(route)
    }

    /// The best delivery to every node. It fails if a gain cycle is an obstacle for any of them.
    pub fn reach(
        &mut self,
        source: impl Into<NodeId>,
        supply: F,
    ) -> Result<Reach<'_, F>, SolveError> {
        let (graph, source) = (self.graph, source.into());
        let query = Query::new(source, source).with_supply(supply);
        let labels = self.search(query, None, &Limits::default())?;
        Ok(Reach::new(graph, source, supply, labels))
    }

    /// Proof that the last [`solve`](Self::solve) is optimal, as from
    /// [`Solver::certificate`](crate::Solver::certificate), except that the condition need not hold
    /// on self-loops, arcs into the source and arcs out of the target.
    pub fn certificate(&self) -> Option<Vec<F>> {
        self.certificate_labels().map(Iterator::collect)
    }

    /// The same, for a caller that allocates.
    #[doc(hidden)]
    pub fn certificate_labels(&self) -> Option<impl Iterator<Item = F>> {
        let Buffers {
            bounds,
            paths,
            coreachable,
        } = self.buffers.as_ref().filter(|_| self.is_solved)?;
        let bound = move |node: NodeId| match coreachable[node.index()] {
            true => paths.get(node.get()).greater(bounds.get(node.get())),
            false => F::infinity(),
        };
        Some(self.graph.nodes().map(bound))
    }

    /// The best paths to `target`, or to every node.
    fn search(
        &mut self,
        query: Query<F>,
        target: Option<NodeId>,
        limits: &Limits,
    ) -> Result<&Labels<F>, SolveError> {
        self.is_solved = false;
        let (graph, source) = (self.graph, query.source());
        query.check(graph)?;
        let node_count = graph.node_count();
        let Buffers {
            bounds,
            paths,
            coreachable,
        } = lazily(&mut self.buffers, || {
            Ok(Buffers {
                bounds: WalkBounds::new(node_count)?,
                paths: Labels::new(node_count, F::zero())?,
                coreachable: bit_set(node_count)?,
            })
        })?;
        if target.is_some() {
            let incoming = lazily(&mut self.incoming, || Incoming::of(graph))?;
            mark_coreachable(coreachable, graph, incoming, query)?;
        } else {
            coreachable.insert_range(..);
        }
        let coreachable = &*coreachable;
        let arcs_from = |node: NodeId| {
            graph.arcs_from(node).filter(move |arc| {
                let head = arc.head();
                let is_simple = Some(node) != target && head != source && head != node;
                is_simple && coreachable[head.index()] && limits.allows(arc.id(), head.get())
            })
        };
        bounds.search(graph, (source, source_label(query.supply())), arcs_from)?;
        follow_tight_arcs(paths, bounds, source, arcs_from)?;

        let is_missed = |node: &NodeId| paths.get(node.get()) < bounds.get(node.get());
        let missed = match target {
            Some(target) => Some(target).filter(is_missed),
            None => graph.nodes().find(is_missed),
        };
        missed
            .and_then(|node| bounds.cycle_behind(graph, node))
            .map_or(Ok(paths), Err)
    }
}

impl<F: Real> Engine<F> for GainSolver<'_, F> {
    fn most(&mut self, query: Query<F>, limits: &Limits) -> Result<Found, SolveError> {
        // Under a hop limit, `hop_limit` is exact even where a gain cycle would stop this search.
        if limits.max_hops.is_some() {
            return Ok(Found::Undecided);
        }
        let graph = self.graph;
        let paths = self.search(query, Some(query.target()), limits)?;
        Ok(paths.arcs_to(graph, query.target())?.into())
    }

    /// The tree for `amount` is an exact potential, so A* only has to walk along it. A gain cycle
    /// leaves that undecided.
    fn least(&mut self, query: Query<F>, amount: F, limits: &Limits) -> Result<Found, SolveError> {
        let (graph, amount) = (self.graph, source_label(amount));
        query.check(graph)?;
        if limits.max_hops.is_some() || query.source() == query.target() || query.supply().is_zero()
        {
            return Ok(Found::Undecided);
        }
        let incoming = &*lazily(&mut self.incoming, || Incoming::of(graph))?;
        let Some(mut tree) = Trees::new((graph, incoming), (query, limits), amount)? else {
            return Ok(Found::Undecided);
        };
        let task = Task::new(graph, (query, limits), Wanted::Least, amount);
        let node_count = graph.node_count();
        ParetoSearch::new(node_count)?.run(&task, &mut tree, 2 * node_count as u64)
    }

    fn shortest_path_tree(
        &mut self,
        from: NodeId,
        supply: F,
    ) -> Result<Option<Reach<'_, F>>, SolveError> {
        self.reach(from, supply).map(Some)
    }
}

/// Finds the nodes that reach the target without passing the source.
fn mark_coreachable<F: Real>(
    coreachable: &mut FixedBitSet,
    graph: GraphView<'_, F>,
    incoming: &Incoming,
    query: Query<F>,
) -> Result<(), SolveError> {
    coreachable.clear();
    coreachable.insert(query.source().index());
    let mut stack = Vec::new();
    if !coreachable.put(query.target().index()) {
        stack.push(query.target().get());
    }
    while let Some(node) = stack.pop() {
        for &(tail, arc) in incoming.row(node) {
            let carries = graph.capacities()[arc.index()] > F::zero()
                && graph.factors()[arc.index()] > F::zero();
            if carries && !coreachable.put(tail as usize) {
                push(&mut stack, tail)?;
            }
        }
    }
    Ok(())
}

/// Fills `paths` breadth first, over the arcs that give their heads what any walk can.
fn follow_tight_arcs<F: Real, I: Iterator<Item = ArcRef<F>>>(
    paths: &mut Labels<F>,
    bounds: &WalkBounds<F>,
    source: NodeId,
    arcs_from: impl Fn(NodeId) -> I,
) -> Result<(), SolveError> {
    paths.clear();
    if bounds.get(source.get()) > F::zero() {
        paths.set(source.get(), bounds.get(source.get()), NONE);
    }
    let mut place = 0;
    while let Some(&node) = paths.reached().get(place) {
        let held = paths.get(node);
        for arc in arcs_from(NodeId::new(node)) {
            let (head, offer) = (arc.head().get(), arc.transfer(held));
            if offer.is_zero() || offer < bounds.get(head) || paths.get(head) > F::zero() {
                continue;
            }
            // A gain would magnify the error of a label that is held at the floor, or overflows.
            if held == F::FLOOR && offer > held || held.is_finite() && offer.is_infinite() {
                return Err(SolveError::OutOfRange { node: arc.head() });
            }
            paths.set(head, offer, arc.id().get());
        }
        place += 1;
    }
    Ok(())
}
