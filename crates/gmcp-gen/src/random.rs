//! Random draws that are the same on every platform.
//!
//! They are written out because `rand` may change its sampling methods between releases, and they
//! use `libm` because the platforms' logarithms differ in the last bit.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

/// Each use of a seed has a stream of its own, so that changing one option leaves the rest alone.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Paths,
    Cycles,
    Pairs,
    Capacities,
    Factors,
}

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64, stream: Stream) -> Self {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        for _ in 0..stream as u8 {
            generator.jump();
        }
        Self(generator)
    }

    /// Uniform on `0..bound`, by Lemire's multiplication with rejection.
    #[inline]
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.0.next_u64()) * u128::from(bound);
            let fraction = product as u64;
            if fraction >= bound || fraction >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Uniform on [0, 1).
    #[inline]
    pub(crate) fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// The number of failures before a success, where `log_failure` is `ln(1 − probability)`.
    #[inline]
    pub(crate) fn gap(&mut self, log_failure: f64) -> u64 {
        (libm::log(1.0 - self.unit()) / log_failure) as u64
    }

    /// 64 independent bits, each set with `probability`.
    ///
    /// Each lane compares a random binary fraction with the probability, digit by digit. A digit
    /// decides half of the lanes, so a word takes about eight draws.
    #[inline]
    pub(crate) fn bits(&mut self, probability: f64) -> u64 {
        if probability >= 1.0 {
            return u64::MAX;
        }
        let mut digits = (probability * (1u128 << 64) as f64) as u64;
        let (mut below, mut undecided) = (0, u64::MAX);
        while digits != 0 && undecided != 0 {
            let differs = self.0.next_u64();
            if digits >> 63 == 1 {
                below |= undecided & differs;
            }
            undecided &= !differs;
            digits <<= 1;
        }
        below
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without rejection, half of these draws would be multiples of 3.
    #[test]
    fn a_huge_bound_is_not_biased() {
        let mut random = Random::new(1, Stream::Paths);
        let draws = (0..3000).map(|_| random.below(3 << 62));
        let multiples = draws.filter(|draw| draw.is_multiple_of(3)).count();
        assert!((870..1130).contains(&multiples), "{multiples}");
    }
}
