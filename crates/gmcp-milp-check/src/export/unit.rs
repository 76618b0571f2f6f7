//! The unit that a model's amounts are written in. It matters since solvers' tolerances are absolute.

use std::io;
use std::ops::RangeInclusive;

/// Solvers cope with a model whose largest amount is in this range.
const SAFE_AMOUNTS: RangeInclusive<f64> = 1e-2..=1e7;

/// A unit that brings the `largest` amount to between 100 and 100,000, unless it is safe as it is.
pub(super) fn suggest(largest: f64) -> Option<f64> {
    let thousands = ((largest.log10() - 2.0) / 3.0).floor() as i32;
    let unit = format!("1e{}", thousands.clamp(-102, 102) * 3).parse().ok();
    unit.filter(|_| largest > 0.0 && !SAFE_AMOUNTS.contains(&largest))
}

/// Fails unless `unit` is positive and finite, and the `largest` amount can be divided by it without
/// overflow or underflow.
pub(super) fn check(unit: f64, largest: f64) -> io::Result<()> {
    let fits = unit == 1.0 || largest == 0.0 || (largest / unit).is_normal();
    if unit > 0.0 && unit.is_finite() && fits {
        return Ok(());
    }
    let problem = format!("the model's amounts cannot be put in units of {unit:e}");
    Err(io::Error::new(io::ErrorKind::InvalidInput, problem))
}
