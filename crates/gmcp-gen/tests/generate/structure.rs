//! What holds for every seed.

use std::collections::BTreeSet;

use gmcp_gen::{Distribution, Gains, Graph, Grid, RandomNetwork, Table1Row};

fn pairs(graph: &Graph) -> Vec<(u32, u32)> {
    let ends = graph.arcs().map(|arc| (arc.tail().get(), arc.head().get()));
    ends.collect()
}

/// Follows the only arc out of each node, for as many steps as there are arcs.
fn follow(graph: &Graph, start: u32) -> Vec<u32> {
    let mut nodes = vec![start];
    for step in 0..graph.arc_count() {
        let heads = graph.view().row(nodes[step].into()).heads();
        assert_eq!(heads.len(), 1);
        nodes.push(heads[0]);
    }
    nodes
}

#[test]
fn arcs_are_ordered_without_loops_or_duplicates() {
    for nodes in [2, 3, 4, 63, 64, 65, 128, 700] {
        for (seed, probability) in (0..).zip([0.0, 1e-300, 0.004, 0.3, 1.0]) {
            let walks = RandomNetwork::new(nodes).with_paths(4).with_cycles(4);
            let graph = walks.with_probability(probability).generate(seed).unwrap();
            let pairs = pairs(&graph);
            assert_eq!(graph.node_count(), nodes);
            assert!(pairs.is_sorted_by(|a, b| a < b));
            assert!(pairs.iter().all(|(tail, head)| tail != head));
            assert!(probability < 1.0 || pairs.len() == nodes * (nodes - 1));
        }
    }
}

#[test]
fn a_path_is_elementary_and_joins_source_to_target() {
    for (seed, nodes) in (0..200).zip([2, 3, 9, 500].into_iter().cycle()) {
        let network = RandomNetwork::new(nodes).with_paths(1);
        let path = follow(&network.generate(seed).unwrap(), 0);
        assert_eq!(path.last(), Some(&(nodes as u32 - 1)));
        assert_eq!(BTreeSet::from_iter(&path).len(), path.len());
    }
}

#[test]
fn a_cycle_is_elementary() {
    for (seed, nodes) in (0..200).zip([2, 3, 9, 500].into_iter().cycle()) {
        let network = RandomNetwork::new(nodes).with_cycles(1);
        let graph = network.generate(seed).unwrap();
        let cycle = follow(&graph, pairs(&graph)[0].0);
        assert_eq!(cycle.first(), cycle.last());
        assert_eq!(BTreeSet::from_iter(&cycle).len(), cycle.len() - 1);
    }
}

#[test]
fn dense_and_sparse_networks_hold_the_same_walks() {
    let walks = RandomNetwork::new(900).with_paths(3).with_cycles(3);
    let laid = pairs(&walks.generate(5).unwrap());
    for probability in [0.001, 0.1] {
        let all = pairs(&walks.with_probability(probability).generate(5).unwrap());
        assert!(laid.iter().all(|pair| all.binary_search(pair).is_ok()));
    }
}

#[test]
fn a_distribution_changes_only_its_own_column() {
    let network = RandomNetwork::new(40).with_paths(3).with_probability(0.2);
    let plain: Graph = network.generate(1).unwrap();
    let doubling = network.with_factors(Distribution::Constant(2.0));
    let other = doubling.with_gains(Gains::Allow).generate(1).unwrap();
    assert_eq!(pairs(&plain), pairs(&other));
    assert_eq!(plain.view().capacities(), other.view().capacities());
    assert!(other.arcs().all(|arc| arc.factor() == 2.0));
}

#[test]
fn f32_is_f64_rounded() {
    let network = RandomNetwork::new(40).with_probability(0.2);
    let wide = network.generate::<f64>(1).unwrap();
    let rounded = wide.view().to_graph::<f32>().unwrap();
    assert!(network.generate(1).unwrap().arcs().eq(rounded.arcs()));
}

#[test]
fn a_second_thread_changes_no_value() {
    let small: Graph = Grid::new(50, 50).generate(1).unwrap();
    let large: Graph = Grid::new(600, 600).generate(1).unwrap();
    let (small, large) = (small.view(), large.view());
    assert!(large.capacities().starts_with(small.capacities()));
    assert!(large.factors().starts_with(small.factors()));
}

#[test]
fn a_grid_joins_exactly_the_neighbours() {
    for (width, height) in [(1, 2), (2, 1), (1, 7), (5, 3), (4, 4)] {
        let grid = Grid::new(width as usize, height as usize)
            .with_capacities(Distribution::Constant(f64::INFINITY))
            .with_factors(Distribution::Constant(1.5))
            .with_gains(Gains::Allow);
        let nodes = 0..width * height;
        let distance =
            |a: u32, b: u32| (a % width).abs_diff(b % width) + (a / width).abs_diff(b / width);
        let all = nodes
            .clone()
            .flat_map(|a| nodes.clone().map(move |b| (a, b)));
        let neighbours: Vec<_> = all.filter(|&(a, b)| distance(a, b) == 1).collect();
        let graph = grid.generate(0).unwrap();
        assert_eq!(pairs(&graph), neighbours);
        assert_eq!(grid.expected_arcs(), neighbours.len() as f64);
        assert!(
            graph
                .arcs()
                .all(|arc| (arc.capacity(), arc.factor()) == (f64::INFINITY, 1.5))
        );
    }
}

#[test]
fn progress_rises_steadily_to_one() {
    let mut shares = [vec![0.0], vec![0.0], vec![0.0]];
    let dense = Table1Row::new(5).unwrap().network();
    let sparse = RandomNetwork::new(100_000).with_probability(1e-4);
    dense
        .generate_with_progress::<f32>(1, |share| shares[0].push(share))
        .unwrap();
    sparse
        .generate_with_progress::<f32>(1, |share| shares[1].push(share))
        .unwrap();
    Grid::new(600, 600)
        .generate_with_progress::<f32>(1, |share| shares[2].push(share))
        .unwrap();
    for shares in shares {
        assert!(
            shares.is_sorted_by(|a, b| (0.0..0.2).contains(&(b - a))),
            "{shares:?}"
        );
        assert_eq!(
            shares.iter().position(|&share| share == 1.0),
            Some(shares.len() - 1)
        );
    }
}

#[test]
fn table_1_is_as_printed() {
    let column = |value: fn(&Table1Row) -> f64| {
        let values = Table1Row::ALL.map(|row| value(&row).to_string());
        values.join(" ")
    };
    assert_eq!(
        column(|row| row.nodes() as f64 / 1000.0),
        "1 1 1 2 2 2 5 5 5 10 10 10 15 20 25"
    );
    assert_eq!(
        column(|row| row.instances() as f64),
        "10000 10000 10000 1000 1000 1000 100 100 100 5 5 5 3 2 1"
    );
    assert_eq!(
        column(|row| row.paths() as f64),
        "500 500 500 1000 1000 1000 2500 2500 2500 5000 5000 5000 7500 7500 8000"
    );
    assert_eq!(
        column(|row| row.cycles() as f64),
        "100 100 100 100 250 500 1000 1000 1000 2500 2500 2500 1000 1000 1500"
    );
    assert_eq!(
        column(Table1Row::probability),
        "0.5 0.7 0.9 0.1 0.15 0.6 0.1 0.2 0.3 0.15 0.3 0.5 0.15 0.15 0.15"
    );
    for (number, row) in (1..).zip(Table1Row::ALL) {
        assert_eq!((row.number(), Table1Row::new(number)), (number, Ok(row)));
    }
}

/// FNV-1a over every word of the graph.
fn checksum(graph: Graph) -> u64 {
    let view = graph.view();
    let ids = view.offsets().iter().chain(view.heads());
    let values = view.capacities().iter().chain(view.factors());
    let words = ids
        .map(|&id| id.into())
        .chain(values.map(|value| value.to_bits()));
    words.fold(0xcbf2_9ce4_8422_2325, |hash, word: u64| {
        (hash ^ word).wrapping_mul(0x100_0000_01b3)
    })
}

/// Published results name their seeds, so a change here breaks compatibility.
#[test]
fn seeds_are_pinned() {
    let dense = Table1Row::new(1).unwrap().network();
    let sparse = RandomNetwork::new(50_000).with_paths(20).with_cycles(20);
    let sparse = sparse.with_max_length(300).with_probability(1e-4);
    let graphs = [
        dense.generate(1),
        dense.generate(2),
        sparse.generate(1),
        Grid::new(40, 30).generate(1),
    ];
    assert_eq!(
        graphs.map(|graph| checksum(graph.unwrap())),
        [
            17362755785207428172,
            12250589705506248666,
            16485452726771655237,
            3384156181297140240
        ]
    );
}

#[test]
fn roads_are_two_way_sparse_and_connected_at_any_size() {
    for side in [2, 3, 5, 16, 37] {
        let graph = gmcp_gen::Roads::new(side).generate::<f64>(1).unwrap();
        let ends = graph.arcs().map(|arc| (arc.tail(), arc.head()));
        let ends: std::collections::BTreeSet<_> = ends.collect();
        assert!(
            ends.iter()
                .all(|&(tail, head)| ends.contains(&(head, tail)))
        );
        assert!(ends.len() == graph.arc_count() && ends.len() < 3 * side * side);
        let mut reached = std::collections::BTreeSet::from([0.into()]);
        let mut open = Vec::from_iter(reached.iter().copied());
        while let Some(node) = open.pop() {
            let heads = graph.view().arcs_from(node).map(|arc| arc.head());
            open.extend(heads.filter(|&head| reached.insert(head)));
        }
        assert_eq!(reached.len(), side * side);
    }
    assert!(gmcp_gen::Roads::new(1).generate::<f64>(1).is_err());
    assert!(gmcp_gen::Roads::new(usize::MAX).generate::<f64>(1).is_err());
}
