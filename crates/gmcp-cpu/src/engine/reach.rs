//! The answer of a search from one source to all targets.

#[cfg(feature = "rayon")]
use {alloc::vec::Vec, std::sync::OnceLock};

use gmcp_graph::{GraphView, NodeId, Real, Route};

use crate::base::SolveError;
use crate::search::{Labels, path_in_tree};

/// The best delivery from one source to every node. It borrows the solver's buffers.
#[derive(Clone, Copy, Debug)]
pub struct Reach<'s, F = f64> {
    graph: GraphView<'s, F>,
    source: NodeId,
    supply: F,
    delivered: &'s [F],
    tree: Tree<'s>,
}

/// Each node's parent arc.
#[derive(Clone, Copy, Debug)]
enum Tree<'s> {
    Known(&'s [u32]),
    /// A hierarchy finds the amounts alone, so the first call for a route searches for the tree.
    #[cfg(feature = "rayon")]
    OnDemand(&'s OnceLock<Result<Vec<u32>, SolveError>>),
}

impl<'s, F: Real> Reach<'s, F> {
    pub(crate) fn new(
        graph: GraphView<'s, F>,
        source: NodeId,
        supply: F,
        labels: &'s Labels<F>,
    ) -> Self {
        Self {
            graph,
            source,
            supply,
            delivered: labels.values(),
            tree: Tree::Known(labels.parents()),
        }
    }

    #[cfg(feature = "rayon")]
    pub(crate) fn without_tree(
        graph: GraphView<'s, F>,
        (source, supply): (NodeId, F),
        delivered: &'s [F],
        tree: &'s OnceLock<Result<Vec<u32>, SolveError>>,
    ) -> Self {
        Self {
            graph,
            source,
            supply,
            delivered,
            tree: Tree::OnDemand(tree),
        }
    }

    /// Where every route starts.
    pub fn source(&self) -> NodeId {
        self.source
    }

    /// What each node can receive, by node id: 0 if nothing, [`Real::FLOOR`] on underflow.
    pub fn delivered(&self) -> &'s [F] {
        self.delivered
    }

    /// The route that achieves the delivery at `target`, in O(log n) per hop. If it
    /// [underflows](Route::underflows), only `solve` tells which such route is best.
    ///
    /// In `reach_all` the first call may take a search, and the route may differ from
    /// [`delivered`](Self::delivered) in the last bits.
    pub fn route(&self, target: impl Into<NodeId>) -> Result<Option<Route<F>>, SolveError> {
        let target = target.into();
        self.graph.check_node(target)?;
        if self.delivered[target.index()].is_zero() {
            return Ok(None);
        }
        let arcs = match self.tree {
            Tree::Known(parents) => path_in_tree(self.graph, parents, target)?,
            #[cfg(feature = "rayon")]
            Tree::OnDemand(tree) => {
                let search = || crate::search::tree_from(self.graph, self.source, self.supply);
                let parents = tree.get_or_init(search).as_ref().map_err(Clone::clone)?;
                path_in_tree(self.graph, parents, target)?
            }
        };
        let route = Route::along(self.graph, self.source, arcs, self.supply)?;
        Ok(Some(route))
    }
}
