use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Real};

use super::error::SolveError;
use super::memory::filled;

/// A list of entries per node, all in one allocation: compressed sparse rows.
#[derive(Clone, Debug)]
pub(crate) struct Rows<T> {
    pub(crate) offsets: Vec<u32>,
    pub(crate) entries: Vec<T>,
}

impl<T: Copy> Rows<T> {
    /// Groups `(node, entry)` pairs by node, keeping their order, with a counting sort.
    pub(crate) fn group(
        node_count: usize,
        pairs: impl Iterator<Item = (u32, T)> + Clone,
    ) -> Result<Self, SolveError> {
        let mut offsets = filled(node_count + 1, 0)?;
        pairs
            .clone()
            .for_each(|(node, _)| offsets[node as usize + 1] += 1);
        // Each offset starts at its row's beginning and is counted up to the row's end.
        let mut total = 0;
        for offset in &mut offsets[1..] {
            total += core::mem::replace(offset, total);
        }
        let filler = pairs.clone().next();
        let mut entries =
            filler.map_or(Ok(Vec::new()), |(_, entry)| filled(total as usize, entry))?;
        pairs.for_each(|(node, entry)| {
            let slot = &mut offsets[node as usize + 1];
            entries[*slot as usize] = entry;
            *slot += 1;
        });
        Ok(Self { offsets, entries })
    }

    #[inline(always)]
    pub(crate) fn row(&self, node: u32) -> &[T] {
        let node = node as usize;
        &self.entries[self.offsets[node] as usize..self.offsets[node + 1] as usize]
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        size_of_val(&self.offsets[..]) + size_of_val(&self.entries[..])
    }
}

/// For rows that are built one after another.
#[cfg(feature = "rayon")]
impl<T: Copy> Rows<T> {
    pub(crate) fn with_capacity(row_count: usize, entry_count: usize) -> Option<Self> {
        let mut offsets = super::reserved(row_count + 1).ok()?;
        offsets.push(0);
        let entries = super::reserved(entry_count).ok()?;
        Some(Self { offsets, entries })
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Adds `entries`, and ends the row.
    #[inline(always)]
    pub(crate) fn push_row(&mut self, entries: impl IntoIterator<Item = T>) {
        self.entries.extend(entries);
        self.offsets.push(self.entries.len() as u32);
    }
}

/// Each node's entering arcs, as `(tail, arc)`, for searches that start at the target.
pub(crate) type Incoming = Rows<(u32, ArcId)>;

impl Incoming {
    pub(crate) fn of<F: Real>(graph: GraphView<'_, F>) -> Result<Self, SolveError> {
        let pairs = graph
            .arcs()
            .map(|arc| (arc.head().get(), (arc.tail().get(), arc.id())));
        Self::group(graph.node_count(), pairs)
    }
}
