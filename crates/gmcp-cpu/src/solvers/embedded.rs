//! Algorithm 2 with no allocation: over borrowed arrays, in scratch space that you provide.
//!
//! The scratch space is one [`Slot`] per node: 16 bytes in `f32` and 24 in `f64`.
//!
//! ```
//! use gmcp_cpu::embedded::{self, Slot};
//! use gmcp_cpu::{ArcId, Csr, GraphView, Query};
//!
//! static OFFSETS: [u32; 4] = [0, 2, 3, 3];
//! static HEADS: [u32; 3] = [1, 2, 2];
//! static CAPACITIES: [f32; 3] = [10.0, 2.0, 4.0];
//! static FACTORS: [f32; 3] = [0.5, 1.0, 0.75];
//!
//! let graph = GraphView::from_csr(Csr::new(&OFFSETS, &HEADS, &CAPACITIES, &FACTORS))?;
//! let mut scratch = [Slot::EMPTY; 3];
//! let path = embedded::solve(graph, Query::new(0, 2), &mut scratch)?.unwrap();
//! assert_eq!(path.delivered(), 3.0);
//! assert!(path.arcs().eq([ArcId::new(0), ArcId::new(2)]));
//! # Ok::<(), gmcp_cpu::SolveError>(())
//! ```

use gmcp_graph::{ArcId, GraphView, Query, Real};

use crate::base::{SolveError, refuse_gains};
use crate::search::{Dijkstra, Frontier, Unrestricted, source_label};

/// The path that delivers most, or `None` if nothing can be delivered, in O(n + m log n).
///
/// `scratch` needs at least one slot per node, and may hold anything. The stack use is constant.
pub fn solve<'s, 'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    query: Query<F>,
    scratch: &'s mut [Slot<F>],
) -> Result<Option<Path<'s, F>>, SolveError> {
    let graph = graph.into();
    refuse_gains(graph, "Algorithm 2")?;
    query.check(graph)?;
    let (needed, found) = (graph.node_count(), scratch.len());
    let too_small = SolveError::ScratchTooSmall { needed, found };
    let slots = scratch.get_mut(..needed).ok_or(too_small)?;
    slots.fill(Slot::EMPTY);

    let mut frontier = SlotFrontier { slots, queued: 0 };
    let mut search = Dijkstra::new(graph, &mut frontier, &Unrestricted, Some(query.target()));
    search.seed(query.source(), source_label(query.supply()));
    while search.step().is_some() {}

    let slots = frontier.slots;
    let mut node = query.target();
    let delivered = slots[node.index()].label;
    if delivered.is_zero() {
        return Ok(None);
    }
    // The queue is finished with, so its cells now list the arcs, last first.
    let mut length = 0;
    while node != query.source() {
        let arc = slots[node.index()].parent;
        slots[length].cell = arc;
        length += 1;
        node = graph.arc(ArcId::new(arc))?.tail();
    }
    let backward = &slots[..length];
    Ok(Some(Path {
        backward,
        delivered,
    }))
}

/// The scratch space for one node.
#[derive(Clone, Copy, Debug)]
pub struct Slot<F = f64> {
    label: F,
    parent: u32,
    /// One more than this node's place in the heap, or 0 if it has none.
    place: u32,
    /// The node that the heap has at this slot's index.
    cell: u32,
}

impl<F: Real> Slot<F> {
    /// A slot to fill an array with. It is all zero bits, so a `static` array costs no flash.
    pub const EMPTY: Self = Self {
        label: F::ZERO,
        parent: 0,
        place: 0,
        cell: 0,
    };
}

/// The answer of [`solve`], which lives in the scratch space.
#[derive(Clone, Copy, Debug)]
pub struct Path<'s, F = f64> {
    backward: &'s [Slot<F>],
    delivered: F,
}

impl<'s, F: Real> Path<'s, F> {
    /// What arrives at the target.
    pub fn delivered(&self) -> F {
        self.delivered
    }

    /// Whether the delivery is too small for `F`. It is then reported as [`Real::FLOOR`], and the
    /// path is one of those that underflow, not necessarily the best of them.
    pub fn underflows(&self) -> bool {
        self.delivered == F::FLOOR
    }

    /// The arcs, from source to target.
    pub fn arcs(&self) -> impl DoubleEndedIterator<Item = ArcId> + ExactSizeIterator + use<'s, F> {
        let slots = self.backward.iter().rev();
        slots.map(|slot| ArcId::new(slot.cell))
    }
}

/// Labels and a binary heap, interleaved in the slots.
struct SlotFrontier<'s, F> {
    slots: &'s mut [Slot<F>],
    queued: usize,
}

impl<F: Real> SlotFrontier<'_, F> {
    fn key_at(&self, place: usize) -> F {
        self.label(self.slots[place].cell)
    }

    fn put(&mut self, node: u32, place: usize) {
        self.slots[place].cell = node;
        self.slots[node as usize].place = place as u32 + 1;
    }

    fn sift_up(&mut self, node: u32, mut hole: usize) {
        while hole > 0 && self.key_at((hole - 1) / 2) < self.label(node) {
            self.put(self.slots[(hole - 1) / 2].cell, hole);
            hole = (hole - 1) / 2;
        }
        self.put(node, hole);
    }
}

impl<F: Real> Frontier<F> for SlotFrontier<'_, F> {
    const MAY_USE_SIMD: bool = false;

    fn label(&self, node: u32) -> F {
        self.slots[node as usize].label
    }

    fn record(&mut self, node: u32, label: F, parent: u32) {
        let slot = &mut self.slots[node as usize];
        (slot.label, slot.parent) = (label, parent);
        // Labels are the heap's keys, so a queued node moves as soon as its label does.
        if let Some(place) = slot.place.checked_sub(1) {
            self.sift_up(node, place as usize);
        }
    }

    fn enqueue(&mut self, node: u32, _: F) {
        if self.slots[node as usize].place == 0 {
            self.queued += 1;
            self.sift_up(node, self.queued - 1);
        }
    }

    fn pop(&mut self) -> Option<(u32, F)> {
        self.queued = self.queued.checked_sub(1)?;
        let (top, last) = (self.slots[0].cell, self.slots[self.queued].cell);
        let mut hole = 0;
        while 2 * hole + 1 < self.queued {
            let left = 2 * hole + 1;
            let right_wins = left + 1 < self.queued && self.key_at(left + 1) > self.key_at(left);
            let child = left + usize::from(right_wins);
            self.put(self.slots[child].cell, hole);
            hole = child;
        }
        self.sift_up(last, hole);
        self.slots[top as usize].place = 0;
        Some((top, self.label(top)))
    }
}
