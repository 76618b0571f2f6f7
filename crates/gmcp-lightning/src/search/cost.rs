//! What searches minimise, and their queue.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;
use core::ops::Add;

use crate::Error;

/// Millisatoshi, then hops, then blocks of time lock, as one number that orders and adds.
///
/// Two spare bits on top let a few costs be added without overflow. The blocks spill into the hops
/// only past 2³⁰, where that can change no more than the choice among ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost(u128);

impl Cost {
    const MSAT_SHIFT: u32 = 62;
    const HOP_SHIFT: u32 = 30;

    pub(super) const ZERO: Self = Self(0);
    /// Above the cost of every route.
    pub(super) const INFINITE: Self = Self::above(u64::MAX);

    pub(super) const fn of(msat: u64) -> Self {
        Self((msat as u128) << Self::MSAT_SHIFT)
    }

    /// The least cost of more than `msat`.
    pub(super) const fn above(msat: u64) -> Self {
        Self((msat as u128 + 1) << Self::MSAT_SHIFT)
    }

    pub(super) const fn of_hops(hops: u32, blocks: u32) -> Self {
        Self(((hops as u128) << Self::HOP_SHIFT) + blocks as u128)
    }

    /// The millisatoshi of a finite cost.
    pub(super) const fn msat(self) -> u64 {
        (self.0 >> Self::MSAT_SHIFT) as u64
    }

    pub(super) const fn with_msat(self, msat: u64) -> Self {
        Self(self.0 & ((1 << Self::MSAT_SHIFT) - 1) | Self::of(msat).0)
    }

    /// The most millisatoshi that can be added while staying below `limit`.
    pub(super) fn room_below(self, limit: Self) -> Option<u64> {
        Some(Self(limit.0.checked_sub(self.0 + 1)?).msat())
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// Nodes or labels, cheapest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue(BinaryHeap<Reverse<(Cost, u32)>>);

impl Queue {
    #[inline]
    pub(super) fn push(&mut self, cost: Cost, item: u32) -> Result<(), Error> {
        self.0.try_reserve(1)?;
        self.0.push(Reverse((cost, item)));
        Ok(())
    }

    pub(super) fn pop(&mut self) -> Option<(Cost, u32)> {
        self.0.pop().map(|entry| entry.0)
    }

    pub(super) fn peek(&self) -> Option<(Cost, u32)> {
        self.0.peek().map(|entry| entry.0)
    }

    pub(super) fn least(&self) -> Cost {
        self.peek().map_or(Cost::INFINITE, |(cost, _)| cost)
    }

    pub(super) fn retain(&mut self, stays: impl Fn(Cost, u32) -> bool) {
        self.0.retain(|&Reverse((cost, item))| stays(cost, item));
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}
