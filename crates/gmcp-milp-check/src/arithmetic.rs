//! The model's arithmetic and every tolerance.
//!
//! It is written from the paper and calls none of `gmcp_graph`'s, so that a mistake there cannot
//! vouch for itself. All tolerances are relative, so they mean the same at any scale.

use gmcp_graph::Real;

/// A product in which 0·∞ is 0, and positive numbers never give less than [`Real::FLOOR`].
#[inline]
pub(crate) fn times<F: Real>(a: F, b: F) -> F {
    if a.is_zero() || b.is_zero() {
        F::zero()
    } else if a > F::zero() && b > F::zero() && a * b < F::FLOOR {
        F::FLOOR
    } else {
        a * b
    }
}

/// The most that may enter an arc. By the paper's Remark 1, what arrives must fit as well.
pub(crate) fn most_entering<F: Real>(capacity: F, factor: F) -> F {
    if factor > F::one() {
        times(capacity, factor.recip())
    } else {
        capacity
    }
}

/// The most that arrives over an arc whose tail holds `available`.
#[inline]
pub(crate) fn most_arriving<F: Real>(capacity: F, factor: F, available: F) -> F {
    let when_full = times(capacity, factor.lesser(F::one()));
    times(available, factor).lesser(when_full)
}

/// The least that arrives when `flow` enters an arc. It is below the plain product only for an
/// infinite flow, which stands for any amount that is too large for `F`.
pub(crate) fn least_arriving<F: Real>(factor: F, flow: F) -> F {
    times(factor, F::max_value().lesser(flow))
}

/// How far apart two amounts may be, as a share of the larger.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance<F>(pub(crate) F);

impl<F: Real> Tolerance<F> {
    /// For a constraint on flows. In `f64` it admits flows that were printed with 14 digits.
    pub(crate) fn of_flows() -> Self {
        Self(epsilons::<F>(16).greater(F::nearest(1e-12)))
    }

    /// For the condition on one arc's labels. With gains, a search has to ignore the improvement
    /// that rounding alone gives a cycle whose product is 1.
    pub(crate) fn of_labels(has_gains: bool) -> Self {
        if has_gains {
            Self(epsilons::<F>(8192).greater(F::nearest(1e-10)))
        } else {
            Self(epsilons(16))
        }
    }

    /// For an amount that was rounded at each of `hops` arcs, perhaps in another order.
    pub(crate) fn of_route(hops: usize) -> Self {
        // Without the cap, millions of hops in `f32` would make any two amounts count as equal.
        let rounding = epsilons::<F>(hops.saturating_mul(4)).lesser(F::nearest(0.01));
        Self(Self::of_flows().0 + rounding)
    }

    /// For a route against the checker's own search. With gains, a solver ignores a detour whose
    /// gain is only rounding, so the checker must allow for one.
    pub(crate) fn of_search(hops: usize, has_gains: bool) -> Self {
        let passed_over = if has_gains {
            Self::of_flows().0
        } else {
            F::zero()
        };
        Self(Self::of_route(hops).0 + passed_over)
    }

    /// For "no less can be sent": wide enough that sending this much less changes the delivery by
    /// more than rounding.
    pub(crate) fn of_least_sent(hops: usize) -> Self {
        Self((F::nearest(2.0) * Self::of_route(hops).0).greater(F::nearest(1e-9)))
    }

    /// The least that counts as `amount`, which is not negative.
    #[inline]
    pub(crate) fn least(self, amount: F) -> F {
        amount * (F::one() - self.0)
    }

    /// Whether `amount` is at most `limit`. Positive amounts up to [`Real::FLOOR`] count as equal,
    /// since they have lost their precision, but none counts as 0. NaN is never within a limit.
    pub(crate) fn at_most(self, amount: F, limit: F) -> bool {
        let underflows = limit > F::zero() && amount <= F::FLOOR;
        amount <= limit || underflows || self.least(amount) <= limit
    }

    pub(crate) fn between(self, low: F, amount: F, high: F) -> bool {
        self.at_most(low, amount) && self.at_most(amount, high)
    }

    pub(crate) fn equal(self, a: F, b: F) -> bool {
        self.between(b, a, b)
    }
}

fn epsilons<F: Real>(count: usize) -> F {
    F::nearest(count as f64) * F::epsilon()
}
