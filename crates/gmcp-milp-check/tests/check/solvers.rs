//! The solvers' certificates, and verdicts against enumeration, on seeded networks.

use crate::common::{GAINS, LOSSES, Palette, all_routes, best_delivery};
use gmcp_cpu::{Algorithm1, GainSolver, Prepared, SolveError, Solver};
use gmcp_graph::{Graph, Query, Real, Route};
use gmcp_milp_check::{Claim, Model, Point, Validity, Verdict, check, upper_bound, verify};

const SEEDS: std::ops::Range<u64> = 0..3000;

const SCALES: Palette = Palette {
    amounts: &[1e-12, 3e-7, 1.0, 7e8, 1e15, f64::INFINITY],
    ..LOSSES
};

const UNDERFLOWS_F64: Palette = Palette {
    amounts: &[1e-320, 1e-300, 1.0, 1e300, f64::INFINITY],
    factors: &[1e-320, 1e-200, 1e-9, 0.3, 1.0],
};

const UNDERFLOWS_F32: Palette = Palette {
    amounts: &[1e-42, 1e-35, 1.0, 1e35, f64::INFINITY],
    factors: &[1e-42, 1e-25, 1e-4, 0.3, 1.0],
};

/// Algorithm 2's labels.
fn certificate<F: Real>(graph: &Graph<F>, query: Query<F>) -> Vec<F> {
    let mut solver = Solver::new(graph);
    solver.solve(query).unwrap();
    solver.certificate().unwrap()
}

fn assert_solvers_are_proved<F: Real>(palette: &Palette) {
    for seed in SEEDS {
        let (graph, query) = palette.case::<F>(seed);
        let (mut first, mut second) = (Algorithm1::new(&graph), Solver::new(&graph));
        let routes = [
            first.solve(query).unwrap(),
            second.solve(query).unwrap(),
            Prepared::new(&graph)
                .unwrap()
                .solver()
                .solve(query)
                .unwrap(),
        ];
        for labels in [first.certificate(), second.certificate()].map(Option::unwrap) {
            for route in &routes {
                let verdict = verify(&graph, query, route.as_ref(), &labels);
                assert_eq!(verdict, Ok(Verdict::Optimal), "seed {seed}: {route:?}");
            }
        }
    }
}

#[test]
fn every_solver_is_proved_optimal() {
    for palette in [LOSSES, SCALES] {
        assert_solvers_are_proved::<f64>(&palette);
        assert_solvers_are_proved::<f32>(&palette);
    }
}

#[test]
fn every_solver_is_proved_optimal_when_products_underflow() {
    assert_solvers_are_proved::<f64>(&UNDERFLOWS_F64);
    assert_solvers_are_proved::<f32>(&UNDERFLOWS_F32);
}

/// Each route lifts to a path, and is optimal if and only if none delivers clearly more.
fn assert_verdicts_match_enumeration<F: Real>(graph: &Graph<F>, query: Query<F>, labels: &[F]) {
    let best = best_delivery(graph, query).widen();
    let model = Model::new(graph, query).unwrap();
    let routes = all_routes(graph, query);
    for route in routes.iter().map(Some).chain([None]) {
        let delivered = route.map_or(0.0, |route| route.delivered().widen());
        let verdict = verify(graph, query, route, labels).unwrap();
        assert!(
            !matches!(verdict, Verdict::Infeasible(_)),
            "{route:?}: {verdict:?}"
        );
        assert_eq!(
            verdict == Verdict::Optimal,
            delivered >= best * (1.0 - 1e-6),
            "{route:?}"
        );
        if let Some(route) = route.filter(|_| delivered > 0.0) {
            let path = Validity::Path(route.arcs().collect());
            assert_eq!(model.validate(&Point::from(route)), Ok(path));
        }
    }
}

#[test]
fn verdicts_match_enumeration() {
    for seed in SEEDS {
        let (graph, query) = LOSSES.case::<f64>(seed);
        assert_verdicts_match_enumeration(&graph, query, &certificate(&graph, query));
    }
}

fn assert_gains_are_certified<F: Real>() {
    let mut certified = 0;
    for seed in SEEDS {
        let (graph, query) = GAINS.case::<F>(seed);
        let mut solver = GainSolver::new(&graph);
        let route = match solver.solve(query) {
            Err(SolveError::GainCycle { .. }) => continue,
            other => other.unwrap(),
        };
        let labels = solver.certificate().unwrap();
        assert_eq!(
            verify(&graph, query, route.as_ref(), &labels),
            Ok(Verdict::Optimal),
            "seed {seed}"
        );
        assert_verdicts_match_enumeration(&graph, query, &labels);
        certified += 1;
    }
    assert!(certified > SEEDS.end / 2);
}

#[test]
fn answers_with_gains_are_certified() {
    assert_gains_are_certified::<f64>();
    assert_gains_are_certified::<f32>();
}

#[test]
fn no_labels_prove_a_bound_below_the_best() {
    for seed in SEEDS {
        let (graph, query) = LOSSES.case::<f64>(seed);
        let (best, labels) = (best_delivery(&graph, query), certificate(&graph, query));
        // Lower the labels of each set of nodes in turn.
        for set in 0..1 << labels.len() {
            let lower = |(node, &label): (usize, &f64)| match set >> node & 1 {
                1 => label.min(1e6) * (1.0 - 1e-9),
                _ => label,
            };
            let lowered: Vec<_> = labels.iter().enumerate().map(lower).collect();
            assert!(
                upper_bound(&graph, query, &lowered).unwrap_or(best) >= best,
                "seed {seed}"
            );
        }
    }
}

fn assert_least_sent_is_proved<F: Real>() {
    for (seed, demand) in SEEDS.zip([0.013, 0.37, 1.9, 6.1].into_iter().cycle()) {
        let ((graph, query), demand) = (LOSSES.case::<F>(seed), F::nearest(demand));
        let judge = |route: Option<&Route<F>>| {
            let claim = Claim::from_route(query, route).with_demand(demand);
            check(
                &graph,
                &claim,
                &certificate(&graph, claim.certificate_query()),
            )
            .unwrap()
        };
        let cheapest = Solver::new(&graph).deliver(query, demand).unwrap();
        assert_eq!(judge(cheapest.as_ref()), Verdict::Optimal, "seed {seed}");
        assert_eq!(
            judge(None) == Verdict::Optimal,
            cheapest.is_none(),
            "seed {seed}"
        );

        for full in all_routes(&graph, query)
            .iter()
            .filter(|route| route.delivered() >= demand)
        {
            let sent = demand / full.efficiency();
            let route = Route::along(&graph, query.source(), full.arcs(), sent).unwrap();
            let is_least = sent.widen() <= cheapest.as_ref().unwrap().sent().widen() * (1.0 + 1e-6);
            assert_eq!(
                judge(Some(&route)) == Verdict::Optimal,
                is_least,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_least_to_send_is_proved() {
    assert_least_sent_is_proved::<f64>();
    assert_least_sent_is_proved::<f32>();
}
