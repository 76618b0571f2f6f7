//! On graphs too large to enumerate, every fast path against the paper's plain Algorithm 2.

use gmcp_cpu::algorithm1::Replace;
use gmcp_cpu::embedded::{self, Slot};
use gmcp_cpu::*;
use gmcp_oracle::{Rng, STYLES, assert_certificate, assert_close};

fn plain<F: Real>(graph: &Graph<F>) -> Solver<'_, F> {
    let options = Options::new()
        .with_heap(Heap::Binary)
        .with_simd(Simd::PORTABLE);
    Solver::with_options(graph, options.with_pruning(Pruning::Off))
}

fn delivered<F: Real>(answer: Result<Option<Route<F>>, SolveError>) -> F {
    answer.unwrap().map_or(F::zero(), |route| route.delivered())
}

fn random_query<F: Real>(rng: &mut Rng, graph: &Graph<F>) -> Query<F> {
    let nodes = graph.node_count() as u32;
    Query::new(rng.below(nodes), rng.below(nodes)).with_supply(F::nearest(rng.supply()))
}

/// Every style, on shapes from barely connected to dense.
fn graphs<F: Real>(shapes: &[(u32, u32)]) -> impl Iterator<Item = (Graph<F>, Rng)> {
    let cases = shapes
        .iter()
        .flat_map(|&shape| (0..STYLES).map(move |style| (shape, style)));
    cases.zip(0..).map(|(((nodes, arcs), style), seed)| {
        let mut rng = Rng::new(seed);
        (rng.graph(nodes, arcs, style), rng)
    })
}

fn grid(rng: &mut Rng, side: u32, style: u32) -> Graph {
    let mut builder = GraphBuilder::new();
    for node in 0..side * side {
        let right = (node % side + 1 < side).then_some(node + 1);
        let below = (node + side < side * side).then_some(node + side);
        for neighbour in right.into_iter().chain(below) {
            let (capacity, factor) = rng.arc_values(style);
            builder.add_edge(node, neighbour, capacity, factor).unwrap();
        }
    }
    builder.build().unwrap()
}

/// Narrows every arc out of each fifth node, and into each seventh.
fn with_narrow_ends(graph: &Graph) -> Graph {
    let arcs = graph.arcs().map(|arc| {
        let (tail, head) = (arc.tail().get(), arc.head().get());
        let limit = if tail % 5 == 0 || head % 7 == 0 {
            0.05 + 0.01 * f64::from(tail % 3)
        } else {
            f64::INFINITY
        };
        (tail, head, arc.capacity().min(limit), arc.factor())
    });
    Graph::from_arcs(arcs).unwrap()
}

/// Compares all targets of a few sources, and returns the number of queries.
fn compare_prepared<F: Real>(graph: &Graph<F>, rng: &mut Rng, sources: u32) -> usize {
    let prepared = Prepared::new(graph).unwrap();
    let (mut fast, mut plain) = (prepared.solver(), plain(graph));
    for _ in 0..sources {
        let query = random_query(rng, graph);
        let (source, supply) = (query.source(), query.supply());
        let expected = plain.reach(source, supply).unwrap().delivered();
        assert_eq!(fast.reach(source, supply).unwrap().delivered(), expected);
        for (target, expected) in (0..).zip(expected) {
            let route = fast
                .solve(Query::new(source, target).with_supply(supply))
                .unwrap();
            assert!(route.iter().all(|route| route.target().get() == target));
            assert_close(delivered(Ok(route)), expected.widen());
        }
    }
    sources as usize * graph.node_count()
}

#[test]
fn prepared_agrees_on_sparse_graphs_and_grids() {
    let mut queries = 0;
    let shapes = [(30, 45), (40, 400), (150, 400), (300, 2000)];
    for (graph, mut rng) in graphs(&shapes) {
        queries += compare_prepared(&graph, &mut rng, 50);
        queries += compare_prepared(&with_narrow_ends(&graph), &mut rng, 40);
    }
    for (graph, mut rng) in graphs::<f32>(&shapes) {
        queries += compare_prepared(&graph, &mut rng, 10);
    }
    for style in 0..STYLES {
        let mut rng = Rng::new(style.into());
        let graph = grid(&mut rng, 18, style);
        queries += compare_prepared(&graph, &mut rng, 25);
        queries += compare_prepared(&with_narrow_ends(&graph), &mut rng, 15);
    }
    assert!(queries > 300_000);
}

#[test]
fn prepared_agrees_when_it_keeps_few_of_the_arcs() {
    for (graph, mut rng) in graphs(&[(4, 3000), (50, 40_000)]) {
        let index = Prepared::new(&graph).unwrap().memory_bytes();
        assert!(index < graph.view().memory_bytes());
        compare_prepared(&graph, &mut rng, 20);
        compare_prepared(&with_narrow_ends(&graph), &mut rng, 10);
    }
}

#[test]
fn prepared_does_not_settle_for_a_poor_route_among_the_arcs_that_it_keeps() {
    let dense: Graph = Rng::new(1).graph(20, 20_000, 1);
    let arcs = dense.arcs().map(|arc| {
        (
            arc.tail().get(),
            arc.head().get(),
            arc.capacity(),
            arc.factor(),
        )
    });
    // The first is kept for its factor; the second, which is better, is not kept at all.
    let graph = Graph::from_arcs(arcs.chain([(20, 0, 0.01, 1.0), (20, 0, 5.0, 0.2)])).unwrap();
    let prepared = Prepared::new(&graph).unwrap();
    assert_eq!(delivered(prepared.solver().solve(Query::new(20, 0))), 1.0);
}

#[test]
fn prepared_work_is_bounded_when_no_suffix_dominates() {
    // Each stage has 300 parallel arcs, each wider and less efficient than the last.
    let trade_off = |step| (10.0 + f64::from(step), 1.0 - f64::from(step) * 1e-4);
    let stage = |tail| {
        (0..300)
            .map(trade_off)
            .map(move |(u, p)| (tail, tail + 1, u, p))
    };
    let graph = Graph::from_arcs((0..40).flat_map(stage)).unwrap();
    let prepared = Prepared::new(&graph).unwrap();
    let mut solver = prepared.solver();
    let query = Query::new(0, 40);
    assert_close(
        delivered(solver.solve(query)),
        delivered(plain(&graph).solve(query)),
    );
    assert!(solver.work().arcs_read() < 3 * graph.arc_count() as u64);
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    fn compare<F: Real>() {
        // Rows of about 15, 35, 150 and 5,000 arcs: from less than a block to several batches.
        for (graph, mut rng) in graphs::<F>(&[(60, 900), (60, 2100), (40, 6000), (3, 15_000)]) {
            for _ in 0..25 {
                let query = random_query(&mut rng, &graph);
                let (source, supply) = (query.source(), query.supply());
                let mut portable =
                    Solver::with_options(&graph, Options::new().with_simd(Simd::PORTABLE));
                let route = portable.solve(query).unwrap();
                let mut plain = plain(&graph);
                let all = plain.reach(source, supply).unwrap().delivered();
                let best = all[query.target().index()];
                assert_eq!(delivered(Ok(route.clone())), best);
                for simd in Simd::available() {
                    let mut solver = Solver::with_options(&graph, Options::new().with_simd(simd));
                    assert_eq!(solver.solve(query).unwrap(), route, "{}", simd.name());
                    assert_certificate(&graph, query, &solver.certificate().unwrap(), best);
                    assert_eq!(solver.reach(source, supply).unwrap().delivered(), all);
                }
            }
        }
    }
    compare::<f32>();
    compare::<f64>();
}

#[test]
fn reused_solvers_answer_like_fresh_ones() {
    for (graph, mut rng) in graphs::<f64>(&[(25, 70), (50, 2500)]) {
        for &heap in Heap::ALL {
            let options = Options::new().with_heap(heap);
            let fresh = || Solver::with_options(&graph, options);
            let replace = rng.pick(&[Replace::AllSaturated, Replace::OneArc]);
            let fresh_rounds =
                || Algorithm1::with_options(&graph, options).with_replacement(replace);
            let (mut solver, mut rounds) = (fresh(), fresh_rounds());
            let mut scratch = vec![Slot::EMPTY; graph.node_count()];
            for _ in 0..30 {
                let query = random_query(&mut rng, &graph);
                match rng.below(6) {
                    0 => assert_eq!(
                        solver.reach(3, 2.0).unwrap().delivered(),
                        fresh().reach(3, 2.0).unwrap().delivered()
                    ),
                    1 => assert_eq!(solver.deliver(query, 0.4), fresh().deliver(query, 0.4)),
                    2 => assert_eq!(solver.routes(query, 3), fresh().routes(query, 3)),
                    3 => assert_eq!(solver.curve(query), fresh().curve(query)),
                    4 => assert!(
                        solver.solve(Query::new(0, 999)).is_err() && solver.certificate().is_none()
                    ),
                    _ => {}
                }
                assert_eq!(solver.solve(query), fresh().solve(query));
                assert_eq!(rounds.solve(query), fresh_rounds().solve(query));
                let best = delivered(plain(&graph).solve(query));
                assert_eq!(delivered(rounds.solve(query)), best);
                assert_certificate(&graph, query, &rounds.certificate().unwrap(), best);
                let path = embedded::solve(&graph, query, &mut scratch).unwrap();
                assert_eq!(path.map_or(0.0, |path| path.delivered()), best);
            }
        }
    }
}

#[test]
fn each_fast_path_reads_fewer_arcs_than_the_last() {
    let mut rng = Rng::new(1);
    let graph: Graph = rng.graph(1000, 600_000, 1);
    let prepared = Prepared::new(&graph).unwrap();
    let (mut plain, mut pruned, mut fast) = (plain(&graph), Solver::new(&graph), prepared.solver());
    let mut works = [Work::default(); 3];
    for target in 1..30 {
        let query = Query::new(0, target);
        let best = delivered(plain.solve(query));
        assert_eq!(delivered(pruned.solve(query)), best);
        assert_close(delivered(fast.solve(query)), best);
        for (total, work) in works
            .iter_mut()
            .zip([plain.work(), pruned.work(), fast.work()])
        {
            *total += work;
        }
    }
    let [plain, pruned, fast] = works.map(|work| work.arcs_read());
    assert!(pruned < plain * 9 / 10 && fast < pruned / 20, "{works:?}");
}
