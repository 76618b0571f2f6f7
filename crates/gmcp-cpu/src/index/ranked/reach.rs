//! The search to all targets, over the ranked arcs.
//!
//! An arc that offers no more than the least label of any node improves nothing, so reading a list
//! stops there. In a dense graph, the few nodes whose truncated lists end before that point are
//! then expanded again, from the graph's own rows.

use alloc::vec::Vec;
use core::cell::Cell;

use gmcp_graph::{GraphView, NodeId, Real};

use super::adjacency::RankedGraph;
use super::arcs::RankedArc;
use super::objective::{MaxDelivery, Objective};
use super::sparsify::is_dense;
use crate::base::{NONE, Rows, Work, prefetch};
use crate::search::{Frontier, Offer, QueuedLabels, Simd, settle};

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
    for node in graph.nodes().map(NodeId::get) {
        let held = frontier.label(node);
        if held > least.get() && !ranked.leaving.list(node, || filter(held)).is_complete {
            frontier.enqueue(node, held);
        }
    }
    let simd = Simd::default();
    work += settle(frontier, update_least, |node, held| {
        let mut arcs = Vec::new();
        filter(held).read_graph_row(graph, node, simd, &mut arcs);
        listed.set(listed.get() + graph.row(node.into()).len());
        arcs.into_iter().map(move |arc| offer(&arc, held))
    });
    work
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
