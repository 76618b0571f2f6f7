//! The labels, and the query for tables: from a group of sources, each in a lane, to any targets.

use alloc::vec::Vec;

use gmcp_graph::NodeId;

use crate::base::{Rows, SolveError, filled, prefetch};
use crate::index::lanes::{Lanes, Selection, Visitor, first_label};
use crate::search::Simd;

/// The two labels of a node, and the two directions of a search, as array indices.
pub(super) const FORWARD: usize = 0;
pub(super) const BACKWARD: usize = 1;

/// How many targets ahead a label starts to load.
const AHEAD: usize = 4;

/// A path between a node and another, which turns `x` into `min(most, efficiency·x)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) efficiency: f64,
    pub(super) most: f64,
    /// The rank of the other node. In a label, that is the hub.
    pub(super) rank: u32,
    /// In a label, its place among the [`Link`]s, if there are any. For an arc, its id.
    pub(super) link: u32,
}

/// The arc of an entry's path that is at the entry's own node, and the link to the rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) arc: u32,
    pub(super) rest: u32,
    pub(super) hops: u32,
}

#[derive(Debug)]
pub(crate) struct HubLabels {
    /// For each direction, the labels by node id. Each is in order of hub, and then of falling
    /// efficiency.
    pub(super) rows: [Rows<Entry>; 2],
    /// Empty in labels for tables.
    pub(super) links: Vec<Link>,
}

/// One thread's buffers: what a group of sources brings to each hub.
#[derive(Default)]
pub(in crate::index) struct AtHubs<const N: usize> {
    /// Each hub's place in `held`. All that the group does not reach have the first.
    slots: Vec<u32>,
    held: Vec<Lanes<N>>,
}

impl HubLabels {
    /// Gives each of at most `N` `sources`, with its supply, a lane, and visits the `targets`. A
    /// node's place is its id.
    pub(in crate::index) fn sweep<const N: usize>(
        &self,
        simd: Simd,
        sources: &[(NodeId, f64)],
        targets: &Selection,
        AtHubs { slots, held }: &mut AtHubs<N>,
        visitor: &mut impl Visitor,
    ) -> Result<(), SolveError> {
        let [forward, backward] = &self.rows;
        let entries = || sources.iter().flat_map(|it| forward.row(it.0.get()));
        if slots.is_empty() {
            *slots = filled(forward.len(), 0)?;
        }
        held.clear();
        held.try_reserve(1 + entries().count())?;
        held.push(Lanes::UNREACHED);
        for (lane, &(source, supply)) in sources.iter().enumerate() {
            let supply = first_label(supply);
            for entry in forward.row(source.get()) {
                let slot = &mut slots[entry.rank as usize];
                if *slot == 0 {
                    *slot = held.len() as u32;
                    held.push(Lanes::UNREACHED);
                }
                held[*slot as usize].relax_lane(lane, supply, entry.efficiency, entry.most);
            }
        }
        simd.run(
            #[inline(always)]
            || {
                let (slots, held) = (&slots[..], &held[..]);
                for (at, target) in targets.nodes.iter().enumerate() {
                    let ahead = targets.nodes.get(at + AHEAD).unwrap_or(target);
                    let start = backward.offsets[ahead.place as usize] as usize;
                    (0..4).for_each(|line| prefetch(&backward.entries, start + 3 * line));
                    let mut label = Lanes::UNREACHED;
                    for entry in backward.row(target.place) {
                        let at_hub = &held[slots[entry.rank as usize] as usize];
                        label.relax(at_hub, entry.efficiency, entry.most);
                    }
                    visitor.visit(target.place, &label.0);
                }
            },
        );
        entries().for_each(|entry| slots[entry.rank as usize] = 0);
        Ok(())
    }

    pub(in crate::index) fn memory_bytes(&self) -> usize {
        self.rows.iter().map(Rows::memory_bytes).sum::<usize>() + size_of_val(&self.links[..])
    }
}
