//! The checker, which shares no code with the solver, must prove every answer.

use gmcp_gen::{Distribution, Graph, Grid, RandomNetwork};
use gmcp_milp_check::flow::Verdict;

use crate::cases::{Case, EXTREMES, LOSSLESS, TIES};

fn prove_all(count: u64, case: impl Fn(u64) -> Case) {
    for seed in 0..count {
        let case = case(seed);
        let verdict = std::panic::catch_unwind(|| case.verdict(&case.solve()));
        assert_eq!(verdict.ok(), Some(Verdict::Optimal), "seed {seed}");
    }
}

#[test]
fn ties_zeros_and_infinities() {
    prove_all(5000, |seed| TIES.case(seed, 10));
    prove_all(300, |seed| TIES.case(seed, 120));
}

#[test]
fn values_from_1e_minus_12_to_1e15() {
    prove_all(10_000, |seed| EXTREMES.case(seed, 10));
    prove_all(500, |seed| EXTREMES.case(seed, 120));
}

#[test]
fn hundreds_of_paths() {
    for palette in [TIES, LOSSLESS, EXTREMES] {
        prove_all(25, |seed| palette.between_hubs(seed));
    }
}

#[test]
fn the_rounding_of_a_hub_does_not_fall_on_one_of_its_arcs() {
    let parallel = (0..20_000).map(|arc| {
        let [capacity, factor] = [1.0, 2.0].map(|pace| (pace * f64::from(arc)).sin().abs());
        (1, 2, 1.0 + capacity, 0.5 + factor / 2.0)
    });
    let graph = Graph::from_arcs(parallel.chain([(0, 1, 1e9, 0.9), (2, 3, 1e9, 0.9)])).unwrap();
    let case = Case::between(graph, 0, 3);
    assert_eq!(case.verdict(&case.solve()), Verdict::Optimal);
}

#[test]
fn dense_networks() {
    let network = RandomNetwork::new(250).with_probability(0.6);
    prove_all(3, |seed| {
        Case::between(network.generate(seed).unwrap(), 0, 249)
    });
}

#[test]
fn grids_whether_little_or_much_arrives() {
    for factors in [
        Distribution::DEFAULT_FACTORS,
        Distribution::Uniform(0.99, 1.0),
    ] {
        let grid = Grid::new(50, 50).with_factors(factors);
        prove_all(3, |seed| {
            Case::between(grid.generate(seed).unwrap(), 0, 2499)
        });
    }
}
