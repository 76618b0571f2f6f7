use std::fmt;

use crate::random::Random;

/// How capacities or factors are drawn. Generating a network checks the bounds.
///
/// ```
/// use gmcp_gen::Distribution;
///
/// assert_eq!("whole:1..10".parse(), Ok(Distribution::Whole(1, 10)));
/// assert_eq!("inf".parse(), Ok(Distribution::Constant(f64::INFINITY)));
/// assert_eq!(Distribution::Uniform(0.1, 0.99).to_string(), "uniform:0.1..0.99");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Distribution {
    /// Whole numbers from the first to the second inclusive, all equally likely: `whole:1..10`.
    Whole(u64, u64),
    /// Real numbers, uniform between the first and the second: `uniform:0.1..0.99`.
    Uniform(f64, f64),
    /// One value, which for capacities may be infinite: `0.5`, `inf`.
    Constant(f64),
}

impl Distribution {
    /// The default for capacities: whole numbers from 1 to 10.
    pub const DEFAULT_CAPACITIES: Self = Self::Whole(1, 10);

    /// The default for factors: uniform from 0.1 to 0.99.
    pub const DEFAULT_FACTORS: Self = Self::Uniform(0.1, 0.99);

    pub(crate) fn bounds(self) -> (f64, f64) {
        match self {
            Self::Whole(low, high) => (low as f64, high as f64),
            Self::Uniform(low, high) => (low, high),
            Self::Constant(value) => (value, value),
        }
    }

    /// Why nothing can be drawn from this distribution, if so.
    pub(crate) fn flaw(self) -> Option<&'static str> {
        let (low, high) = self.bounds();
        match self {
            _ if low.is_nan() || high.is_nan() || low < 0.0 => Some("values are 0 or more"),
            Self::Whole(low, high) if low.max(high) > 1 << 53 => Some("whole numbers end at 2^53"),
            _ if low > high => Some("the lower bound comes first"),
            Self::Uniform(..) if high.is_infinite() => Some("a range has finite bounds"),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn sample(self, random: &mut Random) -> f64 {
        match self {
            Self::Whole(low, high) => (low + random.below(high - low + 1)) as f64,
            Self::Uniform(low, high) => (low + (high - low) * random.unit()).min(high),
            Self::Constant(value) => value,
        }
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(low, high) => write!(f, "whole:{low}..{high}"),
            Self::Uniform(low, high) => write!(f, "uniform:{low:?}..{high:?}"),
            Self::Constant(value) => write!(f, "{value:?}"),
        }
    }
}
