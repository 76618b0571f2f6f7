//! Building, borrowing and changing graphs.

use gmcp_graph::*;

const INF: f64 = f64::INFINITY;

fn listed<F: Real>(graph: &Graph<F>) -> Vec<(usize, u32, u32, F, F)> {
    let entry = |a: ArcRef<F>| {
        (
            a.input_index(),
            a.tail().get(),
            a.head().get(),
            a.capacity(),
            a.factor(),
        )
    };
    graph.arcs().map(entry).collect()
}

#[test]
fn arcs_are_grouped_by_tail_and_remember_their_place() {
    let mut builder = GraphBuilder::new();
    builder.ensure_nodes(5);
    builder.add_arc(3, 0, 1.0, 0.1).unwrap();
    builder.add_edge(0, 3, 2.0, 0.2).unwrap();
    builder.add_edge(1, 1, 0.0, 0.0).unwrap();
    assert_eq!(builder.add_arc(3, 0, INF, 1.0), Ok(3));
    let graph = builder.build().unwrap();
    let expected = [
        (1, 0, 3, 2.0, 0.2),
        (2, 1, 1, 0.0, 0.0),
        (0, 3, 0, 1.0, 0.1),
        (3, 3, 0, INF, 1.0),
        (1, 3, 0, 2.0, 0.2),
    ];
    assert_eq!((graph.node_count(), listed(&graph)), (5, expected.to_vec()));
    assert!(graph.arcs().all(|arc| graph.arc(arc.id()) == Ok(arc)));
    assert!(matches!(
        graph.arc(ArcId::new(5)),
        Err(GraphError::UnknownArc { .. })
    ));
    let at_input = |index| graph.arcs_at_input(index).map(|arc| arc.id().get());
    assert!(at_input(0).eq([2]) && at_input(1).eq([0, 4]) && at_input(4).next().is_none());
    assert!(graph.view().row(NodeId::new(9)).is_empty());
    assert_eq!(graph.view().memory_bytes(), 24 * 5 + 4 * 6);
}

#[test]
fn the_largest_factor_is_found_wherever_it_is() {
    for place in 0..19 {
        let factors = (0..19).map(|arc| (0, 1, if arc == place { 0.75 } else { 0.5 }));
        assert_eq!(
            Graph::from_factors(factors).unwrap().view().max_factor(),
            0.75
        );
    }
}

#[test]
fn both_constructors_name_a_bad_value() {
    for (capacity, factor, message) in [
        (-1.0, 0.5, "arc 1 has capacity -1"),
        (f64::NAN, 0.5, "arc 1 has capacity NaN"),
        (1.0, -0.5, "arc 1 has factor -0.5"),
        (1.0, f64::NAN, "arc 1 has factor NaN"),
        (1.0, INF, "arc 1 has factor inf; a factor is finite"),
        (1.0, 1.5, "arc 1 has factor 1.5; a factor above 1"),
    ] {
        let built = Graph::from_arcs([(0, 0, 1.0, 1.0), (0, 0, capacity, factor)]);
        let csr = Csr::new(
            vec![0, 2],
            vec![0, 0],
            vec![capacity, 1.0],
            vec![factor, 1.0],
        );
        for result in [built, Graph::from_csr(csr.with_input_indices(vec![1, 0]))] {
            assert!(
                result.unwrap_err().to_string().starts_with(message),
                "{message}"
            );
        }
    }
    let too_high = Graph::from_capacities([(u32::MAX, 0, 1.0)]);
    assert_eq!(too_high.unwrap_err(), GraphError::TooLarge);
}

#[test]
fn borrowed_arrays_must_have_the_right_shape() {
    let cases: [(&[u32], &[u32], &str); 7] = [
        (&[], &[0, 1], "offset 0"),
        (&[1, 2, 2], &[0, 1], "offset 0"),
        (&[0, 3, 2], &[0, 1], "offset 2"),
        (&[0, 1, 1], &[0, 1], "offset 2"),
        (&[0, 1, 3], &[0, 1], "offset 2"),
        (&[0, 1, 2], &[2, 1], "there is no node 2"),
        (&[0, 1, 1], &[0], "there are 2 capacities for 1 arcs"),
    ];
    for (offsets, heads, message) in cases {
        let error =
            GraphView::from_csr(Csr::new(offsets, heads, &[1.0; 2][..], &[1.0; 2])).unwrap_err();
        assert!(error.to_string().starts_with(message), "{error}");
    }
    let empty = GraphView::<f32>::from_csr(Csr::new(&[0], &[], &[], &[])).unwrap();
    assert_eq!((empty.node_count(), empty.arc_count()), (0, 0));
}

#[test]
fn simplifying_keeps_closed_arcs_closed() {
    let graph = || Graph::from_arcs([(0, 1, 0.0, 0.5), (0, 1, 2.0, 0.0)]).unwrap();
    assert_eq!(
        listed(&graph().without_losses()),
        [(0, 0, 1, 0.0, 1.0), (1, 0, 1, 2.0, 0.0)]
    );
    assert_eq!(graph().without_losses().view().max_factor(), 1.0);
    assert_eq!(graph().without_capacities().view().capacities(), [0.0, INF]);
    let closed = graph().with_closed_arcs(|arc| arc.input_index() == 1);
    assert_eq!(closed.view().capacities(), [0.0, 0.0]);
}

#[test]
fn narrowing_never_opens_or_closes_an_arc() {
    let narrowed = |capacity| {
        Graph::from_capacities([(0, 1, capacity)])
            .unwrap()
            .view()
            .to_graph::<f32>()
    };
    for capacity in [0.0, 0.1, INF] {
        assert_eq!(
            listed(&narrowed(capacity).unwrap()),
            [(0, 0, 1, capacity as f32, 1.0)]
        );
    }
    for capacity in [1e-60, 1e60] {
        assert!(matches!(
            narrowed(capacity),
            Err(GraphError::OutOfRange { .. })
        ));
    }
}
