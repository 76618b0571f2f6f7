//! Items grouped by node.

use gmcp_graph::memory::filled;

use crate::error::Result;

/// Items grouped by node, each group in the order given.
#[derive(Clone, Debug)]
pub(crate) struct Groups<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    pub(crate) fn new(
        node_count: usize,
        members: impl Iterator<Item = (u32, T)> + Clone,
    ) -> Result<Self> {
        // A counting sort. Node `v` is counted at `v + 2`, so the prefix sums put its start at `v + 1`.
        // Filling its group then moves that entry on to the start of node `v + 1`, where it belongs.
        let mut starts = filled(node_count + 2, 0)?;
        (members.clone()).for_each(|(node, _)| starts[node as usize + 2] += 1);
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut items = filled(starts[node_count + 1] as usize, T::default())?;
        members.for_each(|(node, item)| {
            let next = &mut starts[node as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        Ok(Self { starts, items })
    }

    #[inline]
    pub(crate) fn of(&self, node: u32) -> &[T] {
        &self.items[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    #[inline]
    pub(crate) fn of_mut(&mut self, node: u32) -> &mut [T] {
        let node = node as usize;
        &mut self.items[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}
