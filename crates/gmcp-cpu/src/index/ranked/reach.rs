//! The search to all targets, over the ranked arcs.
//!
//! An arc that offers no more than the least label of any node improves nothing, so reading a list
//! stops there. In a dense graph, the few nodes whose truncated lists end before that point are
//! then expanded again, from the graph's own rows.
//!
//! Where nodes limit capacity, the least label is tiny and nearly every list ends too soon. But then
//! most nodes hold more than any arc that their entering list omits can bring. Such a node is
//! *served* by that list, and only the labels of the others count towards the least.

use alloc::vec::Vec;
use core::cell::Cell;

use gmcp_graph::{GraphView, NodeId, Real};

use super::adjacency::{Adjacency, RankedGraph};
use super::arcs::RankedArc;
use super::objective::{MaxDelivery, Objective};
use super::sparsify::is_dense;
use crate::base::{NONE, Rows, Work, prefetch};
use crate::search::{Frontier, Offer, QueuedLabels, Simd, settle};

/// Entering lists are read if more than one in so many nodes would be expanded again.
const FEW_NODES: usize = 8;

/// They are read until they improve no label, or so many times.
const MOST_ROUNDS: usize = 8;

/// Fills the empty `frontier`.
pub(super) fn search<F: Real>(
    graph: GraphView<'_, F>,
    ranked: &RankedGraph<F>,
    frontier: &mut QueuedLabels<F>,
    source: NodeId,
    supply: F,
) -> Work {
    if supply.is_zero() {
        return Work::default();
    }
    frontier.record(source.get(), supply, NONE);
    frontier.enqueue(source.get(), supply);
    let least = Cell::new(F::zero());
    let filter = |held| MaxDelivery { supply }.filter_for_label(held, least.get());
    let offer = |arc: &RankedArc<F>, held| Offer {
        node: arc.other_end,
        arc: arc.arc,
        label: arc.transfer(held),
    };
    // Finding the least label takes O(n), so it is looked up only after several times as many arcs.
    let (interval, listed) = (4 * graph.node_count(), Cell::new(0));
    let update_least = |Prefetching { frontier, .. }: &Prefetching<'_, F>, _, _| {
        if listed.get() >= interval {
            listed.set(0);
            least.set(frontier.labels.least());
        }
        false
    };
    let frontier = &mut Prefetching {
        frontier,
        rows: &ranked.leaving.by_most,
    };
    let mut work = settle(frontier, update_least, |node, held| {
        let filter = filter(held);
        let list = ranked.leaving.list(node, || filter);
        listed.set(listed.get() + list.arcs.len());
        let arcs = list
            .arcs
            .iter()
            .take_while(move |arc| !list.ends_at(arc, &filter));
        arcs.map(move |arc| offer(arc, held))
    });
    if !is_dense(graph) {
        return work;
    }

    least.set(frontier.frontier.labels.least());
    let nodes = || graph.nodes().map(NodeId::get);
    let ends_too_soon = |node: u32, held: F| {
        held > least.get() && !ranked.leaving.list(node, || filter(held)).is_complete
    };
    let simd = Simd::default();
    let all_offers = |node: u32, held: F| {
        let (mut arcs, filter) = (Vec::new(), filter(held));
        let list = ranked.leaving.list(node, || filter);
        if list.is_complete {
            arcs.extend(
                list.arcs
                    .iter()
                    .take_while(|arc| !list.ends_at(arc, &filter)),
            );
        } else {
            filter.read_graph_row(graph, node, simd, &mut arcs);
            listed.set(listed.get() + graph.row(node.into()).len());
        }
        arcs.into_iter().map(move |arc| offer(&arc, held))
    };
    let unfinished = nodes().filter(|&node| ends_too_soon(node, frontier.label(node)));
    let has_rounds = FEW_NODES * unfinished.count() > graph.node_count();
    for round in (0..MOST_ROUNDS).take_while(|_| has_rounds) {
        if !serve(&ranked.entering, frontier, &mut work) && round > 0 {
            return work;
        }
        let labels = nodes().map(|node| (frontier.label(node), ranked.entering.omitted(node)[0]));
        let unserved = labels.filter(|(label, omitted)| label < omitted);
        least.set(unserved.fold(F::infinity(), |least, it| least.lesser(it.0)));
        for node in nodes().filter(|_| round == 0) {
            if ends_too_soon(node, frontier.label(node)) {
                frontier.enqueue(node, frontier.label(node));
            }
        }
        work += settle(frontier, |_, _, _| false, all_offers);
    }

    least.set(frontier.frontier.labels.least());
    for node in nodes() {
        let held = frontier.label(node);
        // The rounds have passed over arcs to served nodes, in any list.
        if ends_too_soon(node, held) || has_rounds && held > least.get() {
            frontier.enqueue(node, held);
        }
    }
    work += settle(frontier, update_least, all_offers);
    work
}

/// Gives each node the best that its `entering` list brings, and queues it if that is more than it
/// had. Returns whether any was queued.
fn serve<F: Real>(
    entering: &Adjacency<F>,
    frontier: &mut impl Frontier<F>,
    work: &mut Work,
) -> bool {
    let mut has_improved = false;
    for node in 0..entering.by_most.offsets.len() as u32 - 1 {
        for arc in entering.by_most.row(node) {
            let (label, held) = (frontier.label(node), frontier.label(arc.other_end));
            if arc.most <= label {
                break;
            }
            work.arcs += 1;
            if held > F::zero() && arc.transfer(held) > label {
                frontier.record(node, arc.transfer(held), arc.arc);
                frontier.enqueue(node, arc.transfer(held));
                has_improved = true;
            }
        }
    }
    has_improved
}

/// Prefetches a node's arcs when it is queued, so that they are in the cache when it is settled.
struct Prefetching<'a, F: Real> {
    frontier: &'a mut QueuedLabels<F>,
    rows: &'a Rows<RankedArc<F>>,
}

impl<F: Real> Frontier<F> for Prefetching<'_, F> {
    #[inline(always)]
    fn label(&self, node: u32) -> F {
        self.frontier.label(node)
    }

    #[inline(always)]
    fn record(&mut self, node: u32, label: F, parent: u32) {
        self.frontier.record(node, label, parent);
    }

    #[inline(always)]
    fn enqueue(&mut self, node: u32, label: F) {
        self.frontier.enqueue(node, label);
        prefetch(self.rows.row(node), 0);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, F)> {
        self.frontier.pop()
    }
}

#[cfg(test)]
mod tests {
    use gmcp_graph::Graph;
    use gmcp_oracle::{Rng, STYLES};

    use super::*;
    use crate::search::Heap;
    use crate::solvers::Solver;

    /// Checks the labels and their tree, and returns the work.
    fn compare(graph: &Graph, ranked: &RankedGraph<f64>, source: u32, supply: f64) -> Work {
        assert!(is_dense(graph.view()));
        let frontier = &mut QueuedLabels::try_new(graph.node_count(), 0.0, Heap::FourAry).unwrap();
        let work = search(graph.view(), ranked, frontier, source.into(), supply);
        let (labels, mut plain) = (&frontier.labels, Solver::new(graph));
        assert_eq!(
            labels.values(),
            plain.reach(source, supply).unwrap().delivered()
        );
        for &node in labels.reached() {
            let arcs = labels.arcs_to(graph.view(), node.into()).unwrap().unwrap();
            let cross = |held, &arc| graph.arc(arc).unwrap().transfer(held);
            assert_eq!(arcs.iter().fold(supply, cross), labels.get(node));
        }
        work
    }

    #[test]
    fn small_nodes_do_not_make_every_row_count() {
        for style in 0..STYLES {
            let rng = &mut Rng::new(style.into());
            let even: Graph = rng.graph(100, 100_000, style);
            let sizes = Vec::from_iter((0..100).map(|_| 1.0 / rng.between(0.001, 1.0)));
            let limited = even.arcs().map(|arc| {
                let size = sizes[arc.tail().index()].min(sizes[arc.head().index()]);
                let capacity = size * arc.capacity().min(20.0);
                (arc.tail().get(), arc.head().get(), capacity, arc.factor())
            });
            let graph = Graph::from_arcs(limited).unwrap();
            let (ranked, mut arcs) = (RankedGraph::new(graph.view()).unwrap(), 0);
            for source in 0..20 {
                arcs += compare(&graph, &ranked, source, f64::INFINITY).arcs;
                compare(&graph, &ranked, source, rng.supply());
            }
            assert!(style > 0 || arcs / 20 < 25_000, "{arcs}");
        }
    }

    #[test]
    fn a_chain_that_outlasts_the_rounds_is_read_from_the_rows() {
        // Each link of the chain is its tail's worst arc, and the entering lists take them against
        // their order. Node 0 keeps the least label small.
        let (rng, source, sink) = (&mut Rng::new(1), 1, 2);
        for (first, reads_rows) in [(9, false), (40, true)] {
            let mut arcs = Vec::from([(source, first, 10.0, 1.0), (source, 0, 0.01, 1.0)]);
            for node in 4..=first {
                arcs.extend([(source, node, 0.1, 1.0), (node, node - 1, 50.0, 0.99)]);
                let decoy = |_| (node, sink, rng.between(60.0, 99.0), rng.between(0.995, 1.0));
                arcs.extend((0..1000).map(decoy));
            }
            let graph = Graph::from_arcs(arcs).unwrap();
            let ranked = RankedGraph::new(graph.view()).unwrap();
            let work = compare(&graph, &ranked, source, 10.0);
            // Only the last pass expands a node of the chain for the third time.
            assert_eq!(work.nodes > 2 * u64::from(first), reads_rows, "{work:?}");
        }
    }
}
