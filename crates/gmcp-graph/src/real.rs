use core::fmt::{Debug, Display, LowerExp};

use num_traits::float::FloatCore;

mod sealed {
    pub trait Sealed {}
}

/// The number type of a network: `f32` or `f64`.
pub trait Real:
    FloatCore + Debug + Display + LowerExp + Default + Send + Sync + 'static + sealed::Sealed
{
    /// `"f32"` or `"f64"`.
    const NAME: &'static str;

    /// Zero, for constants.
    const ZERO: Self;

    /// The smallest normal value. A positive amount that would fall below it is held here, so that
    /// underflow never looks like "nothing arrives".
    const FLOOR: Self;

    /// The same value as an `f64`.
    fn widen(self) -> f64;

    /// The nearest value of this type.
    fn nearest(value: f64) -> Self;

    /// The least value greater than this one.
    fn next_up(self) -> Self;

    /// The greatest value less than this one.
    fn next_down(self) -> Self;

    /// The smaller of two values that are not NaN. Unlike `min`, it is one instruction.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// The larger of two values that are not NaN. Unlike `max`, it is one instruction.
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

macro_rules! impl_real {
    ($float:ident) => {
        impl sealed::Sealed for $float {}

        impl Real for $float {
            const NAME: &'static str = stringify!($float);
            const ZERO: Self = 0.0;
            const FLOOR: Self = $float::MIN_POSITIVE;

            #[inline]
            fn widen(self) -> f64 {
                self.into()
            }

            #[inline]
            fn nearest(value: f64) -> Self {
                value as $float
            }

            #[inline]
            fn next_up(self) -> Self {
                $float::next_up(self)
            }

            #[inline]
            fn next_down(self) -> Self {
                $float::next_down(self)
            }
        }
    };
}

impl_real!(f32);
impl_real!(f64);
