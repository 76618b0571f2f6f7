//! What holds on average. Seeds are fixed, and the bounds are five standard deviations.

use gmcp_gen::{Distribution, Graph, Grid, RandomNetwork, Table1Row};

fn samples(network: RandomNetwork, count: u64) -> impl Iterator<Item = Graph> {
    (0..count).map(move |seed| network.generate(seed).unwrap())
}

fn mean_and_variance(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.collect();
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares = values.iter().map(|value| (value - mean).powi(2));
    (mean, squares.sum::<f64>() / count)
}

/// Every value of `range` is equally frequent, and there is no other.
#[track_caller]
fn assert_uniform(values: impl Iterator<Item = usize>, range: std::ops::RangeInclusive<usize>) {
    let mut counts = vec![0.0; range.clone().count()];
    for value in values {
        assert!(range.contains(&value), "{value}");
        counts[value - range.start()] += 1.0;
    }
    let expected = counts.iter().sum::<f64>() / counts.len() as f64;
    let is_near = |count: &f64| (count - expected).abs() < 5.0 * expected.sqrt();
    assert!(counts.iter().all(is_near), "{counts:?}");
}

#[test]
fn lengths_are_uniform_up_to_the_cap() {
    let lengths = |network| samples(network, 4000).map(|graph| graph.arc_count());
    let empty = RandomNetwork::new(9);
    assert_uniform(lengths(empty.with_paths(1)), 1..=8);
    assert_uniform(lengths(empty.with_cycles(1)), 2..=9);
    assert_uniform(lengths(empty.with_paths(1).with_max_length(3)), 1..=3);
    assert_uniform(lengths(empty.with_cycles(1).with_max_length(4)), 2..=4);
}

#[test]
fn walks_favour_no_node() {
    let heads = |network| samples(network, 4000).flat_map(|graph| graph.view().heads().to_vec());
    let short = RandomNetwork::new(9).with_max_length(3);
    let inner = heads(short.with_paths(1)).filter(|&head| head != 8);
    assert_uniform(inner.map(|head| head as usize), 1..=7);
    assert_uniform(heads(short.with_cycles(1)).map(|head| head as usize), 0..=8);
}

#[test]
fn every_pair_is_equally_likely() {
    for probability in [0.015, 0.3] {
        let graphs = samples(RandomNetwork::new(5).with_probability(probability), 20_000);
        let pairs = graphs
            .flat_map(|graph| graph.arcs().collect::<Vec<_>>())
            .map(|arc| {
                let (tail, head) = (arc.tail().index(), arc.head().index());
                5 * ((head + 5 - tail) % 5 - 1) + tail
            });
        assert_uniform(pairs, 0..=19);
    }
}

#[test]
fn degrees_are_binomial() {
    for (nodes, probability) in [(1500, 0.9), (1500, 0.15), (3000, 0.01), (1_000_000, 2e-6)] {
        let network = RandomNetwork::new(nodes).with_probability(probability);
        let graph: Graph = network.generate(3).unwrap();
        let mut degrees = [vec![0.0; nodes], vec![0.0; nodes]];
        for arc in graph.arcs() {
            degrees[0][arc.tail().index()] += 1.0;
            degrees[1][arc.head().index()] += 1.0;
        }
        let n = nodes as f64;
        let expected_mean = (n - 1.0) * probability;
        let expected_variance = expected_mean * (1.0 - probability);
        for degrees in degrees {
            let (mean, variance) = mean_and_variance(degrees.into_iter());
            assert!((mean - expected_mean).abs() < 5.0 * (expected_variance / n).sqrt());
            assert!((variance / expected_variance - 1.0).abs() < 5.0 * (2.5 / n).sqrt());
        }
    }
}

#[test]
fn arc_counts_average_the_expected_number() {
    for nodes in [2, 3, 4, 12, 150] {
        let empty = RandomNetwork::new(nodes);
        for network in [
            empty,
            empty.with_paths(5),
            empty.with_cycles(3),
            empty.with_paths(30).with_max_length(1),
            empty.with_paths(30).with_cycles(4).with_max_length(3),
            empty.with_paths(2).with_cycles(2).with_probability(0.25),
        ] {
            let counts = samples(network, 600).map(|graph| graph.arc_count() as f64);
            let (mean, variance) = mean_and_variance(counts);
            let error = (mean - network.expected_arcs()).abs();
            assert!(
                error < 5.0 * (variance / 600.0).sqrt() + 0.01,
                "{network:?}: {mean}"
            );
        }
    }
}

#[test]
fn table_1_has_the_documented_sizes() {
    let arcs = |number| Table1Row::new(number).unwrap().network().expected_arcs();
    assert_eq!((arcs(1) / 1e3).round(), 629.0);
    assert_eq!((arcs(15) / 1e6).round(), 186.0);
}

#[test]
fn default_values_are_uniform_and_independent() {
    let graph: Graph = Grid::new(200, 200).generate(9).unwrap();
    let cells = graph.arcs().map(|arc| {
        assert_eq!(arc.capacity().fract(), 0.0);
        assert!((0.1..=0.99).contains(&arc.factor()));
        let tenth = ((arc.factor() - 0.1) / 0.089) as usize;
        10 * arc.capacity() as usize + tenth
    });
    assert_uniform(cells, 10..=109);
}

#[test]
fn wide_ranges_of_whole_numbers_are_uniform() {
    let network = RandomNetwork::new(200).with_probability(1.0);
    let network = network.with_capacities(Distribution::Whole(0, (3 << 51) - 1));
    let graph: Graph = network.generate(4).unwrap();
    let capacities = || graph.arcs().map(|arc| arc.capacity() as u64);
    assert_uniform(capacities().map(|value| (value >> 51) as usize), 0..=2);
    assert_uniform(capacities().map(|value| (value % 6) as usize), 0..=5);
}
