//! Solves the canal example with no std, no allocator and no Rust runtime.
//!
//! This check runs on the host, where the C library stands in for a board's start-up code. The
//! program to copy for a real board is `examples/cortex-m`.

#![no_std]
#![no_main]

use core::ffi::c_int;
use core::hint::black_box;

use gmcp_cpu::embedded::{self, Slot};
use gmcp_cpu::{ArcId, Csr, GraphView, Query, SolveError};

// The nodes are dam, river, pipe, canal, lock and farm.
const NODES: usize = 6;
static OFFSETS: [u32; NODES + 1] = [0, 3, 4, 5, 7, 8, 8];
static HEADS: [u32; 8] = [1, 2, 3, 5, 5, 4, 2, 5];
static CAPACITIES: [f32; 8] = [100.0, 20.0, 80.0, 100.0, 20.0, 60.0, 30.0, 70.0];
static FACTORS: [f32; 8] = [0.6, 0.99, 0.95, 0.7, 0.99, 0.9, 0.9, 0.9];

fn answers_are_right() -> Result<bool, SolveError> {
    // `black_box` keeps the compiler from solving it, so that the code size is honest.
    let csr = black_box(Csr::new(&OFFSETS[..], &HEADS, &CAPACITIES[..], &FACTORS));
    let graph = GraphView::from_csr(csr)?;
    let query = black_box(Query::new(0, 5));
    let mut scratch = [Slot::EMPTY; NODES];

    let too_small = embedded::solve(graph, query, black_box(&mut scratch[1..]));
    let is_refused = matches!(too_small, Err(SolveError::ScratchTooSmall { .. }));
    let is_best = embedded::solve(graph, query, black_box(&mut scratch))?.is_some_and(|path| {
        (path.delivered() - 48.6).abs() < 1e-4 && path.arcs().eq([2, 5, 7].map(ArcId::new))
    });
    Ok(is_refused && is_best)
}

// SAFETY: `no_main` leaves this the only `main`, and it has the signature that C calls.
#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    c_int::from(!matches!(answers_are_right(), Ok(true)))
}

// SAFETY: this is how the C standard declares `abort`, which may be called at any time.
#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}
