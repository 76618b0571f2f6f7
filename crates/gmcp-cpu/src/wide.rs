//! The search on numbers with a 64-bit exponent.
//!
//! It is slower, and runs only to rank routes that `F` cannot: those that underflow, and those that
//! deliver infinity.

use alloc::{collections::BinaryHeap, vec, vec::Vec};

use gmcp_graph::{ArcId, ArcRef, GraphView, NodeId, Query, Real};

/// The arcs of the best route to a target that the allowed arcs reach.
pub(crate) fn best_arcs<F: Real>(
    graph: GraphView<'_, F>,
    query: Query<F>,
    allows: impl Fn(ArcRef<F>) -> bool,
) -> Vec<ArcId> {
    let mut labels: Vec<Option<Wide>> = vec![None; graph.node_count()];
    let mut parents: Vec<Option<(NodeId, ArcId)>> = vec![None; graph.node_count()];
    let supply = Wide::new(query.supply().widen());
    labels[query.source().index()] = Some(supply);
    let mut queue = BinaryHeap::from([(supply, query.source())]);
    while let Some((amount, node)) = queue.pop().filter(|&(_, node)| node != query.target()) {
        if labels[node.index()] != Some(amount) {
            continue;
        }
        for arc in graph.arcs_from(node) {
            let (capacity, factor, head) = (arc.capacity(), arc.factor(), arc.head());
            if capacity.is_zero() || factor.is_zero() || !allows(arc) {
                continue;
            }
            let offer = amount
                .min(Wide::new(capacity.widen()))
                .times(factor.widen());
            if Some(offer) > labels[head.index()] {
                labels[head.index()] = Some(offer);
                parents[head.index()] = Some((node, arc.id()));
                queue.push((offer, head));
            }
        }
    }
    let last = parents[query.target().index()];
    let backward = core::iter::successors(last, |(tail, _)| parents[tail.index()]);
    let mut arcs: Vec<ArcId> = backward.map(|(_, arc)| arc).collect();
    arcs.reverse();
    arcs
}

/// The positive number `1.fraction · 2^exponent`. The order of the fields is the order of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Wide {
    exponent: i64,
    fraction: u64,
}

impl Wide {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const INFINITY: Self = Self {
        exponent: i64::MAX,
        fraction: 0,
    };

    fn new(positive: f64) -> Self {
        if positive.is_infinite() {
            return Self::INFINITY;
        }
        if positive.is_subnormal() {
            return Self::new(positive / f64::EPSILON).shifted(-i64::from(Self::FRACTION_BITS));
        }
        let bits = positive.to_bits();
        Self {
            exponent: (bits >> Self::FRACTION_BITS) as i64 - 1023,
            fraction: bits & ((1 << Self::FRACTION_BITS) - 1),
        }
    }

    fn times(self, factor: f64) -> Self {
        if self == Self::INFINITY {
            return self;
        }
        let factor = Self::new(factor);
        Self::new(self.mantissa() * factor.mantissa()).shifted(self.exponent + factor.exponent)
    }

    fn mantissa(self) -> f64 {
        f64::from_bits(1.0_f64.to_bits() | self.fraction)
    }

    fn shifted(mut self, places: i64) -> Self {
        self.exponent += places;
        self
    }
}
