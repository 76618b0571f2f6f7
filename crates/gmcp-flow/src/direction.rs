use std::ops::{Index, IndexMut};

use crate::cost::Cost;

/// Which way a search runs: along the residual arcs, or against them.
///
/// It indexes any pair: the two trees, a node's outgoing and incoming arcs, or an arc's tail and head.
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

    /// Negates a potential for the backward search, so that both searches can use the same code.
    pub(crate) fn orient(self, potential: Cost) -> Cost {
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
