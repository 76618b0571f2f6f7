//! Networks from petgraph graphs.

use gmcp_graph::{Gains, Graph, GraphError, PetgraphNetwork, Route};
use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableDiGraph;
use petgraph::visit::NodeIndexable;

fn first_arc_from(graph: &Graph, source: impl Into<gmcp_graph::NodeId>) -> Route {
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
        let route = first_arc_from(network.graph(), lines.to_index(end) as u32);
        assert_eq!(network.edges(&route), Some(vec![("a", "b")]));
    }
}
