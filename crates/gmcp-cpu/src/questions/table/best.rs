//! The best of several sources for each target.
//!
//! Sources take turns, and one takes a target over only if it delivers more than a tie. That rule
//! reads the deliveries alone, so it names the same source on every engine. One search from all the
//! sources at once would not: where routes share their last bottleneck, it favours whichever source
//! brings most to that arc.

use alloc::vec::Vec;

use gmcp_graph::{GraphView, NodeId};

use crate::base::{SolveError, filled};
use crate::engine::exceeds;
use crate::search::{Dijkstra, Frontier, Heap, QueuedLabels, Unrestricted, source_label};

/// For each target, the best source so far and what it delivers.
#[derive(Debug)]
pub struct BestSources(pub Vec<Option<(NodeId, f64)>>);

impl BestSources {
    /// No source yet for any of `count` targets.
    pub fn new(count: usize) -> Result<Self, SolveError> {
        Ok(Self(filled(count, None)?))
    }

    /// Gives `source` its turn, with its `row` of the table.
    pub fn add_row(&mut self, source: NodeId, row: &[f64]) {
        for (best, &delivered) in self.0.iter_mut().zip(row) {
            challenge(best, source, delivered);
        }
    }

    /// The answer with no table, for a graph without gains. `sources` come with their supplies.
    ///
    /// Each search keeps the labels of those before it. Where it cannot beat one, an earlier source
    /// does as well from there on, so it stops. For k sources in no special order, a node is
    /// settled about ln k times.
    pub fn search(
        graph: GraphView<'_>,
        sources: &mut dyn Iterator<Item = Result<(NodeId, f64), SolveError>>,
        targets: &[NodeId],
    ) -> Result<Self, SolveError> {
        let mut frontier = QueuedLabels::try_new(graph.node_count(), 0.0, Heap::FourAry)?;
        let (mut by_node, mut best) = (Self::new(graph.node_count())?, Self::new(targets.len())?);
        for source in sources {
            let (source, supply) = source?;
            let mut search = Dijkstra::new(graph, &mut frontier, &Unrestricted, None);
            search.seed(source, source_label(supply));
            while let Some(node) = search.step() {
                let delivered = search.frontier.label(node.get());
                challenge(&mut by_node.0[node.index()], source, delivered);
            }
        }
        for (best, target) in best.0.iter_mut().zip(targets) {
            *best = by_node.0[target.index()];
        }
        Ok(best)
    }
}

fn challenge(best: &mut Option<(NodeId, f64)>, source: NodeId, delivered: f64) {
    if exceeds(delivered, best.map_or(0.0, |best| best.1)) {
        *best = Some((source, delivered));
    }
}
