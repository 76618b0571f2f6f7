//! A customisable contraction hierarchy (CCH), after Dibbelt, Strasser and Wagner (2016), whose
//! weights are Pareto sets. `docs/algorithms.md` works through an example.
//!
//! Nodes are ranked, and the chordal supergraph has an edge between two if some path between them
//! passes only lower nodes. In each direction, an edge holds the paths of that kind that no other
//! dominates in efficiency and delivery: its *shortcuts*. Then every best route has an equally good
//! up-down path, among the ancestors of its ends in the elimination tree. Those are few if the
//! graph has small separators, as roads and power grids do.
//!
//! | File | Phase | Depends on |
//! |---|---|---|
//! | `dissection`, `separator` | Rank the nodes by nested dissection | The arcs |
//! | `chordal` | Contract them: the chordal supergraph and the elimination tree | The arcs |
//! | `customise`, `pareto`, `store` | Basic customisation, by lower triangles | The values |
//! | `witness` | Perfect customisation: drop what a path through higher nodes dominates | The values |
//! | `search_graph`, `query` | Lay out the rest, for elimination-tree queries and PHAST | The values |
//! | `rphast` | Sweep from many sources to many targets | The values |
//!
//! Each phase has a budget, and gives `None` as soon as it sees that the graph does not suit.

mod chordal;
mod customise;
mod dissection;
mod pareto;
mod query;
pub(super) mod rphast;
mod search_graph;
mod separator;
mod store;
#[cfg(test)]
mod tests;
mod witness;

use alloc::sync::Arc;

use gmcp_graph::GraphView;

use crate::engine::Engine;
pub(super) use chordal::ChordalSupergraph;
use search_graph::SearchGraph;

#[derive(Debug)]
pub(super) struct Hierarchy {
    chordal: Arc<ChordalSupergraph>,
    search_graph: SearchGraph,
}

impl Hierarchy {
    pub(super) fn new(graph: GraphView<'_>, chordal: Arc<ChordalSupergraph>) -> Option<Self> {
        let sets = customise::customise(graph, &chordal)?;
        let thresholds = witness::perfect_customisation(&chordal, &sets)?;
        let search_graph = SearchGraph::new(&chordal, &sets, &thresholds)?;
        Some(Self {
            chordal,
            search_graph,
        })
    }

    pub(super) fn chordal(&self) -> Arc<ChordalSupergraph> {
        self.chordal.clone()
    }

    pub(super) fn engine(&self) -> impl Engine + Send + '_ {
        query::EliminationTreeQuery::new(&self.chordal.tree, &self.search_graph)
    }

    pub(super) fn rphast(&self) -> rphast::Rphast<'_> {
        rphast::Rphast {
            tree: &self.chordal.tree,
            search_graph: &self.search_graph,
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.chordal.memory_bytes() + self.search_graph.memory_bytes()
    }
}
