//! Routes a payment: `cargo run --example payment`.
//!
//! A channel's balance is its capacity, and a proportional fee of f makes its factor 1/(1 + f).

use gmcp_cpu::{Graph, Query, Route, SolveError, Solver};

const NAMES: [&str; 4] = ["wallet", "cheap hub", "big hub", "shop"];

fn main() -> Result<(), SolveError> {
    let channel =
        |from, to, balance, fee_ppm: f64| (from, to, balance, 1.0 / (1.0 + fee_ppm / 1e6));
    let graph = Graph::from_arcs([
        channel(0, 1, 200_000.0, 0.0),
        channel(1, 3, 50_000.0, 100.0),
        channel(0, 2, 900_000.0, 0.0),
        channel(2, 3, 2_000_000.0, 2_500.0),
    ])?;
    let mut solver = Solver::new(&graph);
    let query = Query::new(0, 3);
    show("Pay 20,000 sat", solver.deliver(query, 20_000.0)?);
    show("Pay 300,000 sat", solver.deliver(query, 300_000.0)?);
    show("Pay 5,000,000 sat", solver.deliver(query, 5e6)?);
    show(
        "Empty a wallet of 80,000 sat",
        solver.solve(query.with_supply(80_000.0))?,
    );
    Ok(())
}

fn show(wish: &str, route: Option<Route>) {
    let Some(route) = route else {
        return println!("{wish}: no single route can");
    };
    let path: Vec<&str> = route.nodes().map(|node| NAMES[node.index()]).collect();
    let (sent, delivered) = (route.sent(), route.delivered());
    println!(
        "{wish}: send {sent:.0} by {}; {delivered:.0} arrives",
        path.join(" → ")
    );
}
