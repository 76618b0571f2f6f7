//! The changes that the device has not seen yet, in the words that `begin.cl` reads.

use std::collections::{BTreeMap, TryReserveError};

use gmcp_cpu::{ArcId, NodeId, Real};

use crate::word;
use gmcp_graph::memory::filled;

const WORDS_PER_NODE: usize = 3;
const UNEDITED: u32 = u32::MAX;

/// Each node and arc appears once, so that no two work-items write to the same place. An id that
/// is not in the graph is ignored.
#[derive(Debug)]
pub(crate) struct Edits {
    /// Whether the device must first forget every seed and removed capacity.
    is_new_query: bool,
    nodes: Vec<[u64; WORDS_PER_NODE]>,
    /// Per node, its place in `nodes`.
    places: Vec<u32>,
    /// Whether each changed arc is now removed.
    arcs: BTreeMap<ArcId, bool>,
    /// The arcs that the next query puts back.
    removed: Vec<ArcId>,
    arc_count: usize,
}

impl Edits {
    pub(crate) fn new(node_count: usize, arc_count: usize) -> Result<Self, TryReserveError> {
        Ok(Self {
            is_new_query: true,
            nodes: Vec::new(),
            places: filled(node_count, UNEDITED)?,
            arcs: BTreeMap::new(),
            removed: Vec::new(),
            arc_count,
        })
    }

    pub(crate) fn begin_query(&mut self) {
        self.is_new_query = true;
        self.forget_nodes();
        self.arcs
            .extend(self.removed.drain(..).map(|arc| (arc, false)));
    }

    pub(crate) fn raise_seed<F: Real>(&mut self, node: NodeId, label: F) {
        self.raise(node, 1, label);
    }

    pub(crate) fn remove_arcs_up_to<F: Real>(&mut self, tail: NodeId, capacity: F) {
        self.raise(tail, 2, capacity);
    }

    pub(crate) fn remove_arc(&mut self, arc: ArcId) {
        if arc.index() < self.arc_count {
            self.arcs.insert(arc, true);
            self.removed.push(arc);
        }
    }

    /// Appends what a request says of edits: three words about them, the nodes', then the arcs'.
    pub(crate) fn encode(&self, words: &mut Vec<u64>) -> Result<(), TryReserveError> {
        let arc_word = |(arc, &is_removed): (&ArcId, &bool)| {
            u64::from(arc.get()) << 32 | u64::from(is_removed)
        };
        let (nodes, arcs) = (self.nodes.len(), self.arcs.len());
        words.try_reserve(3 + WORDS_PER_NODE * nodes + arcs)?;
        words.extend([self.is_new_query.into(), nodes as u64, arcs as u64]);
        words.extend(self.nodes.as_flattened());
        words.extend(self.arcs.iter().map(arc_word));
        Ok(())
    }

    pub(crate) fn mark_sent(&mut self) {
        self.is_new_query = false;
        self.forget_nodes();
        self.arcs.clear();
    }

    fn raise<F: Real>(&mut self, node: NodeId, field: usize, amount: F) {
        // The kernel tells a node's first edit by its zeros, so an edit must be positive.
        if amount > F::zero()
            && let Some(place) = self.places.get_mut(node.index())
        {
            if *place == UNEDITED {
                *place = self.nodes.len() as u32;
                self.nodes.push([node.get().into(), 0, 0]);
            }
            self.nodes[*place as usize][field] = word::from_amount(amount);
        }
    }

    fn forget_nodes(&mut self) {
        for [node, ..] in self.nodes.drain(..) {
            self.places[node as usize] = UNEDITED;
        }
    }
}
