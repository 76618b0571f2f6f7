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
        return spread(items.into_iter(), work);
    }
    let _ = size;
    items.into_iter().map(work).collect()
}

/// Maps `items` on all cores, in order. Each should be a good deal of work.
#[cfg(feature = "rayon")]
pub(crate) fn spread<T: Send, R: Send>(
    items: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    use std::sync::{Mutex, PoisonError};

    // This is not generic, so that rayon's machinery is compiled once and not for every caller.
    fn for_each_below(count: usize, work: &(dyn Fn(usize) + Sync)) {
        use rayon::prelude::*;
        (0..count).into_par_iter().with_max_len(1).for_each(work);
    }

    let slots = Vec::from_iter(items.map(|item| Mutex::new((Some(item), None))));
    for_each_below(slots.len(), &|at| {
        let mut slot = slots[at].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&work);
    });
    let result = |slot: Mutex<(_, Option<R>)>| slot.into_inner().ok()?.1;
    slots.into_iter().filter_map(result).collect()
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
