use std::ops::{Index, IndexMut};

use crate::length::Length;

/// Which way a search runs: with the steps, or from their ends to their starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }

    pub(crate) fn own_and_other<T>(self, [forward, backward]: &mut [T; 2]) -> [&mut T; 2] {
        match self {
            Self::Forward => [forward, backward],
            Self::Backward => [backward, forward],
        }
    }

    /// Potentials rise along the flow; a backward search sees them negated.
    pub(crate) fn orient(self, potential: Length) -> Length {
        match self {
            Self::Forward => potential,
            Self::Backward => -potential,
        }
    }
}

impl<T> Index<Direction> for [T; 2] {
    type Output = T;

    fn index(&self, direction: Direction) -> &T {
        &self[direction as usize]
    }
}

impl<T> IndexMut<Direction> for [T; 2] {
    fn index_mut(&mut self, direction: Direction) -> &mut T {
        &mut self[direction as usize]
    }
}
