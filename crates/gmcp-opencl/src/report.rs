//! What a search found, in the words that `advance.cl` writes.

use gmcp_cpu::{ArcId, NodeId, Real};
use ocl::core::Mem;

use crate::runtime::Queue;
use crate::{OpenClError, word};

const IS_READY: usize = 0;
const STEPS: usize = 1;
const ARCS_RELAXED: usize = 2;
const NODE_COUNT: usize = 3;
const NODES: usize = 4;

/// Nodes that are read with the header, which saves most searches a round trip.
const EAGER_NODES: usize = 2048;

/// The length of a report on this many nodes.
pub(crate) fn words(node_count: usize) -> usize {
    NODES + 2 * node_count
}

/// A node whose label is final.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Labelled<F> {
    pub(crate) node: NodeId,
    pub(crate) label: F,
    /// `None` if the label is the node's seed.
    pub(crate) parent: Option<ArcId>,
}

/// The target if it was reached, and every node that a path as good as its own could cross.
#[derive(Debug, Default)]
pub(crate) struct Report<F> {
    /// In order of id, which unlike the device's order is the same on every run.
    pub(crate) nodes: Vec<Labelled<F>>,
    pub(crate) steps: u64,
    pub(crate) arcs_relaxed: u64,
    words: Vec<u64>,
}

impl<F: Real> Report<F> {
    /// Waits for the device, and reads its report if the search is over. Returns whether it is.
    pub(crate) fn fetch(
        &mut self,
        queue: &Queue,
        buffer: &Mem,
        node_count: usize,
    ) -> Result<bool, OpenClError> {
        let eager = words(node_count.min(EAGER_NODES));
        self.words.resize(eager, 0);
        queue.read(buffer, 0, &mut self.words)?;
        if self.words[IS_READY] == 0 {
            return Ok(false);
        }
        (self.steps, self.arcs_relaxed) = (self.words[STEPS], self.words[ARCS_RELAXED]);
        let length = words(node_count.min(self.words[NODE_COUNT] as usize));
        self.words.resize(length, 0);
        if length > eager {
            queue.read(buffer, eager, &mut self.words[eager..])?;
        }
        let decode = |&[label, ids]: &[u64; 2]| Labelled {
            node: NodeId::new((ids >> 32) as u32),
            label: word::to_amount(label),
            parent: (ids as u32 != u32::MAX).then_some(ArcId::new(ids as u32)),
        };
        self.nodes.clear();
        self.nodes
            .extend(self.words[NODES..].as_chunks().0.iter().map(decode));
        self.nodes.sort_unstable_by_key(|found| found.node);
        Ok(true)
    }

    pub(crate) fn find(&self, node: NodeId) -> Option<Labelled<F>> {
        let place = self.nodes.binary_search_by_key(&node, |found| found.node);
        Some(self.nodes[place.ok()?])
    }
}
