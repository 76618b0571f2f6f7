//! Finished sets, two for each join. Each thread fills a run of them, which then stays where it is.

use alloc::vec::Vec;
use core::ops::Range;

use super::pareto::{Effect, Member, corner};
use crate::rows::Rows;

/// The sets of consecutive joins, up and down in turn.
pub(super) struct Run<M> {
    first_join: u32,
    /// The members in all earlier runs, once it is in a [`Store`].
    pub(super) first_member: u32,
    pub(super) sets: Rows<M>,
    corners: Vec<Effect>,
}

impl<M: Member> Run<M> {
    pub(super) fn new(joins: Range<u32>) -> Self {
        let set_count = 2 * joins.len();
        Self {
            first_join: joins.start,
            first_member: 0,
            sets: Rows::with_capacity(set_count, set_count * 3 / 2),
            corners: Vec::with_capacity(set_count),
        }
    }

    /// `None` if memory runs out.
    #[inline(always)]
    pub(super) fn push(&mut self, set: &[M]) -> Option<()> {
        self.sets.entries.try_reserve(set.len()).ok()?;
        self.corners.push(corner(set));
        match set {
            // Most sets are so small, and a call to copy memory would cost more.
            &[only] => self.sets.push_row([only]),
            _ => self.sets.push_row(set.iter().copied()),
        }
        Some(())
    }

    /// A set, and the place of its first member in this run.
    #[inline(always)]
    pub(super) fn set(&self, join: u32, way: usize) -> (&[M], u32) {
        let row = 2 * (join - self.first_join) + way as u32;
        (self.sets.row(row), self.sets.offsets[row as usize])
    }

    /// By way, for each join from `first` on.
    #[inline(always)]
    pub(super) fn corners(&self, first: u32) -> &[[Effect; 2]] {
        &self.corners.as_chunks().0[(first - self.first_join) as usize..]
    }

    #[inline(always)]
    pub(super) fn is_after(&self, join: u32) -> bool {
        join < self.first_join
    }
}

/// Runs in order. A member is named by its place among all of theirs.
pub(super) struct Store<M> {
    pub(super) runs: Vec<Run<M>>,
    first_joins: Vec<u32>,
    pub(super) member_count: u32,
}

impl<M: Member> Store<M> {
    pub(super) const EMPTY: Self = Self {
        runs: Vec::new(),
        first_joins: Vec::new(),
        member_count: 0,
    };

    pub(super) fn push(&mut self, mut run: Run<M>) {
        run.first_member = self.member_count;
        self.member_count += run.sets.entries.len() as u32;
        self.first_joins.push(run.first_join);
        self.runs.push(run);
    }

    #[inline(always)]
    pub(super) fn run_of(&self, join: u32) -> &Run<M> {
        &self.runs[self.first_joins.partition_point(|&first| first <= join) - 1]
    }

    /// The run of `join`, where `next` is one that is still being filled.
    #[inline(always)]
    pub(super) fn run_or<'a>(&'a self, next: &'a Run<M>, join: u32) -> &'a Run<M> {
        if next.is_after(join) {
            self.run_of(join)
        } else {
            next
        }
    }
}
