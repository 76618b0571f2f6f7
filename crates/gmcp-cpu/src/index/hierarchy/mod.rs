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
//! | `fewest_arcs` | Break ties in a query for the least to send | The values |
//! | `potential` | Bound the paths of every node, for A* | The values |
//! | `rphast` | Sweep from many sources to many targets | The values |
//!
//! Each phase has a budget, and gives `None` as soon as it sees that the graph does not suit.

mod chordal;
mod customise;
mod dissection;
mod fewest_arcs;
mod pareto;
mod potential;
mod query;
pub(super) mod rphast;
mod search_graph;
mod separator;
mod store;
#[cfg(test)]
mod tests;
mod witness;

use alloc::sync::Arc;
use std::sync::OnceLock;

use gmcp_graph::GraphView;

use crate::base::{Incoming, SolveError};
use crate::search::arc_penalty;
pub(super) use chordal::ChordalSupergraph;
use potential::HigherEnds;
pub(super) use potential::{Aim, HierarchyPotential};
pub(super) use query::EliminationTreeQuery;
use search_graph::SearchGraph;

#[derive(Debug)]
pub(super) struct Hierarchy {
    chordal: Arc<ChordalSupergraph>,
    search_graph: SearchGraph,
    breaks_ties: bool,
    /// Made for the first potential.
    higher_ends: OnceLock<HigherEnds>,
    /// Made for the first search that runs backward.
    incoming: OnceLock<Incoming>,
}

impl Hierarchy {
    pub(super) fn new(graph: GraphView<'_>, chordal: Arc<ChordalSupergraph>) -> Option<Self> {
        let (mut sets, breaks_ties) = customise::customise(graph, &chordal, arc_penalty())?;
        if !breaks_ties {
            drop(sets);
            sets = customise::customise(graph, &chordal, 0.0)?.0;
        }
        let thresholds = witness::perfect_customisation(&chordal, &sets)?;
        let search_graph = SearchGraph::new(&chordal, &sets, &thresholds)?;
        Some(Self {
            chordal,
            search_graph,
            breaks_ties,
            higher_ends: OnceLock::new(),
            incoming: OnceLock::new(),
        })
    }

    pub(super) fn chordal(&self) -> Arc<ChordalSupergraph> {
        self.chordal.clone()
    }

    /// Whether the shortcuts include the shortest of paths that tie. They do not if the penalty for
    /// each arc, which ensures that, would have cost a route more than the tolerance.
    pub(super) fn breaks_ties(&self) -> bool {
        self.breaks_ties
    }

    pub(super) fn query(&self) -> EliminationTreeQuery<'_> {
        EliminationTreeQuery::new(&self.chordal.tree, &self.search_graph)
    }

    pub(super) fn potential(&self) -> Result<HierarchyPotential<'_>, SolveError> {
        let (tree, search_graph) = (&self.chordal.tree, &self.search_graph);
        let ends = shared(&self.higher_ends, || {
            potential::higher_ends(tree, search_graph)
        })?;
        HierarchyPotential::new(tree, search_graph, ends)
    }

    /// The arcs of `graph` by head. New values do not change those, so all threads share one copy.
    pub(super) fn incoming(&self, graph: GraphView<'_>) -> Result<&Incoming, SolveError> {
        shared(&self.incoming, || Incoming::of(graph))
    }

    pub(super) fn rphast(&self) -> rphast::Rphast<'_> {
        rphast::Rphast {
            tree: &self.chordal.tree,
            search_graph: &self.search_graph,
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let incoming = self.incoming.get().map_or(0, Incoming::memory_bytes);
        let ends = self.higher_ends.get().into_iter().flatten();
        let ends: usize = ends.map(|ends| size_of_val(&ends[..])).sum();
        self.chordal.memory_bytes() + self.search_graph.memory_bytes() + incoming + ends
    }
}

/// The content of `slot`, which `make` provides if no thread has yet.
fn shared<T>(
    slot: &OnceLock<T>,
    make: impl FnOnce() -> Result<T, SolveError>,
) -> Result<&T, SolveError> {
    if let Some(content) = slot.get() {
        return Ok(content);
    }
    let content = make()?;
    Ok(slot.get_or_init(|| content))
}
