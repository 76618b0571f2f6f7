//! What sweeps from many sources share: the labels of several searches side by side, so that one
//! vector instruction serves them all, and the lists of nodes that they visit.

use alloc::vec::Vec;

use gmcp_graph::Real;

use crate::search::source_label;

/// The label of a node that nothing reaches. Unlike 0, it cannot be mistaken for an underflow.
const UNREACHED: f64 = f64::NEG_INFINITY;

/// What one node holds in each of `N` searches.
///
/// Every loop here has a fixed length and no branch, so the compiler vectorises it for whichever
/// instruction set it is inlined under. All of them give the same bits.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes<const N: usize>(pub(crate) [f64; N]);

impl<const N: usize> Lanes<N> {
    pub(crate) const UNREACHED: Self = Self([UNREACHED; N]);

    /// Takes what a path with this `efficiency` and `most` brings of `offered`, where that is more.
    #[inline(always)]
    pub(super) fn relax(&mut self, offered: &Self, efficiency: f64, most: f64) {
        for lane in 0..N {
            self.relax_lane(lane, offered.0[lane], efficiency, most);
        }
    }

    #[inline(always)]
    pub(super) fn relax_lane(&mut self, lane: usize, offered: f64, efficiency: f64, most: f64) {
        self.0[lane] = (efficiency * offered).lesser(most).greater(self.0[lane]);
    }
}

/// The label of a source with this supply.
pub(super) fn first_label(supply: f64) -> f64 {
    match supply > 0.0 {
        true => source_label(supply),
        false => UNREACHED,
    }
}

/// A label as an answer: 0 if nothing arrives, and the floor if the amount underflows.
#[inline(always)]
pub(crate) fn delivery(label: f64) -> f64 {
    let least = if label < 0.0 { 0.0 } else { f64::FLOOR };
    label.greater(least)
}

/// A node's place in the order of a sweep, and a number below 2³² that the caller chooses. It
/// sorts by place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Placed(u64);

impl Placed {
    pub(crate) fn new(place: u32, item: usize) -> Self {
        Self(u64::from(place) << 32 | item as u64)
    }

    #[inline(always)]
    pub(crate) fn place(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub(crate) fn item(self) -> usize {
        self.0 as u32 as usize
    }
}

/// What a sweep shows each selected node's labels, in order of place.
pub(crate) trait Visitor {
    fn visit(&mut self, place: u32, labels: &[f64]);
}

/// The nodes that a sweep visits, in order of place: in a hierarchy, some and all their ancestors.
#[derive(Default)]
pub(crate) struct Selection {
    pub(super) nodes: Vec<Selected>,
    /// One more than the largest depth.
    pub(super) height: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Selected {
    pub(super) place: u32,
    pub(super) depth: u32,
}
