//! Long chains, underflow, allocation and bad questions.

use gmcp_cpu::algorithm1::Replace;
use gmcp_cpu::embedded::{self, Slot};
use gmcp_cpu::*;
use gmcp_oracle::Rng;

/// The answers of every solver that is near-linear on a chain.
fn all_answers<F: Real>(graph: &Graph<F>, query: Query<F>) -> Vec<Route<F>> {
    let heaps = Heap::ALL
        .iter()
        .filter(|&&heap| heap != Heap::Scan || graph.node_count() < 10_000);
    let on_heap = |&heap| Solver::with_options(graph, Options::new().with_heap(heap)).solve(query);
    let others = [
        Algorithm1::new(graph).solve(query),
        Algorithm1::new(graph)
            .with_replacement(Replace::OneArc)
            .solve(query),
        Prepared::new(graph).unwrap().solver().solve(query),
    ];
    heaps
        .map(on_heap)
        .chain(others)
        .map(|answer| answer.unwrap().unwrap())
        .collect()
}

#[test]
fn a_chain_of_a_million_arcs_needs_no_recursion() {
    const LENGTH: u32 = 1_000_000;
    let query = Query::new(0, LENGTH);
    for (factor, delivered) in [(1.0, 3.0), (0.5, f64::FLOOR)] {
        let capacity = |tail| if tail == LENGTH / 2 { 3.0 } else { 5.0 };
        let graph =
            Graph::from_arcs((0..LENGTH).map(|tail| (tail, tail + 1, capacity(tail), factor)))
                .unwrap();
        let with_gains = GainSolver::new(&graph).solve(query).unwrap();
        for route in all_answers(&graph, query).into_iter().chain(with_gains) {
            assert_eq!(
                (route.hops().len(), route.delivered()),
                (LENGTH as usize, delivered)
            );
            assert_eq!(route.underflows(), factor < 1.0);
        }
        assert_eq!(
            Solver::new(&graph).reach(0, 5.0).unwrap().delivered()[LENGTH as usize],
            delivered
        );
        let mut scratch = vec![Slot::EMPTY; graph.node_count()];
        let path = embedded::solve(&graph, query, &mut scratch)
            .unwrap()
            .unwrap();
        assert_eq!(
            (path.delivered(), path.underflows()),
            (delivered, factor < 1.0)
        );
    }
}

#[test]
fn the_best_route_is_found_below_the_floor() {
    fn test<F: Real>() {
        // Forty parallel arcs per stage, enough to be filtered; the best is in the middle.
        let factor = |place: u32| F::nearest(if place == 17 { 1.1e-10 } else { 1e-10 });
        let stage = |tail| (0..40).map(move |place| (tail, tail + 1, F::infinity(), factor(place)));
        let graph = Graph::from_arcs((0..50).flat_map(stage)).unwrap();
        let query = Query::new(0, 50).with_supply(F::one());
        for route in all_answers(&graph, query) {
            assert!(route.underflows() && route.arcs().all(|arc| arc.get() % 40 == 17));
        }
        assert_eq!(Solver::new(&graph).curve(query).unwrap().len(), 1);
    }
    test::<f32>();
    test::<f64>();
}

#[test]
fn an_arc_whose_own_limit_underflows_still_carries() {
    let graph = Graph::from_arcs([(0, 1, 1.0, 1.0), (1, 2, 1e-200, 1e-200)]).unwrap();
    assert!(
        all_answers(&graph, Query::new(0, 2))
            .iter()
            .all(Route::underflows)
    );
}

#[test]
fn capacities_and_avoided_arcs_count_below_the_floor() {
    let approach = [(0, 1, 1.0, 1e-200), (1, 2, 1.0, 1e-200)];
    let last = [(2, 3, 1.0, 0.25), (2, 3, 1.0, 0.5), (0, 3, 1e-320, 1e-100)];
    let graph = Graph::from_arcs(approach.into_iter().chain(last)).unwrap();
    let mut solver = Solver::new(&graph);
    for index in [3, 2, 4] {
        let route = solver.solve(Query::new(0, 3)).unwrap().unwrap();
        let arc = route.hops().last().unwrap().arc();
        assert_eq!(arc.input_index(), index);
        solver.avoid_arc(arc.id()).unwrap();
    }
}

#[test]
fn a_huge_amount_survives_an_efficiency_that_underflows() {
    // The better route looks worse from the target, until the efficiencies of both underflow.
    let better = [(0, 1, 1e-100), (1, 2, 1e-150), (2, 5, 1e-150)];
    let worse = [(0, 3, 1e-150), (3, 4, 2e-150), (4, 5, 2e-150)];
    // The dead ends leave the work to the backward search.
    let dead_ends = [(0, 6, 1.0); 200];
    let arcs = better.into_iter().chain(worse).chain(dead_ends);
    let graph = Graph::from_arcs(arcs.map(|(from, to, factor)| (from, to, 1e300, factor))).unwrap();
    for route in all_answers(&graph, Query::new(0, 5).with_supply(1e300)) {
        assert_eq!(route.delivered(), 1e300 * 1e-100 * 1e-150 * 1e-150);
    }
}

#[test]
fn later_queries_allocate_no_search_state() {
    // The last node has no arcs, so a search for it reads everything and builds no route.
    let random: Graph = Rng::new(1).graph(2000, 12_000, 0);
    let arcs = random.arcs().map(|arc| {
        (
            arc.tail().get(),
            arc.head().get(),
            arc.capacity(),
            arc.factor(),
        )
    });
    let graph = Graph::from_arcs(arcs.chain([(2000, 2000, 1.0, 1.0)])).unwrap();
    for &heap in Heap::ALL {
        let mut solver = Solver::with_options(&graph, Options::new().with_heap(heap));
        let allocations = allocation_counter::measure(|| {
            for source in 0..10 {
                assert_eq!(solver.solve(Query::new(source, 2000)), Ok(None));
                solver.reach(source, 1.0).unwrap();
            }
        });
        assert!(solver.work().nodes_expanded() > 1000);
        assert_eq!(allocations.count_total, 0, "{heap:?}");
    }
}

#[test]
fn bad_questions_are_errors() {
    let graph = Graph::from_capacities([(0, 1, 1.0)]).unwrap();
    let supplied = |supply| Query::new(0, 1).with_supply(supply);
    for query in [
        Query::new(2, 0),
        Query::new(0, 2),
        Query::new(2, 2),
        supplied(-1.0),
        supplied(f64::NAN),
    ] {
        let errors = [
            solve(&graph, query).err(),
            Algorithm1::new(&graph).solve(query).err(),
            GainSolver::new(&graph).solve(query).err(),
            Prepared::new(&graph).unwrap().solver().solve(query).err(),
            embedded::solve(&graph, query, &mut [Slot::EMPTY; 2]).err(),
        ];
        assert!(
            errors
                .iter()
                .all(|error| matches!(error, Some(SolveError::Graph(_))))
        );
    }
    let mut solver = Solver::new(&graph);
    assert!(solver.avoid_node(2).is_err() && solver.avoid_arc(ArcId::new(1)).is_err());
    for amount in [0.0, -1.0, f64::NAN] {
        assert!(matches!(
            solver.deliver(Query::new(0, 1), amount),
            Err(SolveError::InvalidDemand { .. })
        ));
    }
    let cramped = embedded::solve(&graph, Query::new(0, 1), &mut [Slot::EMPTY]).err();
    assert!(matches!(
        cramped,
        Some(SolveError::ScratchTooSmall {
            needed: 2,
            found: 1,
            ..
        })
    ));
    assert_eq!((size_of::<Slot<f32>>(), size_of::<Slot<f64>>()), (16, 24));
}

#[test]
fn algorithm_1_counts_its_rounds_and_can_be_stopped() {
    let narrow = (1..=5).map(|capacity| (1, 2, f64::from(capacity), 1.0));
    let graph = Graph::from_arcs(narrow.chain([(0, 1, 9.0, 1.0)])).unwrap();
    for (replace, rounds) in [(Replace::AllSaturated, 2), (Replace::OneArc, 6)] {
        let mut solver = Algorithm1::new(&graph).with_replacement(replace);
        assert_eq!(
            solver.solve(Query::new(0, 2)).unwrap().unwrap().delivered(),
            5.0
        );
        assert_eq!(solver.rounds(), rounds);
        let stopped = solver.solve_while(Query::new(0, 2), |rounds| rounds < 1);
        assert!(matches!(
            stopped,
            Err(SolveError::Interrupted { rounds: 1, .. })
        ));
    }
}

#[test]
fn solvers_are_send_and_graphs_are_sync() {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    let graph = shareable(Graph::from_capacities([(0, 1, 1.0)]).unwrap());
    let prepared = shareable(Prepared::new(&graph).unwrap());
    let mut solvers = shareable((
        Solver::new(&graph),
        Algorithm1::new(&graph),
        GainSolver::new(&graph),
        prepared.solver(),
    ));
    let answer =
        std::thread::scope(|scope| scope.spawn(|| solvers.3.solve(Query::new(0, 1))).join());
    assert_eq!(answer.unwrap().unwrap().unwrap().delivered(), 1.0);
}

#[test]
fn a_custom_arc_function_is_exact_and_must_not_gain() {
    fn property(case: gmcp_oracle::Case) {
        // A fixed charge in whole units, which no solver knows.
        let cross = |capacity: f64, factor: f64, held: u64| {
            ((factor * (held as f64).min(100.0 * capacity)) as u64).checked_sub(7)
        };
        let replay = |arcs: &[usize]| {
            let mut arcs = arcs.iter().map(|&arc| case.arcs[arc]);
            arcs.try_fold(900, |held, (_, _, capacity, factor)| {
                cross(capacity, factor, held)
            })
        };
        let unlimited = gmcp_oracle::Case {
            supply: 1.0,
            ..case.clone()
        };
        let best = unlimited
            .paths()
            .iter()
            .filter_map(|path| replay(&path.arcs))
            .max();
        let graph = case.graph::<f64>();
        let found = custom::best_path(&graph, case.source, case.target, 900, |arc, held| {
            cross(arc.capacity(), arc.factor(), held)
        });
        let found = found.unwrap().map(|path| {
            let arcs = path
                .arcs()
                .iter()
                .map(|&arc| graph.arc(arc).unwrap().input_index());
            assert_eq!(replay(&arcs.collect::<Vec<_>>()), Some(path.delivered()));
            path.delivered()
        });
        assert_eq!(found, best);
    }
    gmcp_oracle::check(5000, property as fn(gmcp_oracle::Case));

    let graph = Graph::from_capacities([(0, 1, 1.0)]).unwrap();
    for arriving in [2.0, f64::NAN] {
        let error = custom::best_path(&graph, 0, 1, 1.0, |_, _| Some(arriving));
        assert!(matches!(error, Err(SolveError::NotLossy { index: 0, .. })));
    }
}
