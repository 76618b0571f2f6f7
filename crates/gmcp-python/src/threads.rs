//! Where work runs. It never holds the interpreter's lock.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::error::{Result, SearchError};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// The child of a fork inherits rayon's global pool without its threads, and would wait for ever.
static IS_FORKED: AtomicBool = AtomicBool::new(false);

#[pyfunction]
pub(crate) fn note_fork() {
    IS_FORKED.store(true, Relaxed);
}

/// Says that nobody waits for the result any more.
#[derive(Clone, Default)]
pub(crate) struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Nobody sees the error, so any kind will do.
    pub(crate) fn check(&self) -> gmcp::Result<()> {
        match self.0.load(Relaxed) {
            true => Err(gmcp::Error::HopLimitOnFlow),
            false => Ok(()),
        }
    }
}

/// Whether searches of a network take so long that a thread of their own costs next to nothing.
#[derive(Clone)]
pub(crate) struct Pace {
    is_slow: Arc<AtomicBool>,
}

impl Pace {
    /// It goes by the last search, and at first by the nodes and arcs.
    const SLOW: Duration = Duration::from_millis(10);
    const LARGE: usize = 1_000_000;

    pub(crate) fn of(size: usize) -> Self {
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
            false => brief(py, timed)?,
        };
        self.is_slow.store(time >= Self::SLOW, Relaxed);
        Ok(answer)
    }
}

/// Runs one search on this thread, since starting another takes longer than most searches.
pub(crate) fn brief<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    py.detach(|| {
        if IS_FORKED.load(Relaxed) && rayon::current_thread_index().is_none() {
            let alone = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
            // The thread belongs to this pool from now on.
            std::mem::forget(alone.build().map_err(io::Error::other)?);
        }
        work()
    })
}

/// Runs `work` on another thread, with a pool of `threads` if given, while this one handles
/// signals. Ctrl-C returns at once; the work ends when it next looks at its [`Stop`].
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Stop) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, receiver) = mpsc::channel();
    let stop = Stop::default();
    let seen = stop.clone();
    let run = move || {
        if threads.is_none() && !IS_FORKED.load(Relaxed) {
            return work(&seen);
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or_default());
        let pool = pool.build().map_err(io::Error::other)?;
        pool.install(|| work(&seen))
    };
    std::thread::Builder::new().spawn(move || drop(sender.send(run())))?;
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
                    signals.inspect_err(|_| stop.0.store(true, Relaxed))?;
                }
            }
        }
    })
}
