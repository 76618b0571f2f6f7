//! The allocator of the command and of Python. See [`gmcp::memory`] for the whole mechanism.

#![expect(unsafe_code, reason = "an allocator hands out raw memory")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::{self, NonNull};

use gmcp::memory::{SMALL, note_shortage};
use linked_list_allocator::LockedHeap;

const RESERVE_BYTES: usize = 8 * SMALL;

/// Until it is used, this takes address space but no memory.
static mut RESERVE: [u8; RESERVE_BYTES] = [0; RESERVE_BYTES];

/// The free parts of `RESERVE`. Its lock spins, since a mutex may allocate.
static HEAP: LockedHeap = LockedHeap::empty();

/// The system's allocator, with a reserve for the small allocations that it refuses.
#[derive(Debug)]
pub struct WithReserve;

#[inline]
fn is_in_reserve(block: *mut u8) -> bool {
    block.addr().wrapping_sub((&raw const RESERVE).addr()) < RESERVE_BYTES
}

/// A zeroed block from the reserve, or null.
#[cold]
fn draw(layout: Layout) -> *mut u8 {
    if layout.size() > SMALL {
        return ptr::null_mut();
    }
    note_shortage();
    let mut heap = HEAP.lock();
    if heap.size() == 0 {
        // SAFETY: this happens once, under the lock, and nothing else uses `RESERVE`.
        unsafe { heap.init((&raw mut RESERVE).cast(), RESERVE_BYTES) };
    }
    let Ok(block) = heap.allocate_first_fit(layout) else {
        return ptr::null_mut();
    };
    // SAFETY: the block is new, and has this size.
    unsafe { block.write_bytes(0, layout.size()) };
    block.as_ptr()
}

#[inline]
fn or_drawn(block: *mut u8, layout: Layout) -> *mut u8 {
    if block.is_null() { draw(layout) } else { block }
}

// SAFETY: a block comes from `System` or from `HEAP`, and its address says which gets it back.
unsafe impl GlobalAlloc for WithReserve {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that `System` asks for.
        or_drawn(unsafe { System.alloc(layout) }, layout)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        or_drawn(unsafe { System.alloc_zeroed(layout) }, layout)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block is live and has this layout, and it returns to where it came from.
        unsafe {
            match is_in_reserve(block) {
                true => HEAP
                    .lock()
                    .deallocate(NonNull::new_unchecked(block), layout),
                false => System.dealloc(block, layout),
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block is live and has this layout, and the caller promises that `size` makes
        // a valid one. A failure leaves the block as it was.
        unsafe {
            if !is_in_reserve(block) {
                let resized = System.realloc(block, layout, size);
                if !resized.is_null() {
                    return resized;
                }
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
