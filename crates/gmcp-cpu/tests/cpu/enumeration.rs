//! Every algorithm, queue and number type against enumeration of all simple paths.

use gmcp_cpu::algorithm1::Replace;
use gmcp_cpu::embedded::{self, Slot};
use gmcp_cpu::*;
use gmcp_oracle::{Case, assert_certificate, assert_close, check};

fn all_options() -> impl Iterator<Item = Options> {
    let with_heap = |&heap| Options::new().with_heap(heap);
    let both = |options: Options| [options, options.with_pruning(Pruning::Off)];
    Heap::ALL.iter().map(with_heap).flat_map(both)
}

fn assert_proved<F: Real>(case: &Case, answer: Option<Route<F>>, certificate: Option<Vec<F>>) {
    case.assert_best(answer.as_ref());
    let delivered = answer.map_or(F::zero(), |route| route.delivered());
    assert_certificate(
        &case.graph(),
        case.query(),
        &certificate.unwrap(),
        delivered,
    );
}

fn algorithm_2<F: Real>(case: Case) {
    let graph = case.graph::<F>();
    for options in all_options() {
        let mut solver = Solver::with_options(&graph, options);
        assert_proved(
            &case,
            solver.solve(case.query()).unwrap(),
            solver.certificate(),
        );
    }
}

fn algorithm_1<F: Real>(case: Case) {
    let graph = case.graph::<F>();
    for options in all_options() {
        for replace in [Replace::AllSaturated, Replace::OneArc] {
            let mut solver = Algorithm1::with_options(&graph, options).with_replacement(replace);
            assert_proved(
                &case,
                solver.solve(case.query()).unwrap(),
                solver.certificate(),
            );
            assert!((1..=case.arcs.len() + 1).contains(&solver.rounds()));
        }
    }
}

fn assert_reach<F: Real>(case: &Case, reach: Reach<'_, F>) {
    for target in 0..case.node_count {
        let case = Case {
            target,
            ..case.clone()
        };
        assert_close(reach.delivered()[target as usize], case.best());
        case.assert_best(reach.route(target).unwrap().as_ref());
    }
}

fn all_targets<F: Real>(case: Case) {
    let (graph, supply) = (case.graph::<F>(), F::nearest(case.supply));
    for &heap in Heap::ALL {
        let mut solver = Solver::with_options(&graph, Options::new().with_heap(heap));
        assert_reach(&case, solver.reach(case.source, supply).unwrap());
        assert_eq!(solver.certificate(), None);
    }
    let prepared = Prepared::new(&graph).unwrap();
    assert_reach(&case, prepared.solver().reach(case.source, supply).unwrap());
    assert_reach(
        &case,
        GainSolver::new(&graph).reach(case.source, supply).unwrap(),
    );
}

fn prepared<F: Real>(case: Case) {
    let graph = case.graph::<F>();
    let answer = Prepared::new(&graph).unwrap().solver().solve(case.query());
    case.assert_best(answer.unwrap().as_ref());
}

fn without_allocation<F: Real>(case: Case) {
    let (graph, query) = (case.graph::<F>(), case.query());
    let mut scratch = vec![Slot::EMPTY; graph.node_count()];
    embedded::solve(&graph, Query::new(0, case.target), &mut scratch).unwrap();
    let route = embedded::solve(&graph, query, &mut scratch)
        .unwrap()
        .map(|path| {
            let route = Route::along(&graph, case.source, path.arcs(), query.supply()).unwrap();
            assert_eq!(path.delivered(), route.delivered());
            route
        });
    case.assert_best(route.as_ref());
}

macro_rules! in_both_types {
    ($($property:ident: $tests:expr,)*) => {$(
        mod $property {
            #[test]
            fn in_f64() {
                super::check($tests, super::$property::<f64> as fn(super::Case));
            }

            #[test]
            fn in_f32() {
                super::check($tests, super::$property::<f32> as fn(super::Case));
            }
        }
    )*};
}

in_both_types! {
    algorithm_1: 3_000,
    algorithm_2: 3_000,
    all_targets: 1_500,
    prepared: 30_000,
    without_allocation: 10_000,
}
