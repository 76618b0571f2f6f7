//! A module that needs no imports: its host adds arcs, and asks what can be delivered.
//!
//! ```sh
//! cargo build --release --target wasm32-unknown-unknown
//! node solve.mjs target/wasm32-unknown-unknown/release/wasm_router.wasm ../canal.csv dam farm
//! ```

use std::cell::RefCell;

use gmcp_cpu::{Graph, Query, SolveError, solve};

thread_local! {
    static ARCS: RefCell<Vec<(u32, u32, f64, f64)>> = const { RefCell::new(Vec::new()) };
}

// SAFETY: nothing else in the module has this name.
#[unsafe(no_mangle)]
extern "C" fn add_arc(from: u32, to: u32, capacity: f64, factor: f64) {
    ARCS.with_borrow_mut(|arcs| arcs.push((from, to, capacity, factor)));
}

/// The most that one path delivers, or NaN if the arcs or the nodes are invalid.
// SAFETY: nothing else in the module has this name.
#[unsafe(no_mangle)]
extern "C" fn delivered(source: u32, target: u32) -> f64 {
    best_delivery(Query::new(source, target)).unwrap_or(f64::NAN)
}

fn best_delivery(query: Query) -> Result<f64, SolveError> {
    let graph = ARCS.with_borrow(|arcs| Graph::from_arcs(arcs.iter().copied()))?;
    Ok(solve(&graph, query)?.map_or(0.0, |route| route.delivered()))
}
