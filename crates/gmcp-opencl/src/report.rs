//! What a search found, in the words that `report.cl` writes.

use gmcp_cpu::{ArcId, NodeId, Real, SolveError};
use ocl::core::Mem;

use crate::runtime::Queue;
use crate::{Counters, OpenClError, word};
use gmcp_graph::memory::filled;

const IS_READY: usize = 0;
const TURNS: usize = 1;
const STEPS: usize = 2;
const ARCS_RELAXED: usize = 3;
const WORK: usize = 4;
const WORK_IN_ONE_GROUP: usize = 5;
const NODE_COUNT: usize = 6;
const NODES: usize = 7;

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
#[derive(Debug)]
pub(crate) struct Report<F> {
    nodes: Vec<Labelled<F>>,
    /// Per node of the graph, its place in `nodes` if it has one, and otherwise anything.
    places: Vec<u32>,
    words: Vec<u64>,
}

impl<F: Real> Report<F> {
    pub(crate) fn new(node_count: usize) -> Result<Self, OpenClError> {
        Ok(Self {
            nodes: Vec::new(),
            places: filled(node_count, 0)?,
            words: vec![0; NODES],
        })
    }

    /// Waits for the device, and reads its report if the search is over. Returns whether it is.
    pub(crate) fn fetch(&mut self, queue: &Queue, buffer: &Mem) -> Result<bool, OpenClError> {
        let (node_count, turns) = (self.places.len(), self.words[TURNS]);
        let eager = words(node_count.min(EAGER_NODES));
        self.words.resize(eager, 0);
        queue.read(buffer, 0, &mut self.words)?;
        // Each launch takes a turn and each step makes a label final, unless the device is faulty.
        if self.words[TURNS] <= turns || self.words[STEPS] > node_count as u64 {
            return Err(SolveError::BrokenTree.into());
        }
        if self.words[IS_READY] == 0 {
            return Ok(false);
        }
        let count = node_count.min(self.words[NODE_COUNT] as usize);
        self.words.try_reserve(words(count).saturating_sub(eager))?;
        self.words.resize(words(count), 0);
        if words(count) > eager {
            queue.read(buffer, eager, &mut self.words[eager..])?;
        }
        let decode = |&[label, ids]: &[u64; 2]| Labelled {
            node: NodeId::new((ids >> 32) as u32),
            label: word::to_amount(label),
            parent: (ids as u32 != u32::MAX).then_some(ArcId::new(ids as u32)),
        };
        self.nodes.clear();
        self.nodes.try_reserve(count)?;
        self.nodes
            .extend(self.words[NODES..].as_chunks().0.iter().map(decode));
        for (place, found) in (0..).zip(&self.nodes) {
            let slot = self.places.get_mut(found.node.index());
            *slot.ok_or(SolveError::BrokenTree)? = place;
        }
        Ok(true)
    }

    pub(crate) fn add_counts_to(&self, counters: &mut Counters) {
        counters.steps += self.words[STEPS];
        counters.arcs_relaxed += self.words[ARCS_RELAXED];
        counters.work += self.words[WORK];
        counters.work_in_one_group += self.words[WORK_IN_ONE_GROUP];
    }

    /// In an order that depends on the device's scheduling.
    pub(crate) fn nodes(&self) -> &[Labelled<F>] {
        &self.nodes
    }

    /// Visits the nodes in order of id, which is the same on every run.
    pub(crate) fn visit_in_order<E>(
        &self,
        visit: impl FnMut(Labelled<F>) -> Result<(), E>,
    ) -> Result<(), E> {
        // Asking for every id beats sorting, unless few are present.
        if self.nodes.len() > self.places.len() / 16 {
            let ids = (0..self.places.len() as u32).map(NodeId::new);
            return ids.filter_map(|id| self.find(id)).try_for_each(visit);
        }
        let mut nodes = self.nodes.clone();
        nodes.sort_unstable_by_key(|found| found.node);
        nodes.into_iter().try_for_each(visit)
    }

    pub(crate) fn find(&self, node: NodeId) -> Option<Labelled<F>> {
        let found = self.nodes.get(*self.places.get(node.index())? as usize)?;
        (found.node == node).then_some(*found)
    }
}
