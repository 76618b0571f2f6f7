use gmcp_graph::{Real, Row};

use crate::base::prefetch;

/// Arcs tested at once: one bit each in a mask.
const BLOCK: usize = 32;
/// How many arcs ahead to prefetch: the processor's own prefetcher stops at every page.
const AHEAD: usize = 256;
/// Arcs tested before any is visited.
const BATCH: usize = 2048;

/// The vector instructions that filter a node's arcs.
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
    pub(crate) fn filter_row<F: Real>(
        self,
        row: Row<'_, F>,
        test: impl Fn(F, F) -> bool,
        visit: impl FnMut(usize),
    ) {
        #[cfg(feature = "std")]
        self.arch.dispatch(
            #[inline(always)]
            || filter_in_batches(row, test, visit),
        );
        #[cfg(not(feature = "std"))]
        filter_in_batches(row, test, visit);
    }

    /// Runs `work`. What is inlined into it is compiled for these instructions.
    #[cfg(feature = "rayon")]
    #[inline(always)]
    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        self.arch.dispatch(work)
    }

    /// Whether a row is long enough to gain from [`filter_row`](Self::filter_row). If not, it fits one mask.
    #[inline(always)]
    pub(crate) fn pays_for<F>(row: Row<'_, F>) -> bool {
        row.len() >= BLOCK
    }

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

/// Works a batch at a time, in three loops: one that streams the values without a branch, one that
/// lists the arcs that passed, and one that visits them. A visit usually misses the cache, and in a
/// loop of their own those misses overlap.
#[inline(always)]
fn filter_in_batches<F: Real>(
    row: Row<'_, F>,
    test: impl Fn(F, F) -> bool,
    mut visit: impl FnMut(usize),
) {
    let mut passed = [0_u16; BATCH];
    let batches = row
        .capacities()
        .chunks(BATCH)
        .zip(row.factors().chunks(BATCH));
    for (batch, (capacities, factors)) in batches.enumerate() {
        let (capacities, last_capacities) = capacities.as_chunks::<BLOCK>();
        let (factors, last_factors) = factors.as_chunks::<BLOCK>();
        let mut masks = [0; BATCH / BLOCK + 1];
        for (mask, (capacities, factors)) in masks.iter_mut().zip(capacities.iter().zip(factors)) {
            for line in (0..BLOCK).step_by(64 / size_of::<F>()) {
                prefetch(capacities, AHEAD + line);
                prefetch(factors, AHEAD + line);
            }
            *mask = mask_of(capacities, factors, &test);
        }
        masks[capacities.len()] = mask_of(last_capacities, last_factors, &test);

        let mut count = 0;
        for (block, mut mask) in masks[..=capacities.len()].iter().copied().enumerate() {
            while mask != 0 {
                passed[count] = (block * BLOCK) as u16 + mask.trailing_zeros() as u16;
                prefetch(row.heads(), batch * BATCH + usize::from(passed[count]));
                count += 1;
                mask &= mask - 1;
            }
        }
        for &position in &passed[..count] {
            visit(batch * BATCH + usize::from(position));
        }
    }
}

/// On a whole block this has a fixed length and no branch, so the compiler vectorises it for
/// whichever instruction set it is inlined under.
#[inline(always)]
fn mask_of<F: Real>(capacities: &[F], factors: &[F], test: &impl Fn(F, F) -> bool) -> u32 {
    let mut mask = 0;
    for (lane, (&capacity, &factor)) in capacities.iter().zip(factors).enumerate() {
        mask |= u32::from(test(capacity, factor)) << lane;
    }
    mask
}
