//! The search on numbers with a 64-bit exponent.
//!
//! It is slower, and runs only to rank routes that `F` cannot: those that underflow, and those that
//! deliver infinity.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, ArcRef, GraphView, Query, Real};

use super::custom;
use crate::base::{SolveError, copied};

/// The arcs of the best route over the allowed arcs.
pub(crate) fn best_arcs<F: Real>(
    graph: GraphView<'_, F>,
    query: Query<F>,
    allows: impl Fn(ArcRef<F>) -> bool,
) -> Result<Option<Vec<ArcId>>, SolveError> {
    let cross = |arc: ArcRef<F>, held: Wide| {
        let (capacity, factor) = (arc.capacity().widen(), arc.factor().widen());
        let carries = capacity > 0.0 && factor > 0.0 && allows(arc);
        carries.then(|| held.min(Wide::new(capacity)).times(factor))
    };
    let supply = Wide::new(query.supply().widen());
    let path = custom::best_path(graph, query.source(), query.target(), supply, cross)?;
    Ok(path.map(|path| copied(path.arcs())).transpose()?)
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
