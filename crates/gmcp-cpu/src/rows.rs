use alloc::{vec, vec::Vec};

use gmcp_graph::{ArcId, GraphView, Real};

/// A list of entries per node, all in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Rows<T> {
    pub(crate) offsets: Vec<u32>,
    pub(crate) entries: Vec<T>,
}

impl<T: Copy> Rows<T> {
    /// Groups `(node, entry)` pairs by node, keeping their order, with a counting sort.
    pub(crate) fn group(node_count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut offsets = vec![0; node_count + 1];
        pairs
            .clone()
            .for_each(|(node, _)| offsets[node as usize + 1] += 1);
        // Each offset starts at its row's beginning and is counted up to the row's end.
        let mut total = 0;
        for offset in &mut offsets[1..] {
            total += core::mem::replace(offset, total);
        }
        let filler = pairs.clone().next();
        let mut entries = filler.map_or_else(Vec::new, |(_, entry)| vec![entry; total as usize]);
        pairs.for_each(|(node, entry)| {
            let slot = &mut offsets[node as usize + 1];
            entries[*slot as usize] = entry;
            *slot += 1;
        });
        Self { offsets, entries }
    }

    #[inline(always)]
    pub(crate) fn row(&self, node: u32) -> &[T] {
        let node = node as usize;
        &self.entries[self.offsets[node] as usize..self.offsets[node + 1] as usize]
    }
}

/// Each node's entering arcs, as `(tail, arc)`, for searches that start at the target.
pub(crate) type Incoming = Rows<(u32, ArcId)>;

impl Incoming {
    pub(crate) fn of<F: Real>(graph: GraphView<'_, F>) -> Self {
        let pairs = graph
            .arcs()
            .map(|arc| (arc.head().get(), (arc.tail().get(), arc.id())));
        Self::group(graph.node_count(), pairs)
    }
}
