//! Finds the corridor that brings a city most power, and what an outage costs:
//! `cargo run --example power_line`.

use gmcp_cpu::{GraphBuilder, Query, SolveError, Solver};

const NAMES: [&str; 4] = ["wind farm", "coast", "hills", "city"];

fn main() -> Result<(), SolveError> {
    let mut grid = GraphBuilder::new();
    // Each line runs both ways: its ends, its rating in MW, and its length in km.
    for (one, other, rating, length) in [
        (0, 1, 900.0, 80.0),
        (1, 3, 600.0, 220.0),
        (0, 2, 500.0, 150.0),
        (2, 3, 700.0, 60.0),
    ] {
        grid.add_edge(one, other, rating, 0.9998_f64.powf(length))?;
    }
    let grid = grid.build()?;
    let mut solver = Solver::new(&grid);
    for situation in ["As built", "After one outage", "After two"] {
        let Some(route) = solver.solve(Query::new(0, 3))? else {
            println!("{situation}: the city is cut off");
            break;
        };
        println!(
            "{situation}: {:.1} MW arrive of {:.1} MW",
            route.delivered(),
            route.sent()
        );
        for line in route.saturated().map(|hop| hop.arc()) {
            let (from, to) = (NAMES[line.tail().index()], NAMES[line.head().index()]);
            println!("  the bottleneck, which now fails, is {from} → {to}");
            solver.avoid_arc(line.id())?;
        }
    }
    Ok(())
}
