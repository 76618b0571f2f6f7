//! Numbers at the ends of their range, and graphs at the ends of theirs.

use gmcp_cpu::{GraphBuilder, GraphError, SolveError};
use gmcp_oracle::Rng;

use super::*;

fn extreme_values<F: Real>(device: &Device) {
    let (tiny, subnormal) = (F::zero().next_up(), F::FLOOR * F::nearest(0.3));
    let small = [-F::zero(), tiny, subnormal, F::FLOOR, F::FLOOR.next_up()];
    let factors = [&small[..], &[1e-20, 0.3, 1.0, 1.0].map(F::nearest)].concat();
    let large = [F::nearest(1e30), F::max_value(), F::infinity()];
    let amounts = [&factors[..], &large, &large, &large].concat();
    let mut rng = Rng::new(5);
    for (nodes, arcs) in [(5, 12), (40, 100), (3, 100), (30, 1_000)].repeat(25) {
        // Without the largest factors, the best routes must cross the smallest.
        let factors = &factors[..3 + rng.below(7) as usize];
        let arcs = (0..arcs).map(|arc| {
            let (capacity, factor) = (rng.pick(&amounts), rng.pick(factors));
            (arc % nodes, rng.below(nodes), capacity, factor)
        });
        let graph = Graph::from_arcs(arcs).unwrap();
        let mut solvers = Solvers::new(device, &graph, DEFAULT_FORM);
        for _ in 0..4 {
            let query = Query::new(rng.below(nodes), rng.below(nodes));
            solvers.answers(query.with_supply(rng.pick(&amounts)));
        }
    }
}

#[test]
fn extreme_values_give_the_bits_of_the_cpu() {
    extreme_values::<f64>(&NATIVE);
    extreme_values::<f32>(&NATIVE);
}

#[test]
fn so_they_do_on_a_device_that_flushes_subnormals() {
    let device = retuned(Tuning {
        options: "-cl-denorms-are-zero",
        ..NATIVE.tuning
    });
    extreme_values::<f64>(&device);
    extreme_values::<f32>(&device);
}

#[test]
fn the_best_of_routes_that_all_underflow_is_chosen() {
    let links = (0..200).flat_map(|node| [0.25_f32, 0.5].map(|factor| (node, node + 1, factor)));
    let graph = Graph::from_factors(links).unwrap();
    let query = Query::new(0, 200).with_supply(1.0);
    for route in Solvers::new(&NATIVE, &graph, DEFAULT_FORM).answers(query) {
        let route = route.unwrap();
        assert!(route.underflows());
        assert!(route.hops().iter().all(|hop| hop.arc().factor() == 0.5));
    }
}

/// Both ways and lossless but for one arc, so every link is a lossless cycle.
fn chain(links: u32) -> Graph {
    let link = |node| {
        let (capacity, factor) = if node == links / 2 {
            (3.0, 0.5)
        } else {
            (4.0, 1.0)
        };
        [
            (node, node + 1, capacity, factor),
            (node + 1, node, 4.0, 1.0),
        ]
    };
    Graph::from_arcs((0..links).flat_map(link)).unwrap()
}

#[test]
fn a_chain_of_a_million_links_takes_few_launches() {
    let graph = chain(1_000_000);
    let mut solver = DeviceSolver::new(&NATIVE, &graph).unwrap();
    let route = solver.solve(Query::new(0, 1_000_000)).unwrap().unwrap();
    assert_eq!((route.hops().len(), route.delivered()), (1_000_000, 1.5));
    assert_eq!(solver.counters().steps(), 1_000_000);
    // Enough that none of them keeps a display waiting.
    assert!((1_000..2_000).contains(&solver.counters().launches()));
}

#[test]
fn deep_chains_are_solved_in_every_way() {
    let graph = chain(40_000);
    for device in [&NATIVE, &GPU_SHAPED] {
        let mut solvers = Solvers::new(device, &graph, BOTH_FORMS);
        solvers.answers(Query::new(0, 40_000));
        solvers.answers(Query::new(40_000, 0).with_supply(2.0));
    }
}

#[test]
fn a_graph_without_nodes_uploads_and_has_no_valid_question() {
    let graph = GraphBuilder::<f64>::new().build().unwrap();
    let paths = DevicePaths::new(&NATIVE, &graph).unwrap();
    for result in [
        DeviceSolver::new(&NATIVE, &graph)
            .unwrap()
            .solve(Query::new(0, 0)),
        Algorithm1::with_back_end(paths).solve(Query::new(0, 0)),
    ] {
        assert!(matches!(
            result,
            Err(OpenClError::Solve(SolveError::Graph(
                GraphError::UnknownNode { .. }
            )))
        ));
    }
}

#[test]
fn a_graph_without_arcs_delivers_only_to_the_source() {
    let mut builder = GraphBuilder::<f64>::new();
    builder.ensure_nodes(2);
    let graph = builder.build().unwrap();
    let mut solvers = Solvers::new(&NATIVE, &graph, BOTH_FORMS);
    assert!(
        solvers
            .answers(Query::new(0, 1))
            .iter()
            .all(Option::is_none)
    );
    assert!(
        solvers
            .answers(Query::new(1, 1))
            .iter()
            .all(Option::is_some)
    );
}
