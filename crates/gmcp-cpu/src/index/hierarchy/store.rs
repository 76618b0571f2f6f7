//! Finished Pareto sets, two for each edge. Each thread fills a block of them, which is never
//! copied.

use alloc::vec::Vec;
use core::ops::Range;

use super::pareto::{Member, Weight, ideal};
use crate::base::{Rows, reserve, reserved};

/// The sets of consecutive edges, up and down in turn.
pub(super) struct Block<M> {
    first_edge: u32,
    /// The number of members in all earlier blocks, once this one is in a [`Store`].
    pub(super) first_member: u32,
    pub(super) sets: Rows<M>,
    ideals: Vec<Weight>,
}

impl<M: Member> Block<M> {
    pub(super) fn new(edges: Range<u32>) -> Option<Self> {
        let set_count = 2 * edges.len();
        Some(Self {
            first_edge: edges.start,
            first_member: 0,
            sets: Rows::with_capacity(set_count, set_count * 3 / 2)?,
            ideals: reserved(set_count).ok()?,
        })
    }

    /// `None` if memory runs out.
    #[inline(always)]
    pub(super) fn push(&mut self, set: &[M]) -> Option<()> {
        reserve(&mut self.sets.entries, set.len()).ok()?;
        self.ideals.push(ideal(set));
        match set {
            // Most sets are so small, and a call to copy memory would cost more.
            &[only] => self.sets.push_row([only]),
            _ => self.sets.push_row(set.iter().copied()),
        }
        Some(())
    }

    /// A set, and the place of its first member in this block.
    #[inline(always)]
    pub(super) fn set(&self, edge: u32, direction: usize) -> (&[M], u32) {
        let row = 2 * (edge - self.first_edge) + direction as u32;
        (self.sets.row(row), self.sets.offsets[row as usize])
    }

    /// The ideal points of the sets, by direction, for each edge from `first` on.
    #[inline(always)]
    pub(super) fn ideals(&self, first: u32) -> &[[Weight; 2]] {
        &self.ideals.as_chunks().0[(first - self.first_edge) as usize..]
    }

    #[inline(always)]
    pub(super) fn is_after(&self, edge: u32) -> bool {
        edge < self.first_edge
    }
}

/// Blocks in order. A member's id is its place among the members of them all.
pub(super) struct Store<M> {
    pub(super) blocks: Vec<Block<M>>,
    first_edges: Vec<u32>,
    pub(super) member_count: u32,
}

impl<M: Member> Store<M> {
    pub(super) const EMPTY: Self = Self {
        blocks: Vec::new(),
        first_edges: Vec::new(),
        member_count: 0,
    };

    pub(super) fn push(&mut self, mut block: Block<M>) {
        block.first_member = self.member_count;
        self.member_count += block.sets.entries.len() as u32;
        self.first_edges.push(block.first_edge);
        self.blocks.push(block);
    }

    #[inline(always)]
    pub(super) fn block_of(&self, edge: u32) -> &Block<M> {
        &self.blocks[self.first_edges.partition_point(|&first| first <= edge) - 1]
    }

    /// The block of `edge`, which may be `next`, the one that is still being filled.
    #[inline(always)]
    pub(super) fn block_or<'a>(&'a self, next: &'a Block<M>, edge: u32) -> &'a Block<M> {
        if next.is_after(edge) {
            self.block_of(edge)
        } else {
            next
        }
    }
}
