//! The 64-bit words in which the host and the kernels talk, whatever the number type.

use gmcp_cpu::Real;

pub(crate) const fn is_f64<F: Real>() -> bool {
    size_of::<F>() == size_of::<f64>()
}

/// The bits of `amount`.
pub(crate) fn from_amount<F: Real>(amount: F) -> u64 {
    if is_f64::<F>() {
        amount.widen().to_bits()
    } else {
        (amount.widen() as f32).to_bits().into()
    }
}

/// The amount with these bits.
pub(crate) fn to_amount<F: Real>(word: u64) -> F {
    F::nearest(if is_f64::<F>() {
        f64::from_bits(word)
    } else {
        f32::from_bits(word as u32).into()
    })
}
