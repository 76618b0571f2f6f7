//! The serialised forms. Users store them, so the texts here must open in every later release.

use gmcp_graph::{ArcId, Graph, Route};

const GRAPH: &str = r#"{"offsets":[0,1,2,2],"heads":[1,2],"capacities":["inf",4.0],"factors":[0.5,0.75],"input_indices":[1,0],"has_gains":false}"#;
const ROUTE: &str = r#"{"source":0,"sent":8.0,"hops":[{"arc":0,"input_index":1,"head":1,"capacity":"inf","factor":0.5,"flow_in":8.0,"flow_out":4.0},{"arc":1,"input_index":0,"head":2,"capacity":4.0,"factor":0.75,"flow_in":4.0,"flow_out":3.0}]}"#;

#[test]
fn graphs_and_routes_keep_their_form() {
    let graph = Graph::from_arcs([(1, 2, 4.0, 0.75), (0, 1, f64::INFINITY, 0.5)]).unwrap();
    assert_eq!(serde_json::to_string(&graph).unwrap(), GRAPH);
    assert!(
        serde_json::from_str::<Graph>(GRAPH)
            .unwrap()
            .arcs()
            .eq(graph.arcs())
    );
    let route = Route::along(&graph, 0, [0, 1].map(ArcId::new), f64::INFINITY).unwrap();
    assert_eq!(serde_json::to_string(&route).unwrap(), ROUTE);
    assert_eq!(serde_json::from_str::<Route>(ROUTE).unwrap(), route);
}

#[test]
fn invalid_data_is_refused() {
    for (right, wrong, message) in [
        ("[1,2]", "[1,3]", "no node 3"),
        ("0.75", "1.5", "gains"),
        ("4.0", "-4", "capacity -4"),
        ("4.0", "1e300", "range of f32"),
        ("inf", "many", "\"inf\""),
    ] {
        let error = serde_json::from_str::<Graph<f32>>(&GRAPH.replace(right, wrong)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    let looped = serde_json::from_str::<Route>(&ROUTE.replace(r#""head":2"#, r#""head":0"#));
    assert!(looped.unwrap_err().to_string().contains("twice"));
}
