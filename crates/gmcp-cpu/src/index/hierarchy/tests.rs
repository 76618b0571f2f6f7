//! The worked example of `docs/algorithms.md`, phase by phase.

use alloc::{format, string::String, vec::Vec};

use gmcp_graph::{Graph, Query};
use gmcp_oracle::assert_close;

use super::chordal::{DOWN, UP};
use super::*;
use crate::engine::Found;

fn name(node: u32) -> char {
    char::from(b'a' + node as u8)
}

fn example() -> (Graph, Hierarchy) {
    let [a, b, c, d, e, f] = [0, 1, 2, 3, 4, 5];
    let graph = Graph::from_arcs([
        (d, c, 100.0, 0.8),
        (c, b, 40.0, 0.75),
        (b, a, 50.0, 1.0),
        (a, f, 40.0, 0.5),
        (d, e, 10.0, 0.9),
        (e, f, 20.0, 0.9),
        (e, d, 10.0, 0.5),
        (f, d, 30.0, 0.8),
    ])
    .unwrap();
    let chordal = ChordalSupergraph::of(graph.view()).unwrap();
    let hierarchy = Hierarchy::new(graph.view(), Arc::new(chordal)).unwrap();
    (graph, hierarchy)
}

#[test]
fn contraction_adds_two_edges_and_gives_the_elimination_tree() {
    let (_, Hierarchy { chordal, .. }) = example();
    assert_eq!(chordal.upward.entries.len(), 7 + 2);
    let tree = &chordal.tree;
    let parent = |&place: &u32| tree.nodes.get(tree.nodes[place as usize].parent as usize);
    let parents = tree.places.iter().filter_map(parent);
    let parents: String = parents.map(|node| name(node.id)).collect();
    assert_eq!(parents, "bdbfd");
}

#[test]
fn customisation_leaves_the_shortcuts_of_the_example() {
    let (graph, hierarchy) = example();
    let mut found = Vec::new();
    for direction in [UP, DOWN] {
        let search_graph = &hierarchy.search_graph;
        for (id, shortcut) in (0..).zip(&search_graph.shortcuts[direction].entries) {
            let arcs = search_graph
                .unpack(&[(direction, id)], &mut Vec::new())
                .unwrap();
            let arcs = || arcs.iter().map(|&arc| graph.arc(arc).unwrap());
            let nodes = arcs().take(1).map(|arc| arc.tail());
            let nodes = nodes.chain(arcs().map(|arc| arc.head()));
            let path: String = nodes.map(|node| name(node.get())).collect();
            found.push(format!(
                "{path} {:.2} {:.1}",
                shortcut.efficiency, shortcut.most
            ));
        }
    }
    found.sort();
    // The arc from e to d is gone.
    let expected = [
        "af 0.50 20.0",
        "ba 1.00 50.0",
        "baf 0.50 20.0",
        "cb 0.75 30.0",
        "dc 0.80 80.0",
        "dcb 0.60 30.0",
        "dcbaf 0.30 15.0",
        "de 0.90 9.0",
        "def 0.81 8.1",
        "ef 0.90 18.0",
        "fd 0.80 24.0",
    ];
    assert_eq!(found, expected);
}

#[test]
fn the_sweeps_give_the_labels_of_the_example() {
    let (graph, hierarchy) = example();
    let mut engine = hierarchy.query();
    let query = Query::new(4, 0).with_supply(10.0);
    let (Found::Walk(arcs), _) = engine.most(query) else {
        panic!("a can be reached from e");
    };
    let heads = arcs
        .iter()
        .map(|arc| name(graph.view().heads()[arc.index()]));
    assert_eq!(heads.collect::<String>(), "fdcba");
    let labels = engine.everywhere(4.into(), 10.0).unwrap();
    for (found, expected) in labels.into_iter().zip([4.32, 4.32, 5.76, 7.2, 10.0, 9.0]) {
        assert_close(found, expected);
    }
    for (supply, expected) in [(10.0, 8.1), (100.0, 15.0)] {
        assert_close(engine.everywhere(3.into(), supply).unwrap()[5], expected);
    }
}
