//! Running out of memory is an error. This is the one mechanism for that, for gmcp's own crates.
//!
//! A buffer that grows with the input comes from the functions here, which fail where those of
//! `Vec` would abort. Everything else is [`SMALL`]. If the system refuses a small allocation, the
//! allocator of the command and of Python serves it from a reserve and calls [`note_shortage`].
//! From then on every function here fails, so the work ends before the reserve does.

use alloc::alloc::{Layout, alloc_zeroed};
use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::hint::black_box;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::Real;

type Result<T> = core::result::Result<T, TryReserveError>;

/// The most bytes that code may allocate at once in a way that cannot fail.
pub const SMALL: usize = 1 << 19;

static IS_SHORT: AtomicBool = AtomicBool::new(false);

static GUARDS_THREADS: AtomicBool = AtomicBool::new(false);

/// Turns on [`threads_that_fit`], for a program whose allocator has a reserve. Any other aborts on
/// small allocations anyway, and may count the trial as memory that is used.
pub fn guard_threads() {
    GUARDS_THREADS.store(true, Relaxed);
}

/// Says that the system has refused a small allocation.
pub fn note_shortage() {
    IS_SHORT.store(true, Relaxed);
}

/// Fails during a shortage. Call it in a loop that piles up small allocations; it costs one load.
#[inline]
pub fn check() -> Result<()> {
    /// A shortage ends when memory is freed, as by work that gave up.
    #[cold]
    fn look_again() -> Result<()> {
        untouched(SMALL + 1).map(|_| IS_SHORT.store(false, Relaxed))
    }
    match IS_SHORT.load(Relaxed) {
        true => look_again(),
        false => Ok(()),
    }
}

fn untouched(bytes: usize) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes)?;
    // Otherwise the compiler may drop the allocation, and assume that it succeeded.
    Ok(black_box(block))
}

/// Calls `make`, in which another crate allocates these `bytes` and cannot report a failure.
pub fn foreign<T>(bytes: usize, make: impl FnOnce() -> T) -> Result<T> {
    if bytes > SMALL {
        untouched(bytes)?;
    }
    check().map(|()| make())
}

/// How many of `wanted` new threads there is room for. The C library allocates for a thread by
/// itself, and aborts if that fails. All fit unless the address space is limited.
pub fn threads_that_fit(wanted: usize) -> usize {
    // A stack and a heap under glibc, which maps twice the heap's size to align it.
    const THREAD_BYTES: usize = (2 + 64) << 20;
    const SPARE: usize = 2;
    if !GUARDS_THREADS.load(Relaxed) {
        return wanted;
    }
    let claims = collected((0..wanted + SPARE).map_while(|_| untouched(THREAD_BYTES).ok()));
    claims.map_or(0, |claims| claims.len().saturating_sub(SPARE))
}

/// `Vec::with_capacity(count)`.
pub fn reserved<T>(count: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count)?;
    check().map(|()| items)
}

/// `vec![item; count]`.
pub fn filled<T: Clone>(count: usize, item: T) -> Result<Vec<T>> {
    let mut items = reserved(count)?;
    items.resize(count, item);
    Ok(items)
}

/// A number whose zero has no bit set.
pub trait Number: Copy + sealed::Zero {}
impl<T: Copy + sealed::Zero> Number for T {}

mod sealed {
    pub trait Zero {
        fn zero() -> Self;
    }
}

impl sealed::Zero for u32 {
    fn zero() -> Self {
        0
    }
}

impl<F: Real> sealed::Zero for F {
    fn zero() -> Self {
        num_traits::Zero::zero()
    }
}

/// `vec![0; count]`, whose pages cost nothing until they are used.
#[expect(unsafe_code, reason = "the allocator has no safe way to fail at this")]
pub fn zeroed<T: Number>(count: usize) -> Result<Vec<T>> {
    if let Some(layout) = Layout::array::<T>(count).ok().filter(|it| it.size() > 0) {
        // SAFETY: the size is not 0.
        let block = unsafe { alloc_zeroed(layout) };
        if !block.is_null() {
            // SAFETY: the block has the layout of `count` items. Each is a `u32`, an `f32` or an
            // `f64`, since `Real` is sealed, and so is valid with no bit set.
            let items = unsafe { Vec::from_raw_parts(block.cast(), count, count) };
            return check().map(|()| items);
        }
    }
    filled(count, T::zero())
}

/// `items.to_vec()`.
pub fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = reserved(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

/// `Vec::from_iter(source)`.
#[inline]
pub fn collected<T>(source: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let source = source.into_iter();
    let mut items = reserved(source.size_hint().0)?;
    extend(&mut items, source)?;
    Ok(items)
}

/// `items.extend(source)`.
#[inline]
pub fn extend<T>(items: &mut Vec<T>, source: impl IntoIterator<Item = T>) -> Result<()> {
    let mut source = source.into_iter();
    match source.size_hint() {
        (least, Some(most)) if least == most && !core::mem::needs_drop::<T>() => {
            reserve(items, most)?;
            items.extend(source);
            Ok(())
        }
        _ => source.try_for_each(|item| push(items, item)),
    }
}

/// `items.push(item)`.
#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    // Such an item may own small allocations.
    if core::mem::needs_drop::<T>() {
        check()?;
    }
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

/// `items.reserve(more)`.
#[inline(always)]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
        items.try_reserve(more)?;
        check()
    }
    match items.capacity() - items.len() < more {
        true => grow(items, more),
        false => Ok(()),
    }
}
