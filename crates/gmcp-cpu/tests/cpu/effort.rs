//! Inputs on which a simple method would take far too long. Work is counted, not timed.

use std::sync::atomic::{AtomicUsize, Ordering};

use gmcp_cpu::engine::{Engine, Engines, Found, Limits};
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
fn a_gain_out_of_the_way_changes_no_route() {
    for seed in 0..40 {
        let factors = gmcp_gen::Distribution::Uniform([0.1, 0.99][seed as usize % 2], 1.0);
        let grid: Graph = gmcp_gen::Grid::new(9, 7)
            .with_factors(factors)
            .generate(seed)
            .unwrap();
        let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
        for arc in grid.arcs() {
            builder
                .add_arc(arc.tail(), arc.head(), arc.capacity(), arc.factor())
                .unwrap();
        }
        builder.add_arc(63, 64, 1.0, 2.0).unwrap();
        let with_gain = builder.build().unwrap();
        let query = Query::new(seed as u32 % 9, 62);
        let expected = Engines::new(&with_gain)
            .with(GainSolver::new(&with_gain))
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

/// Counts the searches that reach it, and leaves them all to the next engine.
struct Counter<'a>(&'a AtomicUsize);

impl Engine for Counter<'_> {
    fn most(&mut self, _: Query, _: &Limits) -> Result<Found, SolveError> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Ok(Found::Undecided)
    }

    fn least(&mut self, query: Query, _: f64, limits: &Limits) -> Result<Found, SolveError> {
        self.most(query, limits)
    }
}

#[test]
fn one_gain_costs_the_best_routes_no_further_search() {
    let roads: Graph = gmcp_gen::Roads::new(40).generate(1).unwrap();
    let query = Query::new(45, 1500);
    let on_the_way = plain(&roads).solve(query).unwrap().unwrap().hops()[9]
        .arc()
        .id();
    let values = |arc: ArcRef| match arc.id() == on_the_way {
        true => (arc.capacity(), 1.0001),
        false => (arc.capacity(), arc.factor()),
    };
    let graph = roads.with_values(Gains::Allow, values).unwrap();
    let (all, by_rounds) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let engines = Engines::new(&graph).with(Counter(&all));
    let mut engines = engines
        .with(GainSolver::new(&graph))
        .with(Counter(&by_rounds));
    assert_eq!(engines.routes(query, 3).unwrap().len(), 3);
    drop(engines);
    assert_eq!([all.into_inner(), by_rounds.into_inner()], [2, 0]);
}

#[test]
fn a_hop_limit_that_binds_nowhere_takes_the_plain_search_and_no_memory_for_rounds() {
    let roads: Graph = gmcp_gen::Roads::new(40).generate(1).unwrap();
    let mut engines = plain(&roads);
    let unlimited = engines.reach(0, f64::INFINITY).unwrap();
    for (max_hops, binds, searches) in [(1000, false, true), (60, true, true), (3, true, false)] {
        engines.set_max_hops(Some(max_hops));
        let mut delivered = Vec::new();
        let memory = allocation_counter::measure(|| {
            delivered = engines.reach(0, f64::INFINITY).unwrap();
        });
        assert!(memory.bytes_max < 64 * 1600, "{memory:?}");
        assert_eq!(delivered != unlimited, binds);
        assert_eq!(engines.work().nodes_expanded() > 0, searches);
        for target in (1..1600).step_by(97) {
            let route = engines.solve(Query::new(0, target)).unwrap();
            let expected = route.map_or(0.0, |route| route.delivered());
            gmcp_oracle::assert_close(delivered[target as usize], expected);
        }
    }
}

#[test]
fn a_long_curve_takes_few_full_searches_and_agrees_with_deliver() {
    let factors = gmcp_gen::Distribution::Uniform(0.9, 1.0);
    let grid = gmcp_gen::Grid::new(60, 60).with_factors(factors);
    let (grid, query) = (grid.generate(1).unwrap(), Query::new(0, 3599));
    let searches = AtomicUsize::new(0);
    let engines = Engines::new(&grid).with(Counter(&searches));
    let curve = engines.with(Solver::new(&grid)).curve(query).unwrap();
    assert!(searches.into_inner() < curve.len(), "{}", curve.len());
    let (mut solver, mut amount) = (Solver::new(&grid), 1e-100);
    for segment in &curve {
        let cheapest = solver.deliver(query, amount).unwrap().unwrap();
        assert!(cheapest.arcs().eq(segment.route().arcs()));
        amount = segment.route().delivered() * (1.0 + 1e-11);
    }
    assert_eq!(solver.deliver(query, amount), Ok(None));
}
