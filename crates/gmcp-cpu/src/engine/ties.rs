//! The one rule for ties.
//!
//! Two amounts tie if they differ by no more than the checker's tolerance. Of routes whose
//! deliveries tie, the better one sends less; of those that tie again, it has fewer arcs. An amount
//! *arrives* if the delivery is larger or ties with it.

use gmcp_graph::{Real, Route};

/// The share by which amounts that tie may differ.
pub(crate) fn tolerance<F: Real>() -> F {
    (F::nearest(16.0) * F::epsilon()).greater(F::nearest(1e-12))
}

/// The least amount that ties with `amount`. A delivery of this much counts as `amount` arriving.
pub(crate) fn just_below<F: Real>(amount: F) -> F {
    amount * (F::one() - tolerance())
}

/// The most that ties with `amount`.
pub(crate) fn just_above<F: Real>(amount: F) -> F {
    amount * (F::one() + tolerance())
}

/// Whether `one` is larger than `other`, and does not tie with it.
pub(crate) fn exceeds<F: Real>(one: F, other: F) -> bool {
    just_below(one) > other
}

/// What decides between two routes. At equal deliveries, the more efficient one sends less.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merit<F> {
    pub(crate) delivered: F,
    pub(crate) efficiency: F,
    pub(crate) hops: usize,
}

impl<F: Real> Merit<F> {
    pub(crate) fn of(route: &Route<F>) -> Self {
        Self {
            delivered: route.delivered(),
            efficiency: route.efficiency(),
            hops: route.hops().len(),
        }
    }

    /// Whether this is strictly better. Routes that underflow cannot be told apart.
    pub(crate) fn beats(self, other: Self) -> bool {
        let decide =
            |own, others| (exceeds(own, others) || exceeds(others, own)).then_some(own > others);
        decide(self.delivered, other.delivered)
            .or((self.delivered <= F::FLOOR).then_some(false))
            .or(decide(self.efficiency, other.efficiency))
            .unwrap_or(self.hops < other.hops)
    }
}
