//! The further questions, against enumeration of all simple paths.

use std::collections::BTreeSet;

use gmcp_cpu::*;
use gmcp_oracle::{Case, Path, Rng, assert_close, check};

fn input_indices(route: &Route) -> Vec<usize> {
    route
        .hops()
        .iter()
        .map(|hop| hop.arc().input_index())
        .collect()
}

#[test]
fn deliver_sends_the_least() {
    fn property(case: Case) {
        let (graph, paths) = (case.graph::<f64>(), case.paths());
        let mut solver = Solver::new(&graph);
        // Exactly what a path can carry is the hardest amount.
        let limits = paths.iter().take(6).map(|path| path.delivered);
        let amounts = limits.flat_map(|most| [most, most * (1.0 + 1e-11), 0.7 * most]);
        for amount in amounts.chain([0.3, f64::INFINITY]) {
            let able = paths
                .iter()
                .filter(|path| path.delivered >= amount * (1.0 - 1e-12));
            let least = able.map(|path| amount / path.efficiency).reduce(f64::min);
            let answer = solver.deliver(case.query(), amount).unwrap();
            assert_eq!(answer.is_some(), least.is_some(), "for {amount}");
            if let Some((route, least)) = answer.zip(least) {
                case.assert_valid(&route);
                assert_close(route.delivered(), amount);
                assert_close(route.sent(), least);
            }
        }
    }
    check(10_000, property as fn(Case));
}

#[test]
fn deliver_prefers_the_round_number() {
    let graph = Graph::from_arcs([(0, 1, 100.0, 0.9)]).unwrap();
    for sent in (1..=100)
        .map(f64::from)
        .filter(|sent| sent * 0.9 / 0.9 == *sent)
    {
        let route = Solver::new(&graph)
            .deliver(Query::new(0, 1), sent * 0.9)
            .unwrap();
        assert_eq!(route.unwrap().sent(), sent);
    }
}

#[test]
fn deliver_forgives_rounding_at_a_limit() {
    let graph =
        Graph::from_arcs([(0, 1, 3.0, 0.7), (0, 1, 100.0, 0.1), (0, 2, 100.0, 0.57)]).unwrap();
    let mut solver = Solver::new(&graph);
    let mut sent = |query, demand| solver.deliver(query, demand).unwrap().unwrap().sent();
    assert_eq!(sent(Query::new(0, 1), 2.1), 3.0);
    assert_eq!(sent(Query::new(0, 2), 57.0), 100.0);
    assert_eq!(sent(Query::new(0, 2).with_supply(10.0), 5.7), 10.0);
}

#[test]
fn deliver_refuses_to_send_more_than_a_float_holds() {
    let graph = Graph::from_factors([(0, 1, 1e-10)]).unwrap();
    let answer = Solver::new(&graph).deliver(Query::new(0, 1), 1e300);
    assert!(matches!(answer, Err(SolveError::OutOfRange { .. })));
}

#[test]
fn of_the_routes_that_deliver_most_the_cheapest_is_found() {
    fn property(case: Case) {
        let (graph, paths) = (case.graph::<f64>(), case.paths());
        let mut solver = Solver::new(&graph);
        let answer = solver.solve_cheapest(case.query()).unwrap();
        case.assert_best(answer.as_ref());
        assert!(solver.certificate().is_some());
        let tied = paths
            .iter()
            .filter(|path| path.delivered >= paths[0].delivered * (1.0 - 1e-12));
        let efficiency = tied.map(|path| path.efficiency).fold(0.0, f64::max);
        assert_close(answer.map_or(0.0, |route| route.efficiency()), efficiency);
    }
    check(20_000, property as fn(Case));
}

#[test]
fn the_curve_is_the_pareto_front() {
    fn property(case: Case) {
        let (graph, paths) = (case.graph::<f64>(), case.paths());
        let curve = Solver::new(&graph).curve(case.query()).unwrap();
        let at_least = |one: f64, other: f64| one >= other * (1.0 - 1e-14);
        let covers = |one: &Path, other: &Path| {
            at_least(one.delivered, other.delivered) && at_least(one.efficiency, other.efficiency)
        };
        let mut front: Vec<&Path> = vec![];
        for path in &paths {
            if !front.iter().any(|kept| covers(kept, path)) {
                front.retain(|kept| !covers(path, kept));
                front.insert(0, path);
            }
        }
        assert_eq!(curve.len(), front.len());
        let mut reached = 0.0;
        for (segment, path) in curve.iter().zip(front) {
            let route = segment.route();
            case.assert_valid(route);
            assert_close(route.delivered(), path.delivered);
            assert_close(route.efficiency(), path.efficiency);
            let (from, to) = segment.supplies().into_inner();
            assert!(from == reached && from < to);
            for supply in [from, from.midpoint(to), to] {
                let best = Case {
                    supply,
                    ..case.clone()
                }
                .best();
                assert_close(route.delivered().min(route.efficiency() * supply), best);
            }
            reached = to;
        }
        assert!(curve.is_empty() || reached == case.supply);
    }
    check(20_000, property as fn(Case));
}

#[test]
fn the_curve_does_not_take_rounding_for_a_trade_off() {
    // The same factors in two orders; the product along the narrow route rounds up.
    let narrow = [(0, 1, 1.0, 0.1), (1, 2, 9.0, 0.2), (2, 5, 9.0, 0.3)];
    let wide = [(0, 3, 9.0, 0.3), (3, 4, 9.0, 0.2), (4, 5, 9.0, 0.1)];
    let graph = Graph::from_arcs(narrow.into_iter().chain(wide)).unwrap();
    let curve = Solver::new(&graph).curve(Query::new(0, 5)).unwrap();
    assert_eq!((curve.len(), curve[0].route().sent()), (1, 9.0));
}

#[test]
fn routes_are_the_k_best() {
    fn property(case: Case) {
        let (graph, paths) = (case.graph::<f64>(), case.paths());
        let mut solver = Solver::new(&graph);
        for count in [0, 1, 3, usize::MAX] {
            let routes = solver.routes(case.query(), count).unwrap();
            assert_eq!(routes.len(), paths.len().min(count));
            assert_eq!(
                routes
                    .iter()
                    .map(input_indices)
                    .collect::<BTreeSet<_>>()
                    .len(),
                routes.len()
            );
            for (route, path) in routes.iter().zip(&paths) {
                case.assert_valid(route);
                assert_close(route.delivered(), path.delivered);
            }
        }
    }
    check(5_000, property as fn(Case));
}

#[test]
fn avoiding_is_like_closing() {
    fn property(case: Case, seed: u64) {
        let (graph, query) = (case.graph::<f64>(), case.query());
        let mut rng = Rng::new(seed);
        let (node, index) = (rng.below(case.node_count), rng.below(12) as usize);
        let mut solver = Solver::new(&graph);
        solver.avoid_node(node).unwrap();
        for arc in graph.arcs().filter(|arc| arc.input_index() == index) {
            solver.avoid_arc(arc.id()).unwrap();
        }
        let mut closed = case.clone();
        for (place, arc) in closed.arcs.iter_mut().enumerate() {
            if place == index || arc.0 == node || arc.1 == node {
                arc.2 = 0.0;
            }
        }
        if node == case.source {
            closed.supply = 0.0;
        }
        assert_eq!(
            solver.routes(query, usize::MAX).unwrap().len(),
            closed.paths().len()
        );
        closed.assert_best(solver.solve(query).unwrap().as_ref());
        let trickle = solver.deliver(query, 1e-9).unwrap();
        let efficiency = closed
            .paths()
            .iter()
            .map(|path| path.efficiency)
            .fold(0.0, f64::max);
        assert_close(trickle.map_or(0.0, |route| route.efficiency()), efficiency);
        solver.avoid_nothing();
        case.assert_best(solver.solve(query).unwrap().as_ref());
    }
    check(10_000, property as fn(Case, u64));
}

#[test]
fn the_classic_paths_ignore_one_column() {
    fn property(case: Case) {
        let graph = case.graph::<f64>();
        let mut widest = Case {
            supply: f64::INFINITY,
            ..case.clone()
        };
        let mut reliable = Case {
            supply: 1.0,
            ..case.clone()
        };
        widest.arcs.iter_mut().for_each(|arc| arc.3 = arc.3.ceil());
        reliable
            .arcs
            .iter_mut()
            .filter(|arc| arc.2 > 0.0)
            .for_each(|arc| arc.2 = f64::INFINITY);
        widest.assert_best(
            widest_path(&graph, case.source, case.target)
                .unwrap()
                .as_ref(),
        );
        reliable.assert_best(
            most_reliable_path(&graph, case.source, case.target)
                .unwrap()
                .as_ref(),
        );
    }
    check(3_000, property as fn(Case));
}

#[test]
fn a_cancel_flag_stops_a_question_between_its_searches() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};

    use engine::{Engine, Engines, Found, Limits};

    /// Sets the flag as soon as it is asked.
    struct Cancelling(Arc<AtomicBool>);

    impl Engine for Cancelling {
        fn most(&mut self, _: Query, _: &Limits) -> Result<Found, SolveError> {
            self.0.store(true, Ordering::Relaxed);
            Ok(Found::Undecided)
        }
    }

    let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 2.0, 1.0)]).unwrap();
    let (flag, query) = (Arc::new(AtomicBool::new(false)), Query::new(0, 1));
    let mut engines = Engines::new(&graph).with(Cancelling(flag.clone()));
    engines.set_cancel_flag(Some(flag.clone()));
    assert_eq!(engines.routes(query, 2), Err(SolveError::Cancelled));
    flag.store(false, Ordering::Relaxed);
    assert_eq!(engines.curve(query), Err(SolveError::Cancelled));
    assert_eq!(engines.reach(0, 1.0), Err(SolveError::Cancelled));
    engines.set_cancel_flag(None);
    assert_eq!(engines.routes(query, 2).unwrap().len(), 2);
}
