//! Where work runs. It never holds the interpreter's lock.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use gmcp::memory::threads_that_fit;
use gmcp::{CancelToken, Router};
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::error::{Result, SearchError};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// The child of a fork inherits rayon's global pool without its threads, and would wait for ever.
static IS_FORKED: AtomicBool = AtomicBool::new(false);

/// How many threads are at work, and so may hold a network's locks.
static AT_WORK: AtomicUsize = AtomicUsize::new(0);

/// Called in the child of a fork. Returns whether a thread that the child lacks was at work.
#[pyfunction]
pub(crate) fn note_fork() -> bool {
    IS_FORKED.store(true, Relaxed);
    AT_WORK.swap(0, SeqCst) > 0
}

fn counted<T>(work: impl FnOnce() -> T) -> T {
    AT_WORK.fetch_add(1, SeqCst);
    let result = work();
    AT_WORK.fetch_sub(1, SeqCst);
    result
}

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

static THREADS_STARTED: AtomicUsize = AtomicUsize::new(0);

/// How many calls have had a thread of their own. It lets tests see where a search ran.
#[pyfunction]
pub(crate) fn threads_started() -> usize {
    THREADS_STARTED.load(Relaxed)
}

/// A guess at whether the next search of a network will take long enough to deserve a thread of its
/// own. It goes by the time of the last search, and before the first by the size of the network.
#[derive(Clone)]
pub(crate) struct SearchTimer {
    is_slow: Arc<AtomicBool>,
}

impl SearchTimer {
    const SLOW: Duration = Duration::from_millis(10);
    const LARGE: usize = 1_000_000;

    /// `size` counts nodes and arcs.
    pub(crate) fn new(size: usize) -> Self {
        let is_slow = Arc::new(AtomicBool::new(size >= Self::LARGE));
        Self { is_slow }
    }

    /// Runs one search, so that Ctrl-C returns at once if it is likely to be long.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        may_be_long: bool,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let timed = move || {
            let start = Instant::now();
            work().map(|answer| (answer, start.elapsed()))
        };
        let (answer, time) = match may_be_long || self.is_slow.load(Relaxed) {
            true => interruptible(py, None, move |_| timed())?,
            false => on_this_thread(py, timed)?,
        };
        self.is_slow.store(time >= Self::SLOW, Relaxed);
        Ok(answer)
    }
}

/// Runs short work on this thread, since starting another takes longer than most searches.
pub(crate) fn on_this_thread<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    py.detach(|| {
        if IS_FORKED.load(Relaxed) {
            work_alone()?;
        }
        counted(work)
    })
}

/// Makes this thread the only one of a pool, for good.
fn work_alone() -> Result<()> {
    if rayon::current_thread_index().is_none() {
        let alone = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        std::mem::forget(alone.build().map_err(io::Error::other)?);
    }
    Ok(())
}

/// Lends `work` a clone of `router` that Ctrl-C cancels, as [`interruptible`] describes.
pub(crate) fn cancellable<T: Send + 'static>(
    py: Python<'_>,
    router: &Router,
    threads: Option<usize>,
    work: impl FnOnce(Router) -> Result<T> + Send + 'static,
) -> Result<T> {
    let router = router.clone();
    interruptible(py, threads, |token| {
        work(router.with_cancellation(token.clone()))
    })
}

/// Runs `work` on another thread, with a pool of `threads` if given, while this one handles
/// signals. Ctrl-C returns at once; the work ends when it next looks at its token. Where memory has
/// no room for threads, it runs on this one.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&CancelToken) -> Result<T> + Send + 'static,
) -> Result<T> {
    let wanted = 1 + threads.unwrap_or(*CORES);
    let room = threads_that_fit(wanted);
    if room == 0 {
        return on_this_thread(py, || {
            work_alone().and_then(|()| work(&CancelToken::default()))
        });
    }
    let (sender, receiver) = mpsc::channel();
    let token = CancelToken::default();
    let workers_token = token.clone();
    let run = move || {
        if threads.is_none() && room == wanted && !IS_FORKED.load(Relaxed) {
            return work(&workers_token);
        }
        let pool = gmcp::threads_that_fit(threads.unwrap_or_default());
        let pool = pool.build().map_err(io::Error::other)?;
        pool.install(|| work(&workers_token))
    };
    std::thread::Builder::new().spawn(move || drop(sender.send(counted(run))))?;
    THREADS_STARTED.fetch_add(1, Relaxed);
    py.detach(move || {
        loop {
            match receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(SearchError::new_err("the search ended unexpectedly").into());
                }
                Err(RecvTimeoutError::Timeout) => {
                    // There is nothing to check once the interpreter is shutting down.
                    let signals = Python::try_attach(|py| py.check_signals());
                    let signals = signals.unwrap_or(Ok(()));
                    signals.inspect_err(|_| token.cancel())?;
                }
            }
        }
    })
}
