//! Which labels are a proof.

use gmcp_graph::{Gains, Graph, GraphBuilder, Query};
use gmcp_milp_check::{CheckError, Verdict, upper_bound, verify};

const INF: f64 = f64::INFINITY;

fn network(arcs: &[(u32, u32, f64, f64)]) -> Graph {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    for &(from, to, capacity, factor) in arcs {
        builder.add_arc(from, to, capacity, factor).unwrap();
    }
    builder.build().unwrap()
}

/// The input index of the arc that refutes the labels, for a query from the first to the last node.
fn refuting_arc(graph: &Graph, labels: &[f64]) -> Option<usize> {
    let query = Query::new(0, labels.len() as u32 - 1).with_supply(labels[0]);
    match upper_bound(graph, query, labels) {
        Ok(bound) => {
            assert_eq!(Some(&bound), labels.last());
            None
        }
        Err(CheckError::LabelTooLow { index, .. }) => Some(index),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn a_label_may_be_low_only_by_rounding_at_every_scale() {
    for scale in (-12..=15).map(|power| 10f64.powi(power)) {
        let graph = network(&[(1, 2, 4.0 * scale, 0.75), (0, 1, 10.0 * scale, 0.5)]);
        let refuted = |labels: [f64; 3]| refuting_arc(&graph, &labels.map(|label| label * scale));
        assert_eq!(refuted([INF, 5.0, 3.0]), None);
        assert_eq!(refuted([INF, INF, 3.0 - 1e-15]), None);
        assert_eq!(refuted([4.0, 2.0, 1.5]), None);
        assert_eq!(refuted([INF, 5.0, 3.0 - 1e-13]), Some(0));
        assert_eq!(refuted([INF, 5.0 - 1e-13, 3.0]), Some(1));
        assert_eq!(refuted([4.0, 2.0, 1.5 - 1e-13]), Some(0));
    }
}

#[test]
fn malformed_labels_prove_nothing() {
    let graph = network(&[(0, 1, 1.0, 1.0)]);
    let bound = |labels: &[f64]| upper_bound(&graph, Query::new(0, 1).with_supply(2.0), labels);
    assert!(matches!(bound(&[2.0]), Err(CheckError::LabelCount { .. })));
    assert!(matches!(
        bound(&[2.0; 3]),
        Err(CheckError::LabelCount { .. })
    ));
    assert!(matches!(
        bound(&[2.0, f64::NAN]),
        Err(CheckError::InvalidLabel { .. })
    ));
    assert!(matches!(
        bound(&[2.0, -1.0]),
        Err(CheckError::InvalidLabel { .. })
    ));
    assert!(matches!(
        bound(&[1.9, 1.0]),
        Err(CheckError::SourceLabelTooLow { .. })
    ));
    assert!(matches!(
        upper_bound(&graph, Query::new(0, 2), &[INF; 2]),
        Err(CheckError::Graph(_))
    ));
}

#[test]
fn arcs_that_no_simple_path_uses_are_exempt() {
    let path = [(0, 1, INF, 1.0), (1, 2, INF, 1.0)];
    for useless in [(1, 1, INF, 2.0), (1, 0, INF, 2.0), (2, 1, INF, 2.0)] {
        assert_eq!(
            refuting_arc(&network(&[path[0], path[1], useless]), &[1.0; 3]),
            None
        );
    }
    let graph = network(&path);
    assert_eq!(
        upper_bound(&graph, Query::new(1, 1).with_supply(3.0), &[0.0, INF, 0.0]),
        Ok(3.0)
    );
}

#[test]
fn zero_times_infinity_is_zero() {
    let graph = network(&[(0, 2, INF, 0.0), (0, 2, 0.0, 1.0), (1, 2, INF, 1.0)]);
    assert_eq!(
        verify(&graph, Query::new(0, 2), None, &[INF, 0.0, 0.0]),
        Ok(Verdict::Optimal)
    );
    assert_eq!(refuting_arc(&graph, &[INF, INF, f64::MAX]), Some(2));
    assert_eq!(refuting_arc(&graph, &[INF; 3]), None);
}

#[test]
fn an_underflow_is_not_no_path() {
    let floor = f64::MIN_POSITIVE;
    for capacity in [1e-200, INF] {
        let graph = network(&[(0, 1, capacity, 1e-200), (1, 2, 1.0, 1e-200)]);
        assert_eq!(refuting_arc(&graph, &[1e-200, 0.0, 0.0]), Some(0));
        assert_eq!(refuting_arc(&graph, &[1e-200, floor, 0.0]), Some(1));
        let query = Query::new(0, 2).with_supply(1e-200);
        let verdict = verify(&graph, query, None, &[1e-200, floor, floor]);
        assert_eq!(verdict, Ok(Verdict::NotOptimal { bound: floor }));
    }
}

#[test]
fn gains_raise_labels_up_to_the_capacity() {
    let graph = network(&[(0, 1, 6.0, 3.0)]);
    assert_eq!(refuting_arc(&graph, &[1.0, 3.0]), None);
    assert_eq!(refuting_arc(&graph, &[1.0, 2.9]), Some(0));
    assert_eq!(refuting_arc(&graph, &[5.0, 6.0]), None);
    assert_eq!(refuting_arc(&graph, &[5.0, 5.9]), Some(0));
}

#[test]
fn a_cycle_may_gain_only_by_rounding() {
    for (excess, expected) in [(5e-11, None), (1e-9, Some(2))] {
        let back = (2, 1, INF, 0.5 * (1.0 + excess));
        let graph = network(&[(0, 1, INF, 1.0), (1, 2, INF, 2.0), back, (2, 3, INF, 1.0)]);
        assert_eq!(refuting_arc(&graph, &[1.0, 1.0, 2.0, 2.0]), expected);
    }
}

#[test]
fn f32_labels_may_miss_by_thousands_of_epsilons_only_with_gains() {
    for (factor, is_proof) in [(2f32, true), (0.5, false)] {
        let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
        builder.add_arc(0, 1, 9.0, factor).unwrap();
        let (graph, query) = (builder.build().unwrap(), Query::new(0, 1).with_supply(1.0));
        let labels = [1.0, factor * (1.0 - 5000.0 * f32::EPSILON)];
        assert_eq!(upper_bound(&graph, query, &labels).is_ok(), is_proof);
    }
}
