use fixedbitset::FixedBitSet;
use gmcp_graph::{ArcId, NodeId};

use crate::search::Rule;

/// The nodes and arcs that a search must not use. Empty sets take no memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Avoided {
    nodes: FixedBitSet,
    arcs: FixedBitSet,
}

impl Avoided {
    pub(crate) fn add_node(&mut self, node: NodeId) {
        self.nodes.grow_and_insert(node.index());
    }

    pub(crate) fn add_arc(&mut self, arc: ArcId) {
        self.arcs.grow_and_insert(arc.index());
    }

    pub(crate) fn has_node(&self, node: NodeId) -> bool {
        self.nodes.contains(node.index())
    }

    /// Whether a search may follow `arc` to `node`.
    #[inline]
    pub(crate) fn allows(&self, arc: ArcId, node: u32) -> bool {
        !self.arcs.contains(arc.index()) && !self.nodes.contains(node as usize)
    }
}

impl<F> Rule<F> for Avoided {
    #[inline(always)]
    fn allows(&self, arc: ArcId, head: u32) -> bool {
        Self::allows(self, arc, head)
    }
}
