//! Networks with factors above 1.

use gmcp_cpu::*;
use gmcp_oracle::{Case, Rng, assert_certificate, assert_close, check};

const INF: f64 = f64::INFINITY;

fn case(arcs: &[(u32, u32, f64, f64)], target: u32) -> Case {
    let node_count = arcs.iter().map(|arc| arc.0.max(arc.1) + 1).max().unwrap();
    Case {
        node_count,
        arcs: arcs.to_vec(),
        source: 0,
        target,
        supply: 1.0,
    }
}

/// Asserts that the answer is the best simple path, unless it is an error.
#[track_caller]
fn solve_exactly(case: &Case) -> Result<(), SolveError> {
    let graph = case.graph::<f64>();
    let mut solver = GainSolver::new(&graph);
    let _ = solver.solve(Query::new(case.target, case.source));
    let answer = solver.solve(case.query())?;
    case.assert_best(answer.as_ref());
    let delivered = answer.map_or(0.0, |route| route.delivered());
    assert_certificate(
        &graph,
        case.query(),
        &solver.certificate().unwrap(),
        delivered,
    );
    Ok(())
}

#[test]
fn exchange_rates_without_arbitrage_are_always_solved() {
    fn property(mut case: Case, seed: u64) {
        let mut rng = Rng::new(seed);
        let prices: Vec<f64> = (0..case.node_count)
            .map(|_| rng.between(0.2, 5.0))
            .collect();
        for arc in &mut case.arcs {
            arc.3 *= prices[arc.0 as usize] / prices[arc.1 as usize];
        }
        solve_exactly(&case).unwrap();
    }
    check(30_000, property as fn(Case, u64));
}

#[test]
fn any_gains_give_the_best_path_or_a_true_cycle() {
    let mut cycles = 0;
    for seed in 0..30_000 {
        let (mut case, mut rng) = (Case::seeded(seed), Rng::new(!seed));
        case.arcs
            .iter_mut()
            .for_each(|arc| arc.3 *= rng.pick(&[1.0, 1.0, 2.0, 3.5]));
        let Err(error) = solve_exactly(&case) else {
            continue;
        };
        let SolveError::GainCycle { arcs, gain, .. } = error else {
            panic!("{error}");
        };
        let graph = case.graph::<f64>();
        let arcs: Vec<ArcRef> = arcs.iter().map(|&arc| graph.arc(arc).unwrap()).collect();
        let next = arcs.iter().cycle().skip(1);
        assert!(
            arcs.iter()
                .zip(next)
                .all(|(arc, next)| arc.head() == next.tail())
        );
        assert_close(gain, arcs.iter().map(ArcRef::factor).product());
        let on_cycle = arcs[0].tail().get();
        assert!(
            gain > 1.0
                && Case {
                    target: on_cycle,
                    ..case.clone()
                }
                .best()
                    > 0.0
        );
        assert!(
            Case {
                source: on_cycle,
                ..case
            }
            .best()
                > 0.0
        );
        cycles += 1;
    }
    assert!((300..10_000).contains(&cycles), "{cycles} cycles");
}

#[test]
fn harmless_cycles_are_no_obstacle() {
    let way = [(0, 1, INF, 0.9), (1, 2, INF, 1.5)];
    let cycles: [&[_]; 8] = [
        &[
            (0, 3, INF, 1.0),
            (3, 4, INF, 2.0),
            (4, 3, INF, 2.0),
            (4, 0, INF, 1.0),
        ],
        &[(1, 3, INF, 1.1), (3, 1, INF, 1.0 / 1.1)],
        &[(1, 3, INF, 1.0), (3, 4, INF, 2.0), (4, 3, INF, 2.0)],
        &[(3, 1, INF, 1.0), (3, 4, INF, 2.0), (4, 3, INF, 2.0)],
        &[(2, 3, INF, 2.0), (3, 2, INF, 2.0)],
        &[(1, 0, INF, 2.0)],
        &[(1, 1, INF, 2.0)],
        &[(1, 3, 0.1, 2.0), (3, 1, INF, 2.0)],
    ];
    for cycle in cycles {
        solve_exactly(&case(&[&way, cycle].concat(), 2)).unwrap();
    }
    let slight = [(1, 3, INF, 1.0 + 1e-12), (3, 1, INF, 1.0), (3, 2, INF, 1.0)];
    let error = solve_exactly(&case(&[&way[..], &slight].concat(), 2));
    assert!(matches!(error, Err(SolveError::GainCycle { .. })));
}

#[test]
fn amounts_beyond_the_number_type_are_errors() {
    for factors in [[1e200, 1e200, 1e-200], [1e-200, 1e-200, 1e200]] {
        let arcs: Vec<_> = (0..)
            .zip(factors)
            .map(|(at, factor)| (at, at + 1, INF, factor))
            .collect();
        assert!(matches!(
            solve_exactly(&case(&arcs, 3)),
            Err(SolveError::OutOfRange { .. })
        ));
    }
}

#[test]
fn an_inflow_too_small_for_the_number_type_is_an_error() {
    for arcs in [
        &[(0, 1, 1e-300, 1e200)][..],
        &[(0, 2, 1e300, 1e200), (2, 1, 1e-300, 0.5)],
    ] {
        assert!(matches!(
            solve_exactly(&case(arcs, 1)),
            Err(SolveError::OutOfRange { .. })
        ));
    }
}

#[test]
fn other_solvers_refuse_gains_by_name() {
    let (graph, query) = (
        case(&[(0, 1, 1.0, 2.0)], 1).graph::<f64>(),
        Query::new(0, 1),
    );
    let mut solver = Solver::new(&graph);
    for (error, name) in [
        (solver.solve(query).err(), "Algorithm 2"),
        (solver.reach(0, 1.0).err(), "Algorithm 2"),
        (
            solver.deliver(query, 1.0).err(),
            "the search for the least to send",
        ),
        (solver.curve(query).err(), "the search for the curve"),
        (
            solver.routes(query, 2).err(),
            "the search for the K best routes",
        ),
        (embedded::solve(&graph, query, &mut []).err(), "Algorithm 2"),
        (Algorithm1::new(&graph).solve(query).err(), "Algorithm 1"),
        (Prepared::new(&graph).err(), "the prepared search"),
    ] {
        assert!(matches!(error, Some(SolveError::Gains { solver, .. }) if solver == name));
    }
}

#[test]
fn whether_a_cycle_is_an_obstacle_does_not_depend_on_the_order_of_the_arcs() {
    for seed in 0..20_000 {
        let (mut case, mut rng) = (Case::seeded(seed), Rng::new(!seed));
        for arc in &mut case.arcs {
            arc.3 *= rng.pick(&[1.0, 1.0, 2.0, 3.5]);
        }
        let obstacles = |case: &Case| {
            let graph = case.graph::<f64>();
            let mut solver = GainSolver::new(&graph);
            [
                solver.solve(case.query()).is_err(),
                solver.reach(case.source, case.supply).is_err(),
            ]
        };
        let before = obstacles(&case);
        case.arcs.sort_by_cached_key(|_| rng.below(1000));
        assert_eq!(obstacles(&case), before, "seed {seed}");
    }
}

/// Consistent rates between `count` currencies, rounded to so many digits.
fn rates(count: u32, digits: usize, bonus: impl Fn(u32, u32) -> f64) -> Case {
    let mut rng = Rng::new(1);
    let prices: Vec<f64> = (0..count).map(|_| rng.between(-5.0, 2.0).exp()).collect();
    let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
    let arcs = pairs.filter(|(from, to)| from != to).map(|(from, to)| {
        let rate = bonus(from, to) * prices[from as usize] / prices[to as usize];
        (
            from,
            to,
            INF,
            format!("{rate:.*e}", digits - 1).parse().unwrap(),
        )
    });
    case(&arcs.collect::<Vec<_>>(), 1)
}

fn solve_within(case: &Case, max_hops: Option<usize>) -> Result<Route, SolveError> {
    let graph = case.graph::<f64>();
    let mut engines = engine::Engines::new(&graph).with(GainSolver::new(&graph));
    engines.set_max_hops(max_hops);
    Ok(engines.solve_cheapest(case.query())?.unwrap())
}

#[test]
fn rounding_noise_buys_no_hops() {
    for digits in [15, 16, 17] {
        let case = rates(40, digits, |_, _| 1.0);
        let alone = GainSolver::new(&case.graph::<f64>()).solve(case.query());
        assert_eq!(alone.unwrap().unwrap().hops().len(), 1);
        for max_hops in [None, Some(6)] {
            assert_eq!(solve_within(&case, max_hops).unwrap().hops().len(), 1);
        }
    }
}

#[test]
fn a_hop_limit_tames_a_rounded_table() {
    let case = rates(150, 6, |_, _| 1.0);
    assert!(matches!(
        solve_within(&case, None),
        Err(SolveError::GainCycle { .. })
    ));
    let graph = case.graph::<f64>();
    let least = engine::Engines::new(&graph).deliver(case.query(), 1e-3);
    assert!(matches!(least, Err(SolveError::GainCycle { .. })));
    let mut rate = vec![[0.0; 150]; 150];
    for &(from, to, _, factor) in &case.arcs {
        rate[from as usize][to as usize] = factor;
    }
    let mut best = rate[0][1];
    for (a, b) in (2..150).flat_map(|a| (2..150).map(move |b| (a, b))) {
        let ends = (2..150)
            .filter(|&c| c != a)
            .map(|c| rate[b][c] * rate[c][1]);
        let end = ends.fold(rate[b][1], f64::max);
        best = best
            .max(rate[0][a] * rate[a][1])
            .max(rate[0][a] * rate[a][b] * end);
    }
    assert_close(solve_within(&case, Some(4)).unwrap().delivered(), best);
}

#[test]
fn a_search_among_too_many_cycles_stops() {
    let case = rates(30, 6, |from, to| {
        1.0 + f64::from((from * 7 + to * to) % 13) / 100.0
    });
    let error = solve_within(&case, Some(25)).unwrap_err();
    assert!(matches!(
        error,
        SolveError::TooMuchWork { max_hops: 25, .. }
    ));
}

#[test]
fn a_cycle_that_is_no_obstacle_to_the_most_is_none_to_the_least() {
    let cycles = [
        vec![(1, 1, 50.0, 10.0)],
        vec![(1, 4, 50.0, 10.0), (4, 1, 500.0, 1.0)],
    ];
    for cycle in cycles {
        for far_node in [2, 40] {
            let line = [
                (0, 1, 600.0, 0.1),
                (1, 3, 28.5, 0.5),
                (far_node, 3, 10.0, 2.0),
            ];
            let graph = case(&[&cycle[..], &line].concat(), 3).graph::<f64>();
            let mut engines = engine::Engines::new(&graph).with(GainSolver::new(&graph));
            let route = engines.deliver(Query::new(0, 3), 1.0).unwrap().unwrap();
            assert_eq!((route.sent(), route.hops().len()), (20.0, 2));
            assert_eq!(engines.curve(Query::new(0, 3)).unwrap().len(), 1);
        }
    }
}

#[test]
fn nodes_that_play_no_part_do_not_decide_whether_a_cycle_is_an_obstacle() {
    let arcs = [
        (0, 1, INF, 1.0),
        (1, 2, 90.0, 2.0),
        (2, 1, 90.0, 1.0),
        (1, 3, INF, 1.0),
    ];
    for node_count in [4, 40] {
        let case = Case {
            node_count,
            ..case(&arcs, 3)
        };
        let graph = case.graph::<f64>();
        let mut engines = engine::Engines::new(&graph).with(GainSolver::new(&graph));
        let found = engines.deliver(case.query(), 0.5);
        assert!(
            matches!(found, Err(SolveError::GainCycle { .. })),
            "{found:?}"
        );
    }
}
