use gmcp_graph::Real;

/// In `f64`, the penalties of so many arcs add up to less than the tolerance. Among longer routes
/// they can outweigh a real loss, so a search that answers by them needs a guard.
pub(crate) const HOPS_WITHIN_TOLERANCE: u32 = 32;

/// The share that a search counts as lost on every arc, so that one number ranks routes by
/// efficiency and then by length. It outweighs rounding, even of factors with 15 digits, and is far
/// below the tolerance. It never enters an answer.
#[inline(always)]
pub(crate) fn arc_penalty<F: Real>() -> F {
    (F::nearest(16.0) * F::epsilon()).greater(F::nearest(128.0 * f64::EPSILON))
}

/// `value` less the [penalty](arc_penalty) of so many arcs.
#[inline(always)]
pub(crate) fn penalised<F: Real>(value: F, hops: u32) -> F {
    let penalty = F::nearest(f64::from(hops)) * arc_penalty();
    value * (F::one() - penalty.lesser(F::nearest(0.5)))
}
