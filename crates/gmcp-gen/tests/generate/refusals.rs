//! Parameters that are impossible or too large.

use gmcp_gen::Distribution::{self, Constant, Uniform, Whole};
use gmcp_gen::GenerateError::*;
use gmcp_gen::{GenerateError, Grid, RandomNetwork, Table1Row, available_memory};

fn refusal(network: RandomNetwork) -> GenerateError {
    network.generate::<f64>(0).map(|_| ()).unwrap_err()
}

#[test]
fn impossible_parameters() {
    for nodes in [0, 1] {
        let network = RandomNetwork::new(nodes).with_paths(1).with_cycles(1);
        assert!(matches!(refusal(network), TooFewNodes { .. }));
        assert_eq!(network.expected_arcs(), 0.0);
        assert!(matches!(
            Grid::new(nodes, 1).generate::<f64>(0),
            Err(TooFewNodes { .. })
        ));
    }
    let network = RandomNetwork::new(5);
    for probability in [-0.1, 1.1, f64::NAN] {
        assert!(matches!(
            refusal(network.with_probability(probability)),
            InvalidProbability { .. }
        ));
    }
    for short in [
        network.with_paths(1).with_max_length(0),
        network.with_cycles(1).with_max_length(1),
    ] {
        assert!(matches!(refusal(short), MaxLengthTooShort { .. }));
    }
    assert!(
        network
            .with_cycles(1)
            .with_max_length(2)
            .generate::<f64>(0)
            .is_ok()
    );
    for number in [0, 16] {
        assert!(matches!(Table1Row::new(number), Err(UnknownRow { .. })));
    }
}

#[test]
fn invalid_distributions() {
    let network = RandomNetwork::new(5);
    let quantity = |result| match result {
        Err(InvalidDistribution { quantity, .. }) => quantity,
        other => panic!("{other:?}"),
    };
    for bad in [
        Whole(3, 2),
        Whole(0, u64::MAX),
        Whole((1 << 53) + 1, 1 << 53),
        Uniform(0.5, 0.4),
        Uniform(-1.0, 0.5),
        Uniform(0.0, f64::INFINITY),
        Uniform(0.0, f64::NAN),
        Uniform(f64::NAN, 1.0),
        Constant(-1.0),
    ] {
        assert_eq!(
            quantity(network.with_capacities(bad).check::<f64>()),
            "capacities"
        );
        assert_eq!(
            quantity(Grid::new(2, 2).with_factors(bad).check::<f64>()),
            "factors"
        );
    }
    assert_eq!(
        quantity(network.with_factors(Uniform(0.5, 1.01)).check::<f64>()),
        "factors"
    );
    assert_eq!(network.with_factors(Constant(1.0)).check::<f64>(), Ok(()));
    let gainful = network.with_gains(gmcp_gen::Gains::Allow);
    assert_eq!(
        quantity(gainful.with_factors(Constant(f64::INFINITY)).check::<f64>()),
        "factors"
    );
    for extreme in [Uniform(1.0, 1e300), Uniform(1e-300, 1.0)] {
        let network = network.with_capacities(extreme);
        assert_eq!(network.check::<f64>(), Ok(()));
        assert_eq!(quantity(network.check::<f32>()), "capacities");
    }
}

#[test]
fn distributions_as_text() {
    for distribution in [
        Whole(0, 7),
        Uniform(1e-12, 1e15),
        Uniform(0.0, 1.0),
        Constant(f64::INFINITY),
    ] {
        assert_eq!(distribution.to_string().parse(), Ok(distribution));
    }
    assert_eq!("constant:2".parse(), Ok(Constant(2.0)));
    for text in [
        "",
        "1..10",
        "whole:1.5..2",
        "whole:1",
        "uniform:0...5",
        "normal:0..1",
    ] {
        assert!(matches!(
            text.parse::<Distribution>(),
            Err(UnknownDistribution { .. })
        ));
    }
}

#[test]
fn more_than_32_bit_ids() {
    for (network, expected) in [
        (RandomNetwork::new(u32::MAX as usize), "nodes"),
        (
            RandomNetwork::new(usize::MAX).with_cycles(usize::MAX),
            "nodes",
        ),
        (RandomNetwork::new(100_000).with_probability(0.5), "arcs"),
        (
            RandomNetwork::new(5).with_paths(usize::MAX),
            "path and cycle steps",
        ),
    ] {
        assert!(matches!(refusal(network), TooLarge { what, .. } if what == expected));
    }
    let largest = RandomNetwork::new(u32::MAX as usize - 1).with_memory_limit(u64::MAX);
    assert_eq!(largest.check::<f32>(), Ok(()));
    for (side, expected) in [(40_000, "arcs"), (usize::MAX, "nodes")] {
        let result = Grid::new(side, side).check::<f32>();
        assert!(matches!(result, Err(TooLarge { what, .. }) if what == expected));
    }
}

#[test]
fn more_than_a_given_memory_limit() {
    let network = Table1Row::new(15).unwrap().network();
    let needed = network.memory_estimate::<f64>();
    assert_eq!(network.with_memory_limit(needed).check::<f64>(), Ok(()));
    assert!(
        network
            .with_memory_limit(needed - 1)
            .check::<f64>()
            .is_err()
    );
    assert_eq!(
        refusal(network.with_memory_limit(500_000_000)).to_string(),
        "the network needs 3.80 GB of memory; 500.0 MB is available"
    );
    let grid = Grid::new(10, 10).with_memory_limit(1000);
    assert!(matches!(
        grid.generate::<f32>(0),
        Err(NotEnoughMemory { .. })
    ));
}

/// The limit is that of the whole process, which the other tests in this file stay far below.
#[test]
#[cfg(target_os = "linux")]
fn more_than_the_address_space() {
    let limit = 3_000_000_000;
    rlimit::Resource::AS.set(limit, limit).unwrap();
    assert!((1..limit).contains(&available_memory().unwrap()));
    let network = Table1Row::new(15).unwrap().network();
    assert!(matches!(refusal(network), NotEnoughMemory { .. }));
}

#[test]
fn the_system_reports_its_memory() {
    assert!((1 << 20..1 << 50).contains(&available_memory().unwrap()));
}
