//! The exported files, as far as they can be judged without a MILP solver.

use std::io;

use gmcp_graph::{Gains, Graph, GraphBuilder, Query};
use gmcp_milp_check::{ExportError, Model};

const INF: f64 = f64::INFINITY;

fn network(arcs: &[(u32, u32, f64, f64)]) -> Graph {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    for &(from, to, capacity, factor) in arcs {
        builder.add_arc(from, to, capacity, factor).unwrap();
    }
    builder.build().unwrap()
}

fn files(graph: &Graph, query: Query) -> [String; 2] {
    let model = Model::new(graph, query).unwrap();
    let (mut lp, mut mps) = (Vec::new(), Vec::new());
    model.write_lp(&mut lp).unwrap();
    model.write_mps(&mut mps).unwrap();
    [lp, mps].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn a_small_model_in_both_formats() {
    let graph = network(&[(1, 2, 6.0, 2.0), (0, 1, INF, 0.5), (2, 2, 1.0, 0.25)]);
    let [lp, mps] = files(&graph, Query::new(0, 2).with_supply(7.5));
    assert!(
        lp.lines().eq(include_str!("models/small.lp").lines()),
        "{lp}"
    );
    assert!(
        mps.lines().eq(include_str!("models/small.mps").lines()),
        "{mps}"
    );
}

#[test]
fn lines_stay_short() {
    let graph = network(&[(0, 1, 1e-300 / 3.0, 1e-300 / 3.0); 500]);
    for file in files(&graph, Query::new(0, 1)) {
        assert!(file.lines().all(|line| line.len() < 255));
    }
}

#[test]
fn the_bound_covers_losses_and_gains_on_unlimited_arcs() {
    let bound = |arcs: &[_], supply| {
        let graph = network(arcs);
        let query = Query::new(0, graph.node_count() as u32 - 1).with_supply(supply);
        Model::new(&graph, query).unwrap().capacity_bound()
    };
    let finite = |arcs: &[_], supply| bound(arcs, supply).unwrap();
    let lossy = [
        (0, 1, INF, 0.125),
        (0, 1, INF, 0.25),
        (0, 1, 1e9, 1.0),
        (1, 2, 3.0, 1.0),
    ];
    assert_eq!(finite(&lossy, INF), Some(24.0));
    assert_eq!(finite(&lossy, 1e15), Some(24.0));
    assert_eq!(finite(&lossy, 5.0), Some(10.0));
    assert_eq!(finite(&[(0, 1, 3.0, 1.0)], INF), None);
    assert_eq!(
        finite(&[(0, 1, INF, 0.0), (0, 1, 9.0, 0.0)], INF),
        Some(0.0)
    );
    assert_eq!(
        finite(&[(0, 1, INF, 4.0), (1, 2, INF, 4.0), (2, 3, INF, 1.0)], 1.0),
        Some(32.0)
    );
    assert_eq!(
        finite(&[(0, 1, 8.0, 4.0), (1, 1, INF, 9.0), (1, 2, INF, 1.0)], INF),
        Some(16.0)
    );
    assert_eq!(
        finite(&[(0, 1, 8.0, 4.0), (1, 2, INF, 1.0)], 1.0),
        Some(16.0)
    );

    let overflowing = bound(&[(0, 1, INF, 1e-200), (1, 2, 1e200, 1.0)], INF);
    assert!(matches!(overflowing, Err(ExportError::NoFiniteBound)));
}

#[test]
fn an_unbounded_model_is_reported_and_nothing_is_written() {
    let graph = network(&[(0, 1, INF, 1e-200), (1, 2, INF, 1e-200), (2, 3, 1.0, 1.0)]);
    for query in [Query::new(0, 2), Query::new(3, 3)] {
        let (model, mut file) = (Model::new(&graph, query).unwrap(), Vec::new());
        assert!(matches!(
            model.write_lp(&mut file),
            Err(ExportError::Unbounded)
        ));
        assert!(matches!(
            model.write_mps(&mut file),
            Err(ExportError::Unbounded)
        ));
        assert!(file.is_empty());
    }
}

#[test]
fn a_failed_write_is_reported() {
    let graph = network(&[(0, 1, 1.0, 1.0)]);
    let model = Model::new(&graph, Query::new(0, 1)).unwrap();
    let full = || io::Cursor::new([0; 10]);
    assert!(matches!(model.write_lp(full()), Err(ExportError::Io(_))));
    assert!(matches!(model.write_mps(full()), Err(ExportError::Io(_))));
}

#[test]
fn the_bound_is_no_larger_or_smaller_than_paths_need() {
    let bound = |arcs: &[_], target| {
        let graph = network(arcs);
        let model = Model::new(&graph, Query::new(0, target)).unwrap();
        model.capacity_bound().unwrap()
    };
    let last = (2, 3, 1.0, 1.0);
    assert_eq!(
        bound(&[(0, 1, INF, 0.5), (1, 2, INF, 0.5), last], 3),
        Some(8.0)
    );
    assert_eq!(
        bound(&[(0, 1, INF, 2.0), (1, 2, INF, 0.25), last], 3),
        Some(16.0)
    );
    let shut = [(0, 1, INF, 1e-200), (1, 2, INF, 1e-200), (2, 3, 0.0, 1.0)];
    assert_eq!(bound(&shut, 3), Some(0.0));
    // However many arcs a gain cycle has, a path has at most n − 1.
    let cycle = [(1, 2, INF, 2.0), (2, 1, INF, 2.0)].repeat(20);
    assert_eq!(
        bound(&[&cycle[..], &[(0, 1, 1.0, 1.0)]].concat(), 2),
        Some(8.0)
    );
}

#[test]
fn without_gains_the_target_keeps_its_arcs() {
    let [lp, _] = files(&network(&[(1, 0, 3.0, 0.5)]), Query::new(0, 1));
    assert!(lp.contains("capacity0: + x0 - 3.0 y0 <= 0"));
}

#[test]
fn a_unit_divides_every_amount() {
    let graph = |unit: f64| network(&[(1, 2, 6.0 * unit, 2.0), (0, 1, INF, 0.5)]);
    let query = |unit: f64| Query::new(0, 2).with_supply(7.5 * unit);
    let large = graph(1e9);
    let model = Model::new(&large, query(1e9)).unwrap();
    let (mut lp, mut mps) = (Vec::new(), Vec::new());
    model.write_lp_in_units(1e9, &mut lp).unwrap();
    model.write_mps_in_units(1e9, &mut mps).unwrap();
    for (scaled, plain) in [lp, mps].into_iter().zip(files(&graph(1.0), query(1.0))) {
        let scaled = String::from_utf8(scaled).unwrap();
        let lines = scaled
            .lines()
            .filter(|line| !line.ends_with("in units of 1e9"));
        assert!(lines.eq(plain.lines()) && scaled != plain, "{scaled}");
    }
    for unit in [0.0, -1.0, f64::NAN, INF, 1e-305] {
        assert!(model.write_lp_in_units(unit, io::sink()).is_err(), "{unit}");
    }
}

#[test]
fn a_unit_is_suggested_only_for_extreme_amounts() {
    for (capacity, unit) in [
        (0.0, None),
        (5e6, None),
        (2e9, Some(1e6)),
        (3e-9, Some(1e-12)),
    ] {
        let graph = network(&[(0, 1, capacity, 0.5)]);
        let model = Model::new(&graph, Query::new(0, 1)).unwrap();
        assert_eq!(model.suggested_unit().unwrap(), unit);
    }
}
