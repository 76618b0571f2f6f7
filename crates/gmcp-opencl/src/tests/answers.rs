use gmcp_cpu::NodeId;
use gmcp_oracle::{Case, Rng, STYLES, check};

use super::*;
use crate::search::{Recurrence, Search};

fn matches_enumeration<F: Real>(case: Case) {
    let graph = case.graph::<F>();
    let answers = |device| Solvers::new(device, &graph, BOTH_FORMS).answers(case.query());
    let native = answers(&NATIVE);
    for route in &native {
        case.assert_best(route.as_ref());
    }
    assert_eq!(answers(&GPU_SHAPED), native);
}

#[test]
fn small_networks_match_enumeration_in_f64() {
    check(600, matches_enumeration::<f64> as fn(Case));
}

#[test]
fn small_networks_match_enumeration_in_f32() {
    check(600, matches_enumeration::<f32> as fn(Case));
}

/// Reused solvers against fresh ones of another shape, on short rows, long rows and both.
fn larger_networks<F: Real>() {
    let mut rng = Rng::new(1);
    for style in 0..STYLES {
        for (nodes, arcs) in [(3_000, 9_000), (300, 9_000), (400, 60_000)] {
            let graph = rng.graph::<F>(nodes, arcs, style);
            let mut reused = Solvers::new(&NATIVE, &graph, DEFAULT_FORM);
            for _ in 0..6 {
                let query = Query::new(rng.below(nodes), rng.below(nodes));
                let query = query.with_supply(F::nearest(rng.supply()));
                let mut fresh = Solvers::new(&GPU_SHAPED, &graph, DEFAULT_FORM);
                assert_eq!(reused.answers(query), fresh.answers(query));
            }
        }
    }
}

#[test]
fn larger_networks_get_one_route_on_any_device_in_f64() {
    larger_networks::<f64>();
}

#[test]
fn larger_networks_get_one_route_on_any_device_in_f32() {
    larger_networks::<f32>();
}

#[test]
fn one_arc_solvers_put_their_arcs_back_between_queries() {
    let mut rng = Rng::new(2);
    for style in 0..STYLES {
        for (device, arcs) in [(&NATIVE, 60), (&NATIVE, 700), (&GPU_SHAPED, 700)] {
            let graph = rng.graph::<f64>(20, arcs, style);
            let mut reused = Solvers::new(device, &graph, BOTH_FORMS);
            for _ in 0..10 {
                reused.answers(Query::new(rng.below(20), rng.below(20)).with_supply(rng.supply()));
            }
        }
    }
}

/// Algorithm 1 would recover from arcs that are wrongly present, with further rounds.
#[test]
fn a_search_crosses_no_closed_or_removed_arc() {
    let arcs = [(0, 1, 0.0, 1.0), (0, 1, 4.0, 0.75), (0, 1, 5.0, 0.5)];
    let graph = Graph::from_arcs(arcs).unwrap();
    let (source, target) = (NodeId::new(0), NodeId::new(1));
    let mut search = Search::new(&NATIVE, graph.view(), Recurrence::Reliability).unwrap();
    search.edits.raise_seed(source, 8.0);
    for (removed_up_to, label) in [(0.0, 6.0), (3.9, 6.0), (4.0, 4.0)] {
        search.edits.remove_arcs_up_to(source, removed_up_to);
        search.run(target).unwrap();
        assert_eq!(search.report.find(target).unwrap().label, label);
    }
}

/// Every arc of a complete lossless graph ties with every other, and all bid in the same steps.
#[test]
fn of_equal_offers_the_first_arc_wins() {
    const MIDDLE: std::ops::Range<u32> = 1..300;
    let from_source = MIDDLE.rev().map(|head| (0, head, 1.0));
    let onward = MIDDLE.flat_map(|tail| (0..=MIDDLE.end).map(move |head| (tail, head, 1.0)));
    let graph = Graph::from_capacities(from_source.chain(onward)).unwrap();
    for device in [&NATIVE, &GPU_SHAPED] {
        let mut solver = DeviceSolver::new(device, &graph).unwrap();
        for _ in 0..20 {
            let route = solver.solve(Query::new(0, MIDDLE.end)).unwrap().unwrap();
            assert!(route.nodes().map(|node| node.get()).eq([0, 1, MIDDLE.end]));
        }
    }
}

/// A long row is sifted by grades and a quotient, neither of which may lose the narrowest win.
fn wins_by_the_last_bit<F: Real>(device: &Device) {
    let mut rng = Rng::new(3);
    for trial in 0..150 {
        // Just below a short binary fraction is the top of a grade, where one more bit matters.
        let mut draw =
            |scale| F::nearest(scale * f64::from(513 + rng.below(512)) / 1024.0).next_down();
        let (supply, capacity, factor) = (draw(7.3), draw([4.0, 16.0][trial % 2]), draw(1.0));
        let best = gmcp_cpu::transfer(capacity, factor, supply);
        let mut arcs = vec![(0, 2, best.next_down(), F::one()), (0, 1, supply, F::one())];
        arcs.extend([(1, 2, capacity, F::nearest(0.25)); 70]);
        arcs[2 + trial % 70].3 = factor;
        let graph = Graph::from_arcs(arcs).unwrap();
        for route in Solvers::new(device, &graph, DEFAULT_FORM).answers(Query::new(0, 2)) {
            assert_eq!(route.unwrap().delivered(), best);
        }
    }
}

#[test]
fn a_win_by_the_last_bit_is_found_anywhere_in_a_long_row() {
    wins_by_the_last_bit::<f64>(&NATIVE);
    wins_by_the_last_bit::<f32>(&NATIVE);
    wins_by_the_last_bit::<f32>(&GPU_SHAPED);
}

#[test]
fn full_sized_work_groups_give_the_same_routes() {
    let device = retuned(Tuning::new(DeviceKind::Gpu, 2, 1024));
    for style in 0..STYLES {
        let graph = Rng::new(4).graph::<f32>(600, 200_000, style);
        let answers = |device| Solvers::new(device, &graph, DEFAULT_FORM).answers(Query::new(0, 1));
        assert_eq!(answers(&device), answers(&NATIVE));
    }
}
