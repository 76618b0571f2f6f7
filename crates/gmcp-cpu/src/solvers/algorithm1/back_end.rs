use gmcp_graph::{ArcId, GraphView, NodeId, Real};

use crate::base::{NONE, SolveError};
use crate::search::Labels;

/// Finds most reliable paths in a graph that [`Algorithm1`](super::Algorithm1) changes a little
/// between searches. Only the changes are passed, so a device need not be sent the rest again.
///
/// A path starts at a seeded node, with the seed as its label, and each arc that has not been
/// removed multiplies the label by its factor: `transfer(∞, factor, label)`, to the bit. Arcs of
/// capacity 0 count as removed. Maximising that product is a shortest-path problem on `−log p`.
pub trait ShortestPaths<F: Real> {
    /// What can go wrong in a search.
    type Error: From<SolveError>;

    /// The graph that is searched.
    fn graph(&self) -> GraphView<'_, F>;

    /// Starts a new query: forgets every seed and puts back every arc.
    fn reset(&mut self);

    /// Seeds `node` with a positive `label`, larger than any seed that it has.
    fn raise_seed(&mut self, node: NodeId, label: F);

    /// Removes one arc.
    fn remove_arc(&mut self, arc: ArcId);

    /// Removes the arcs that leave `tail` with at most this `capacity`, which is larger than in
    /// any earlier call for that node, and may be infinite.
    fn remove_arcs_up_to(&mut self, tail: NodeId, capacity: F);

    /// Searches until the label of `target` is final, and fills the empty `tree`.
    ///
    /// The tree must hold the target if it was reached, every node whose label times the graph's
    /// largest factor exceeds the target's, and the ancestors of all that it holds. Each label is a
    /// seed, or what the parent arc makes of its tail's label. Further nodes only cost time.
    fn search(&mut self, target: NodeId, tree: &mut Tree<F>) -> Result<(), Self::Error>;
}

/// The paths that one search found.
#[derive(Clone, Debug)]
pub struct Tree<F> {
    pub(super) labels: Labels<F>,
}

impl<F: Real> Tree<F> {
    /// Adds `node`, in any order, with the arc that gave it its label, or `None` if its seed did.
    pub fn insert(
        &mut self,
        node: NodeId,
        label: F,
        parent: Option<ArcId>,
    ) -> Result<(), SolveError> {
        if node.index() < self.labels.values().len() && label > F::zero() {
            let parent = parent.map_or(NONE, ArcId::get);
            self.labels.set(node.get(), label, parent);
            Ok(())
        } else {
            Err(SolveError::BrokenTree)
        }
    }
}
