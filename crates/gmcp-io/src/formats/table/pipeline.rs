//! Lets one thread parse a table while another turns its rows into arcs.

use std::sync::mpsc;
use std::{mem, panic, thread};

use gmcp_graph::memory::threads_that_fit;

use crate::ReadError;

/// How far the producer may run ahead.
const QUEUED_BATCHES: usize = 8;

/// Takes a full batch, and leaves an empty one in its place.
pub(super) type Sink<'a, B> = dyn FnMut(&mut B) -> Result<(), ReadError> + 'a;

/// Runs `produce` once. Its batches reach `consume` in order, so threads never change the result.
/// A second thread is used only where `is_large` and the system has one to give.
pub(super) fn run<B: Default + Send>(
    is_large: bool,
    mut produce: impl FnMut(&mut Sink<'_, B>) -> Result<(), ReadError>,
    mut consume: impl FnMut(&mut B) -> Result<(), ReadError> + Send,
) -> Result<(), ReadError> {
    if is_large
        && thread::available_parallelism().is_ok_and(|threads| threads.get() > 1)
        && threads_that_fit(1) == 1
        && let Some(result) = run_in_parallel(&mut produce, &mut consume)
    {
        return result;
    }
    produce(&mut consume)
}

/// `None`, with nothing produced, if no thread can be started.
fn run_in_parallel<B: Default + Send>(
    produce: impl FnOnce(&mut Sink<'_, B>) -> Result<(), ReadError>,
    mut consume: impl FnMut(&mut B) -> Result<(), ReadError> + Send,
) -> Option<Result<(), ReadError>> {
    let (send_full, full) = mpsc::sync_channel(QUEUED_BATCHES);
    let (send_emptied, emptied) = mpsc::sync_channel(QUEUED_BATCHES + 2);
    let consume_all = move || {
        for mut batch in full {
            consume(&mut batch)?;
            // Only to reuse its memory.
            let _ = send_emptied.try_send(batch);
        }
        Ok(())
    };
    thread::scope(|scope| {
        let consumer = thread::Builder::new()
            .spawn_scoped(scope, consume_all)
            .ok()?;
        let produced = produce(&mut move |batch| {
            let sent = send_full.send(mem::replace(batch, emptied.try_recv().unwrap_or_default()));
            // The consumer has left with an error, which takes the place of this one.
            sent.map_err(|_| ReadError::malformed("reading stopped"))
        });
        let consumed: Result<(), ReadError> = consumer
            .join()
            .unwrap_or_else(|cause| panic::resume_unwind(cause));
        Some(consumed.and(produced))
    })
}
