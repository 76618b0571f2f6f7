//! Times the proof of one answer on a row of Table 1: `checker_speed ROW`.

use std::error::Error;
use std::time::Instant;

use gmcp_cpu::{Graph, Query, Solver};
use gmcp_gen::Table1Row;
use gmcp_milp_check::verify;

fn main() -> Result<(), Box<dyn Error>> {
    let number = std::env::args().nth(1).ok_or("give a row of Table 1")?;
    let graph: Graph = Table1Row::new(number.parse()?)?.network().generate(1)?;
    let query = Query::new(0, graph.node_count() as u32 - 1);
    let mut solver = Solver::new(&graph);
    let route = solver.solve(query)?;
    let labels = solver.certificate().ok_or("there is no certificate")?;

    let start = Instant::now();
    let verdict = verify(&graph, query, route.as_ref(), &labels)?;
    let seconds = start.elapsed().as_secs_f64();
    println!("{verdict:?}: {} arcs in {seconds:.3} s", graph.arc_count());
    Ok(())
}
