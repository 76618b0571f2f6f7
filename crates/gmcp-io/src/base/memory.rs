//! Makes a lack of memory an error. What grows with a file is reserved with `try_reserve`; this
//! covers the small allocations that cannot be, such as those that start a thread.

use std::collections::TryReserveError;
use std::hint::black_box;

/// Fails unless this many bytes could be had now. They are never touched, and at once given back.
pub(crate) fn check_room(bytes: usize) -> Result<(), TryReserveError> {
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(bytes)?;
    black_box(&room);
    Ok(())
}

/// Collects up to `count` items, and fails where `collect` would abort.
#[inline]
pub(crate) fn collected<T>(
    count: usize,
    items: impl Iterator<Item = T>,
) -> Result<Vec<T>, TryReserveError> {
    let mut all = Vec::new();
    all.try_reserve_exact(count)?;
    all.extend(items);
    Ok(all)
}
