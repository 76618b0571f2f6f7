use gmcp_graph::Real;

/// What a label must exceed to matter, given the best delivery known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<F> {
    /// An offer of no more than this cannot lead to a better delivery.
    pub(crate) to_record: F,
    /// A node with no more than this is not worth expanding: it has an arc still to cross.
    pub(crate) to_expand: F,
}

impl<F: Real> Bounds<F> {
    pub(crate) fn new(best: F, max_factor: F) -> Self {
        Self {
            to_record: best,
            to_expand: cutoff(best, max_factor),
        }
    }
}

/// An amount, about `best / max_factor`, that no arc can turn into more than `best`.
pub(crate) fn cutoff<F: Real>(best: F, max_factor: F) -> F {
    if best.is_zero() {
        return best;
    }
    let quotient = best / max_factor;
    if quotient * max_factor > best {
        quotient.next_down()
    } else {
        quotient
    }
}
