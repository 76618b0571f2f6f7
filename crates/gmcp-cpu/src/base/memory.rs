//! Running out of memory is an error, not an abort.

use alloc::vec::Vec;

use super::error::SolveError;

/// Fails unless `bytes`, and a little more, can be allocated now.
pub(crate) fn room_for(bytes: usize) -> Result<(), SolveError> {
    let probe = reserved::<u8>(bytes.saturating_add(bytes / 16))?;
    // Otherwise the compiler may drop the allocation, and assume that it succeeded.
    core::hint::black_box(&probe);
    Ok(())
}

/// Calls `make`, which cannot report a failure, if there is room for the `bytes` that it takes.
pub(crate) fn allocate<T>(bytes: usize, make: impl FnOnce() -> T) -> Result<T, SolveError> {
    // Two threads must not both count on the same room.
    #[cfg(feature = "std")]
    let _turn = {
        static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
        TURN.lock()
    };
    room_for(bytes).map(|()| make())
}

/// An empty vector with room for `count` items.
pub(crate) fn reserved<T>(count: usize) -> Result<Vec<T>, SolveError> {
    let mut items = Vec::new();
    items.try_reserve_exact(count)?;
    Ok(items)
}

pub(crate) fn filled<T: Clone>(count: usize, item: T) -> Result<Vec<T>, SolveError> {
    let mut items = reserved(count)?;
    items.resize(count, item);
    Ok(items)
}

pub(crate) fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>, SolveError> {
    let mut copy = reserved(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

/// The content of `slot`, which `make` provides the first time.
pub(crate) fn lazily<T>(
    slot: &mut Option<T>,
    make: impl FnOnce() -> Result<T, SolveError>,
) -> Result<&mut T, SolveError> {
    match slot {
        Some(content) => Ok(content),
        None => Ok(slot.insert(make()?)),
    }
}
