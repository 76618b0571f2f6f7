//! Measures the stack, which the start-up code has painted.

unsafe extern "C" {
    // The linker script's names for the stack's lowest address, and the one above its highest.
    static _stack_end: u32;
    static _stack_start: u32;
}

/// The most bytes of stack that have been in use since the reset.
pub fn peak() -> usize {
    let (mut word, top) = (&raw const _stack_end, &raw const _stack_start);
    // SAFETY: these are aligned words of RAM, and the loop ends below the frames that are in use.
    while unsafe { word.read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE {
        word = word.wrapping_add(1);
    }
    top.addr() - word.addr()
}
