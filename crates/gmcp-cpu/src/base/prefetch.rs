/// Asks the processor to start loading `values[index]`, which need not exist.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T], index: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    #[allow(
        unsafe_code,
        reason = "stable Rust has prefetching only as an SSE intrinsic"
    )]
    // SAFETY: SSE is enabled, and a prefetch is a hint that never faults, whatever the address.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(values.as_ptr().wrapping_add(index).cast());
    }
    let _ = (values, index);
}
