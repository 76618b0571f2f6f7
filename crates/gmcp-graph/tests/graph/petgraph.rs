//! Networks from petgraph graphs.

use gmcp_graph::{Gains, Graph, GraphError, NodeId, PetgraphNetwork, Route};
use petgraph::graphmap::{DiGraphMap, UnGraphMap};
use petgraph::stable_graph::StableDiGraph;

fn first_arc_from(graph: &Graph, source: impl Into<NodeId>) -> Route {
    let source = source.into();
    let arc = graph.view().arcs_from(source).next().unwrap();
    Route::along(graph, source, [arc.id()], f64::INFINITY).unwrap()
}

#[test]
fn ids_survive_the_holes_of_a_stable_graph() {
    let mut pipes = StableDiGraph::new();
    let [a, b, c] = [(); 3].map(|()| pipes.add_node(()));
    pipes.add_edge(a, b, 1.0);
    let kept = pipes.add_edge(c, b, 6.0);
    pipes.remove_node(a);
    let network = PetgraphNetwork::new(&pipes, |edge| (*edge.weight(), 0.5)).unwrap();
    let route = first_arc_from(network.graph(), c);
    assert_eq!((route.target(), route.delivered()), (b.into(), 3.0));
    assert_eq!(network.edges(&route), Some(vec![kept]));
    assert_eq!(network.node(&pipes, c), Some(c.into()));
    assert_eq!(network.node(&pipes, a), None);
    assert_eq!(network.key(&pipes, a.into()), None);

    let other = Graph::from_arcs([(0, 1, 1.0, 1.0)]).unwrap();
    assert_eq!(network.edges(&first_arc_from(&other, 0)), None);
}

#[test]
fn undirected_edges_run_both_ways() {
    let lines = UnGraphMap::<_, f64>::from_edges([("a", "b", 2.0)]);
    let values = |(_, _, &factor): (_, _, &f64)| (4.0, factor);
    let refused = PetgraphNetwork::new(&lines, values);
    assert!(matches!(refused, Err(GraphError::UnexpectedGain { .. })));
    let network = PetgraphNetwork::with_gains(&lines, Gains::Allow, values).unwrap();
    for end in ["a", "b"] {
        let route = first_arc_from(network.graph(), network.node(&lines, end).unwrap());
        assert_eq!(network.edges(&route), Some(vec![("a", "b")]));
    }
}

#[test]
fn integer_keys_are_looked_up_and_not_taken_for_ids() {
    let mut lines = DiGraphMap::<u32, f64>::from_edges([(2, 0, 0.5), (0, 1, 0.25)]);
    lines.add_node(70);
    let network = PetgraphNetwork::new(&lines, |(_, _, &factor)| (4.0, factor)).unwrap();
    let route = first_arc_from(network.graph(), network.node(&lines, 0).unwrap());
    assert_eq!(route.delivered(), 1.0);
    assert_eq!(network.key(&lines, route.target()), Some(1));
    assert_eq!(network.node(&lines, 70), Some(NodeId::new(3)));
    assert_eq!(network.node(&lines, 3), None);
    assert_eq!(network.key(&lines, NodeId::new(4)), None);

    // That renumbers the others.
    lines.remove_node(2);
    assert_eq!(network.node(&lines, 70), None);
}
