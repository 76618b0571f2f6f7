//! A customizable contraction hierarchy, after Dibbelt, Strasser and Wagner (2016), whose shortcuts
//! are Pareto sets.
//!
//! Nodes are ranked, and two are joined if some path between them passes only lower nodes. A join
//! holds the paths of that kind that no other beats in both efficiency and delivery. Then every best
//! route has a twin that only climbs and then only descends, among the ancestors of its ends in the
//! elimination tree. Those are few if the graph has small separators, as roads and power grids do.
//!
//! | File | Step | Depends on |
//! |---|---|---|
//! | `order`, `separator` | Rank the nodes by nested dissection | The arcs |
//! | `chordal` | Join them, and find the tree | The arcs |
//! | `pareto`, `store`, `customise` | Fill the sets from below | The values |
//! | `prune` | Drop what a path through higher nodes beats | The values |
//! | `search_graph`, `query` | Lay out what is left, and search it | The values |
//!
//! Each step has a budget, and gives `None` as soon as it sees that the graph does not suit.

mod chordal;
mod customise;
mod dissection;
mod pareto;
mod query;
mod search_graph;
mod separator;
mod store;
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

    pub(super) fn memory_bytes(&self) -> usize {
        self.chordal.memory_bytes() + self.search_graph.memory_bytes()
    }
}
