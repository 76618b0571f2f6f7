use gmcp_graph::{Real, Row};

/// Arcs tested at once: one bit each in a mask.
const BLOCK: usize = 32;

/// The vector instructions that sift a node's arcs.
///
/// They only discard arcs that the scalar code would discard too, so every choice gives the same
/// bits. The default is the best that the processor has; without the `std` feature, portable code.
#[derive(Clone, Copy, Debug)]
pub struct Simd {
    #[cfg(feature = "std")]
    arch: pulp::Arch,
}

impl Simd {
    /// No instructions beyond those that the program was compiled for.
    pub const PORTABLE: Self = Self {
        #[cfg(feature = "std")]
        arch: pulp::Arch::Scalar,
    };

    /// Calls `visit` with the position of each arc whose capacity and factor pass `test`, in order.
    #[inline(always)]
    pub(crate) fn sift<F: Real>(
        self,
        row: Row<'_, F>,
        test: impl Fn(F, F) -> bool,
        visit: impl FnMut(usize),
    ) {
        #[cfg(feature = "std")]
        self.arch.dispatch(
            #[inline(always)]
            || sift_blocks(row, test, visit),
        );
        #[cfg(not(feature = "std"))]
        sift_blocks(row, test, visit);
    }

    /// Whether a row is long enough to gain from [`sift`](Self::sift).
    #[inline(always)]
    pub(crate) fn pays_for<F>(row: Row<'_, F>) -> bool {
        row.len() >= BLOCK
    }
}

impl Simd {
    /// Every choice that this processor can run, best first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(feature = "std")]
        let vector = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::x86::V4::try_new().map(pulp::Arch::V4),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::x86::V3::try_new().map(pulp::Arch::V3),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(pulp::Arch::Neon),
            Some(pulp::Arch::Scalar),
        ];
        #[cfg(feature = "std")]
        return vector.into_iter().flatten().map(|arch| Self { arch });
        #[cfg(not(feature = "std"))]
        core::iter::once(Self::PORTABLE)
    }

    /// `"AVX-512"`, `"AVX2"`, `"NEON"` or `"portable"`.
    pub fn name(self) -> &'static str {
        #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
        match self.arch {
            pulp::Arch::V4(_) => return "AVX-512",
            pulp::Arch::V3(_) => return "AVX2",
            _ => {}
        }
        #[cfg(all(feature = "std", target_arch = "aarch64"))]
        if let pulp::Arch::Neon(_) = self.arch {
            return "NEON";
        }
        "portable"
    }
}

impl Default for Simd {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }
}

/// The mask loop has a fixed length and no branch, so the compiler vectorises it for whichever
/// instruction set it is inlined under.
#[inline(always)]
fn sift_blocks<F: Real>(
    row: Row<'_, F>,
    test: impl Fn(F, F) -> bool,
    mut visit: impl FnMut(usize),
) {
    let (capacities, last_capacities) = row.capacities().as_chunks::<BLOCK>();
    let (factors, last_factors) = row.factors().as_chunks::<BLOCK>();
    let mut start = 0;
    let mut visit_block = |mut mask: u32| {
        while mask != 0 {
            visit(start + mask.trailing_zeros() as usize);
            mask &= mask - 1;
        }
        start += BLOCK;
    };
    for (capacities, factors) in capacities.iter().zip(factors) {
        visit_block(mask(capacities, factors, &test));
    }
    visit_block(mask(last_capacities, last_factors, &test));
}

#[inline(always)]
fn mask<F: Real>(capacities: &[F], factors: &[F], test: &impl Fn(F, F) -> bool) -> u32 {
    let mut mask = 0;
    for (lane, (&capacity, &factor)) in capacities.iter().zip(factors).enumerate() {
        mask |= u32::from(test(capacity, factor)) << lane;
    }
    mask
}
