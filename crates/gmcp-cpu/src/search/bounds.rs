use gmcp_graph::Real;

/// What a label must exceed to matter, given the best delivery known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<F> {
    /// An offer of no more than this cannot lead to a better delivery.
    pub(crate) to_record: F,
    /// A node with no more than this is not worth expanding: its next arc leaves too little.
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

#[cfg(test)]
mod tests {
    use super::cutoff;

    #[test]
    fn the_cutoff_is_safe_and_nearly_the_quotient() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let (best, max_factor) = (10.0 * rng.f64(), rng.f64());
            let cutoff = cutoff(best, max_factor);
            assert!(cutoff * max_factor <= best && cutoff.next_up() >= best / max_factor);
        }
        assert_eq!(cutoff(f64::MAX, 0.5), f64::MAX);
    }
}
