//! Potentials for A*: upper bounds on the part of a route that a search has not reached yet.

use gmcp_graph::{Real, transfer};

use super::ties::{Merit, exceeds, just_below};

/// A path as a pair, which turns `x` into `min(most, efficiency·x)`, with its number of arcs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pair<F> {
    pub(crate) efficiency: F,
    pub(crate) most: F,
    pub(crate) hops: u32,
}

impl<F: Real> Pair<F> {
    /// The path of no arcs, through which no more than `most` passes.
    pub(crate) fn empty(most: F) -> Self {
        Self {
            efficiency: F::one(),
            most,
            hops: 0,
        }
    }

    /// An arc, unless it carries nothing. With a gain, its capacity limits what arrives.
    #[inline(always)]
    pub(crate) fn of_arc(capacity: F, factor: F) -> Option<Self> {
        let most = transfer(capacity, factor.lesser(F::one()), F::infinity());
        (most > F::zero()).then_some(Self {
            efficiency: factor,
            most,
            hops: 1,
        })
    }

    /// This path followed by `next`. What underflows is held at the floor, so a bound stays one.
    #[inline(always)]
    pub(crate) fn then(self, next: Self) -> Self {
        let most = (self.most * next.efficiency).lesser(next.most);
        Self {
            efficiency: (self.efficiency * next.efficiency).greater(F::FLOOR),
            most: most.greater(F::FLOOR),
            hops: self.hops + next.hops,
        }
    }

    /// Makes this a bound on `other` too: on its delivery, its efficiency and, if the two are
    /// equally efficient, its length.
    #[inline(always)]
    pub(crate) fn cover(&mut self, other: Self) {
        if exceeds(other.efficiency, self.efficiency) {
            self.hops = other.hops;
        } else if other.efficiency >= just_below(self.efficiency) {
            self.hops = self.hops.min(other.hops);
        }
        self.efficiency = self.efficiency.greater(other.efficiency);
        self.most = self.most.greater(other.most);
    }

    /// The merit of a whole route, whose `most` allows for the supply.
    #[inline(always)]
    pub(crate) fn merit(self) -> Merit<F> {
        Merit {
            delivered: self.most,
            efficiency: self.efficiency,
            hops: self.hops as usize,
        }
    }
}

/// Bounds the paths between each node and the goal of a search.
pub(crate) trait Potential<F> {
    /// Pairs such that one of them [covers](Pair::cover) any path between `node` and the goal.
    /// There is none if there is no path.
    fn pairs(&mut self, node: u32) -> &[Pair<F>];
}
