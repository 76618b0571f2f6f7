//! Routes on a Cortex-M4F, with the network in flash and no allocator.
//!
//! `cargo run --release` runs it on QEMU. For a board, edit `memory.x` and the runner in
//! `.cargo/config.toml`. For your own network, replace `network.rs`:
//!
//! ```sh
//! gmcp convert network.csv -o src/network.rs --output-format rust-f32
//! ```

#![no_std]
#![no_main]

mod network;
mod stack;

use cortex_m_rt::{ExceptionFrame, entry, exception};
use gmcp_cpu::embedded::{self, Path, Slot};
use gmcp_cpu::{Csr, GraphView, NodeId, Query, SolveError};
use network::{CAPACITIES, FACTORS, HEADS, NODES, OFFSETS};
use semihosting::{println, process};

#[entry]
fn main() -> ! {
    // `entry` makes this a `&'static mut`.
    static mut SCRATCH: [Slot<f32>; NODES] = [Slot::EMPTY; NODES];

    let outcome = print_deliveries(SCRATCH);
    println!("peak stack: {} bytes", stack::peak());
    process::exit(outcome.is_err().into())
}

/// Without this a fault would loop for ever.
#[exception]
unsafe fn HardFault(_: &ExceptionFrame) -> ! {
    process::abort()
}

fn print_deliveries(scratch: &mut [Slot<f32>]) -> Result<(), SolveError> {
    let graph = GraphView::from_csr(Csr::new(&OFFSETS, &HEADS, &CAPACITIES, &FACTORS))?;
    for source in (0..NODES as u32).step_by(10) {
        let query = Query::new(source, NODES as u32 - 1 - source);
        let path = embedded::solve(graph, query, scratch)?;
        let delivered = path.map_or(0.0, |path| path.delivered());
        if let Some(path) = path {
            assert!(follow(graph, query, path)? == (query.target(), delivered));
        }
        // Printing a float would take more code than the solver.
        let millionths = (delivered * 1e6) as u32;
        println!("{source} to {}: {millionths}e-6", query.target().get());
    }
    Ok(())
}

/// Where the supply ends up along `path`, and how much of it.
fn follow(
    graph: GraphView<'_, f32>,
    query: Query<f32>,
    path: Path<'_, f32>,
) -> Result<(NodeId, f32), SolveError> {
    let (mut node, mut flow) = (query.source(), query.supply());
    for arc in path.arcs() {
        let arc = graph.arc(arc)?;
        assert!(arc.tail() == node);
        (node, flow) = (arc.head(), arc.transfer(flow));
    }
    Ok((node, flow))
}
