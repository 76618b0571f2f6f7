//! Batches and all pairs.

use gmcp_cpu::*;
use gmcp_oracle::{Rng, assert_close};

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}

#[test]
fn a_batch_is_in_order_and_the_same_on_any_number_of_threads() {
    let mut rng = Rng::new(1);
    let graph: Graph = rng.graph(200, 900, 2);
    // Too few to prepare for, and plenty.
    for count in [0, 1, 6, 3000] {
        let query = |_| Query::new(rng.below(200), rng.below(200)).with_supply(rng.supply());
        let queries: Vec<Query> = (0..count).map(query).collect();
        let batch =
            |threads| on_threads(threads, || solve_batch(&graph, &queries, |route| route)).unwrap();
        let routes = batch(1);
        assert!(routes.len() == count && routes == batch(2) && routes == batch(5));
        for (&query, route) in queries.iter().zip(routes) {
            let delivered = |route: Option<Route>| route.map_or(0.0, |route| route.delivered());
            assert_close(delivered(route), delivered(solve(&graph, query).unwrap()));
        }
    }
}

#[test]
fn a_batch_fails_with_its_first_bad_query() {
    let graph = Graph::from_capacities([(0, 1, 1.0)]).unwrap();
    let queries: Vec<Query> = (0..900)
        .map(|at| Query::new(0, if at < 400 { 1 } else { at }))
        .collect();
    let error = on_threads(3, || solve_batch(&graph, &queries, drop)).unwrap_err();
    assert!(error.to_string().starts_with("there is no node 400"));
}

#[test]
fn all_pairs_arrive_in_order_of_source() {
    let mut with_gains = GraphBuilder::new().with_gains(Gains::Allow);
    with_gains.add_arc(0, 1, 9.0, 2.0).unwrap();
    let with_gains = with_gains.build().unwrap();
    let delivered = |route: Option<Route>| route.map(|route| route.delivered());
    assert_eq!(
        solve_batch(&with_gains, &[Query::new(0, 1)], delivered),
        Ok(vec![Some(9.0)])
    );

    for graph in [
        Rng::new(1).graph(90, 300, 0),
        Rng::new(2).graph(30, 20_000, 1),
        with_gains,
    ] {
        let mut rows = vec![];
        let sink = |row| {
            rows.push(row);
            Ok::<(), SolveError>(())
        };
        on_threads(3, || {
            reach_all(&graph, 4.0, |reach| reach.delivered().to_vec(), sink)
        })
        .unwrap();
        assert_eq!(rows.len(), graph.node_count());
        for (source, row) in (0..).zip(rows) {
            assert_eq!(
                row,
                GainSolver::new(&graph)
                    .reach(source, 4.0)
                    .unwrap()
                    .delivered()
            );
        }
    }
}
