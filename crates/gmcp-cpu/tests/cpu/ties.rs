//! The rule for ties and the hop limit, against enumeration in exact rational arithmetic.

use gmcp_cpu::engine::Engines;
use gmcp_cpu::*;
use gmcp_oracle::exact::{Decimals, cheapest, float, front};

/// Asks every question, and returns whether floats would have misjudged the best routes.
fn compare(
    case: &Decimals,
    engines: &mut Engines<'_>,
    max_hops: Option<usize>,
) -> Result<bool, SolveError> {
    let (query, paths) = (case.query(), case.paths(max_hops.unwrap_or(usize::MAX)));
    engines.set_max_hops(max_hops);
    let merit = |route: &Route| case.judge(route).merit();
    let best = engines.solve_cheapest(query)?;
    assert_eq!(
        best.as_ref().map(merit),
        paths.first().map(|path| path.merit()),
        "{case:?}"
    );

    let most = paths.first().map_or(0.0, |path| float(path.delivered));
    match engines.reach(0, query.supply()) {
        Ok(reach) => gmcp_oracle::assert_close(reach[query.target().index()], most),
        Err(error) => assert!(max_hops.is_none(), "{error}"),
    }
    assert_eq!(
        engines.deliver(query, (most * (1.0 + 1e-11)).max(1e-9))?,
        None
    );
    for amount in paths
        .iter()
        .take(6)
        .flat_map(|path| [path.delivered, path.delivered / 2])
    {
        let route = engines.deliver(query, float(amount))?.unwrap();
        let (found, expected) = (case.judge(&route), cheapest(&paths, amount).unwrap());
        assert_eq!(
            (found.efficiency, found.arcs.len()),
            (expected.efficiency, expected.arcs.len())
        );
        gmcp_oracle::assert_close(route.sent(), float(amount / expected.efficiency));
    }
    for count in [2, 5, usize::MAX] {
        let routes = engines.routes(query, count)?;
        assert!(
            routes
                .iter()
                .map(merit)
                .eq(paths.iter().take(count).map(|path| path.merit())),
            "{case:?}"
        );
    }
    let curve = engines.curve(query)?;
    let curve = curve.iter().map(|segment| merit(segment.route()));
    assert!(
        curve.eq(front(&paths).iter().map(|path| path.merit())),
        "{case:?}"
    );

    let fullest = engines.solve(query)?;
    Ok(best
        .zip(fullest)
        .is_some_and(|(best, fullest)| best.delivered() < fullest.delivered()))
}

#[test]
fn every_question_breaks_ties_as_exact_arithmetic_does() {
    let mut traps = 0;
    for seed in 0..12_000 {
        let case = Decimals::seeded(seed, false);
        let graph = case.graph();
        let mut engines = Engines::new(&graph).with(Solver::new(&graph));
        traps += usize::from(compare(&case, &mut engines, None).unwrap());
        compare(&case, &mut engines, Some(seed as usize % 5)).unwrap();
    }
    assert!(
        traps >= 10,
        "only {traps} cases tie on paper and not in floats"
    );
}

#[test]
fn any_engine_alone_answers_every_question() {
    for case in (0..500).map(|seed| Decimals::seeded(seed, false)) {
        let graph = case.graph();
        compare(&case, &mut Engines::new(&graph), None).unwrap();
        compare(
            &case,
            &mut Engines::new(&graph).with(Algorithm1::new(&graph)),
            None,
        )
        .unwrap();
        compare(
            &case,
            &mut Engines::new(&graph).with(GainSolver::new(&graph)),
            None,
        )
        .unwrap();
    }
}

#[test]
fn with_gains_an_answer_is_exact_and_a_hop_limit_always_gives_one() {
    let mut cycles = 0;
    for seed in 0..4000 {
        let case = Decimals::seeded(seed, true);
        let graph = case.graph();
        let mut engines = Engines::new(&graph).with(GainSolver::new(&graph));
        if let Err(error) = compare(&case, &mut engines, None) {
            assert!(
                matches!(error, SolveError::GainCycle { gain, .. } if gain > 1.0),
                "{error}"
            );
            cycles += 1;
        }
        compare(&case, &mut engines, Some(1 + seed as usize % 7)).unwrap();
    }
    assert!((50..1000).contains(&cycles), "{cycles} cycles");
}

#[test]
fn one_bit_does_not_buy_a_dear_route() {
    let graph =
        Graph::from_arcs([(0, 2, 100.0, 0.57), (0, 1, 1e4, 0.01), (1, 2, 57.0, 1.0)]).unwrap();
    let (mut solver, query) = (Solver::new(&graph), Query::new(0, 2));
    assert_eq!(solver.solve_cheapest(query).unwrap().unwrap().sent(), 100.0);
    assert_eq!(solver.routes(query, 2).unwrap()[0].sent(), 100.0);
    assert_eq!(solver.curve(query).unwrap().len(), 1);
}

#[test]
fn of_unlimited_routes_the_most_efficient_and_then_the_shortest_wins() {
    let arcs = [
        (0, 1, 1.0),
        (1, 2, 0.5),
        (2, 3, 1.0),
        (0, 3, 0.4),
        (0, 2, 0.5),
    ];
    let graph = Graph::from_factors(arcs).unwrap();
    let route = Solver::new(&graph)
        .solve_cheapest(Query::new(0, 3))
        .unwrap()
        .unwrap();
    assert!(route.nodes().map(NodeId::get).eq([0, 2, 3]));
}
