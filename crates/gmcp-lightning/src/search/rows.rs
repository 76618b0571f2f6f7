//! The arcs of each node: the graph's own, shared by all payments, and those of one payment.

use alloc::vec::Vec;

use hashbrown::HashMap;

use crate::arc::Arc;
use crate::{Error, memory};

/// Every node's leaving arcs, or every node's entering arcs.
pub(super) struct Rows<'a> {
    shared: &'a [Vec<Arc>],
    /// Copies of the shared rows that have lost arcs.
    filtered: HashMap<u32, Vec<Arc>>,
    /// Kept apart, so that adding an arc to a hub does not copy its row. Ordered by node.
    added: Vec<Arc>,
    /// Where the arcs of each node start and end in `added`.
    spans: HashMap<u32, [usize; 2]>,
}

/// One node's shared and added arcs, each in the order of [`Arc::rank`].
#[derive(Clone, Copy)]
pub(super) struct Row<'a>([&'a [Arc]; 2]);

/// A neighbour, and the place in its row of the arc that joins the two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) node: u32,
    pub(super) place: u32,
}

impl Link {
    pub(super) const NONE: Self = Self { node: 0, place: 0 };
}

impl<'a> Rows<'a> {
    pub(super) fn new(shared: &'a [Vec<Arc>]) -> Self {
        Self {
            shared,
            filtered: HashMap::new(),
            added: Vec::new(),
            spans: HashMap::new(),
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, node: u32) -> Row<'_> {
        let shared = self.filtered.get(&node);
        let shared = shared.or_else(|| self.shared.get(node as usize));
        let added = match self.spans.get(&node) {
            Some(&[start, end]) => &self.added[start..end],
            None => &[],
        };
        Row([shared.map_or(&[], Vec::as_slice), added])
    }

    #[inline]
    pub(super) fn arc(&self, link: Link) -> &Arc {
        let (Row([shared, added]), place) = (self.of(link.node), link.place as usize);
        (shared.get(place)).unwrap_or_else(|| &added[place - shared.len()])
    }

    /// The most that any arc of `node` carries.
    pub(super) fn widest(&self, node: u32) -> u64 {
        let maxima = self.of(node).iter().map(|arc| arc.maximum);
        maxima.max().unwrap_or(0)
    }

    /// Leaves `node` only those of its shared arcs that `stay`.
    pub(super) fn filter(&mut self, node: u32, stays: impl Fn(&Arc) -> bool) -> Result<(), Error> {
        if !self.filtered.contains_key(&node) {
            let row = memory::collect(self.of(node).0[0].iter().copied().filter(stays))?;
            memory::insert(&mut self.filtered, node, row)?;
        }
        Ok(())
    }

    /// Puts each of `arcs` in the row of its `end`.
    pub(super) fn set_added(&mut self, arcs: &[Arc], end: fn(&Arc) -> u32) -> Result<(), Error> {
        let keys = arcs.iter().map(|arc| (end(arc), arc.rank()));
        let mut order = memory::collect(keys.zip(0_usize..))?;
        order.sort_unstable();
        self.added = memory::collect(order.iter().map(|&(_, index)| arcs[index]))?;
        let reserved = self.spans.try_reserve(arcs.len());
        reserved.map_err(|_| Error::OutOfMemory)?;
        for (place, arc) in self.added.iter().enumerate() {
            self.spans.entry(end(arc)).or_insert([place; 2])[1] += 1;
        }
        Ok(())
    }
}

impl<'a> Row<'a> {
    pub(super) fn len(self) -> usize {
        self.0[0].len() + self.0[1].len()
    }

    pub(super) fn iter(self) -> impl Iterator<Item = &'a Arc> {
        self.0[0].iter().chain(self.0[1])
    }

    /// Visits, with their places, the arcs that are wide enough for `amount` and whose fee on it
    /// is at most `room`. Returns the work done.
    #[inline]
    pub(super) fn scan(
        self,
        amount: u64,
        room: u64,
        mut visit: impl FnMut(u32, &'a Arc) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let most = amount.saturating_add(room);
        let (mut start, mut work) = (0, 1);
        for part in self.0 {
            let mut place = 0;
            while let Some(arc) = part.get(place)
                && u64::from(arc.fee.base) <= room
            {
                work += 1;
                if arc.fee.added_to(amount).unwrap_or(u64::MAX) <= most {
                    if arc.maximum >= amount {
                        visit((start + place) as u32, arc)?;
                    }
                    place += 1;
                } else {
                    // The other arcs with this base fee have higher rates still.
                    place += count_with_base(&part[place..], arc.fee.base);
                }
            }
            start = part.len();
        }
        Ok(work)
    }
}

/// How many arcs at the start have this base fee. Most such runs are short, so it gallops.
#[inline]
fn count_with_base(arcs: &[Arc], base: u32) -> usize {
    let (mut known, mut end) = (1, 2);
    while arcs.get(end - 1).is_some_and(|arc| arc.fee.base == base) {
        (known, end) = (end, end * 8);
    }
    known + arcs[known..arcs.len().min(end - 1)].partition_point(|arc| arc.fee.base == base)
}
