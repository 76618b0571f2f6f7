//! Work on all cores with the `rayon` feature, and on one without. The results are the same.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use super::memory::collected;

/// Below about this many arcs, threads cost more than they save.
#[cfg(feature = "rayon")]
const WORTH_THREADS: usize = 4096;

/// How many threads work is spread over. Rayon starts its own on first use, and panics if it cannot,
/// so it is left alone while memory has no room for them.
#[cfg(feature = "rayon")]
pub(crate) fn count() -> usize {
    use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

    static HAVE_STARTED: AtomicBool = AtomicBool::new(false);
    if !HAVE_STARTED.load(Relaxed) && rayon::current_thread_index().is_none() {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        if gmcp_graph::memory::threads_that_fit(cores) < cores {
            return 1;
        }
        HAVE_STARTED.store(true, Relaxed);
    }
    rayon::current_num_threads()
}

/// Maps `items`, in order. `size` is about the number of arcs that they stand for together.
pub(crate) fn map<T: Send, R: Send>(
    size: usize,
    items: Vec<T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Result<Vec<R>, TryReserveError> {
    #[cfg(feature = "rayon")]
    if size >= WORTH_THREADS {
        return spread(items.into_iter(), work);
    }
    let _ = size;
    collected(items.into_iter().map(work))
}

/// Maps `items` on all cores, in order. Each should be a good deal of work.
#[cfg(feature = "rayon")]
pub(crate) fn spread<T: Send, R: Send>(
    items: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Result<Vec<R>, TryReserveError> {
    use std::sync::{Mutex, PoisonError};

    // This is not generic, so that rayon's machinery is compiled once and not for every caller.
    fn for_each_below(count: usize, work: &(dyn Fn(usize) + Sync)) {
        use rayon::prelude::*;
        match self::count() {
            1 => (0..count).for_each(work),
            _ => (0..count).into_par_iter().with_max_len(1).for_each(work),
        }
    }

    let slots = collected(items.map(|item| Mutex::new((Some(item), None))))?;
    for_each_below(slots.len(), &|at| {
        let mut slot = slots[at].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&work);
    });
    let result = |slot: Mutex<(_, Option<R>)>| slot.into_inner().ok()?.1;
    collected(slots.into_iter().filter_map(result))
}

/// Runs both closures, in parallel if that pays. `size` is as for [`map`].
pub(crate) fn join<A: Send, B: Send>(
    size: usize,
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "rayon")]
    if size >= WORTH_THREADS && count() > 1 {
        return rayon::join(one, other);
    }
    let _ = size;
    (one(), other())
}
