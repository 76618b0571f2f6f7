//! Work on all cores with the `rayon` feature, and on one without. The results are the same.

use alloc::vec::Vec;

/// Below about this many arcs, threads cost more than they save.
#[cfg(feature = "rayon")]
const WORTH_THREADS: usize = 4096;

/// Maps `items`, in order. `size` is about the number of arcs that they stand for together.
pub(crate) fn map<T: Send, R: Send>(
    size: usize,
    items: Vec<T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    #[cfg(feature = "rayon")]
    if size >= WORTH_THREADS {
        use rayon::prelude::*;
        return items.into_par_iter().with_max_len(1).map(work).collect();
    }
    let _ = size;
    items.into_iter().map(work).collect()
}

/// Runs both closures, in parallel if that pays. `size` is as for [`map`].
pub(crate) fn join<A: Send, B: Send>(
    size: usize,
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "rayon")]
    if size >= WORTH_THREADS {
        return rayon::join(one, other);
    }
    let _ = size;
    (one(), other())
}
