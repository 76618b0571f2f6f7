//! Inputs on which a simple method would take far too long. Work is counted, not timed.

use gmcp_cpu::engine::Engines;
use gmcp_cpu::*;
use gmcp_oracle::Rng;

fn plain(graph: &Graph) -> Engines<'_> {
    Engines::new(graph).with(Solver::new(graph))
}

/// The nodes that full searches expand for five routes, as a multiple of those for one.
fn effort_of_routes(graph: &Graph, query: Query) -> u64 {
    let mut engines = plain(graph);
    engines.solve_cheapest(query).unwrap();
    let one = engines.work().nodes_expanded();
    assert_eq!(engines.routes(query, 5).unwrap().len(), 5);
    engines.work().nodes_expanded() / one
}

#[test]
fn few_spurs_take_a_full_search() {
    let rng = &mut Rng::new(1);
    type Values = fn(&mut Rng) -> (f64, f64);
    let values: [Values; 4] = [
        |_| (10.0, 0.999),
        |_| (10.0, 1.0),
        |rng| (rng.between(1.0, 10.0), rng.between(0.999, 1.0)),
        |rng| rng.arc_values(1),
    ];
    for values in values {
        let arcs = (0..4000).map(|arc| (arc / 2, values(rng)));
        let chain = Graph::from_arcs(arcs.map(|(node, (u, p))| (node, node + 1, u, p))).unwrap();
        assert!(effort_of_routes(&chain, Query::new(0, 2000)) <= 12);
    }
    let grid = gmcp_gen::Grid::new(60, 60).generate(1).unwrap();
    assert!(effort_of_routes(&grid, Query::new(0, 3599)) <= 10);
}

#[test]
fn bounded_spurs_miss_no_route() {
    for seed in 0..40 {
        let factors = gmcp_gen::Distribution::Uniform([0.1, 0.99][seed as usize % 2], 1.0);
        let grid: Graph = gmcp_gen::Grid::new(9, 7)
            .with_factors(factors)
            .generate(seed)
            .unwrap();
        // A factor above 1 anywhere turns the bounds off.
        let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
        for arc in grid.arcs() {
            builder
                .add_arc(arc.tail(), arc.head(), arc.capacity(), arc.factor())
                .unwrap();
        }
        builder.add_arc(63, 64, 1.0, 2.0).unwrap();
        let unbounded = builder.build().unwrap();
        let query = Query::new(seed as u32 % 9, 62);
        let expected = Engines::new(&unbounded)
            .with(GainSolver::new(&unbounded))
            .routes(query, 12);
        assert_eq!(plain(&grid).routes(query, 12), expected, "seed {seed}");
    }
}

#[test]
fn the_curve_bisects_among_equally_efficient_routes() {
    let equals = (1..=30_000).map(|width| (0, 1, f64::from(width), 0.9));
    let graph = Graph::from_arcs(equals.chain([(0, 1, 1e6, 0.5)])).unwrap();
    let mut engines = plain(&graph);
    let curve = engines.curve(Query::new(0, 1)).unwrap();
    assert!(
        curve
            .iter()
            .map(|segment| segment.route().sent())
            .eq([30_000.0, 1e6])
    );
    assert!(engines.work().nodes_expanded() < 100);
}
