//! The checker, which shares no code with the solver, must prove every answer.

use gmcp_flow::Status;
use gmcp_gen::{Distribution, Graph, Grid, RandomNetwork};
use gmcp_milp_check::flow::Verdict;

use crate::cases::{Case, EXTREMES, LOSSLESS, TIES, UNEVEN, assert_close};

fn prove_all(count: u64, case: impl Fn(u64) -> Case) {
    let mut failed = Vec::new();
    for seed in 0..count {
        let mut case = case(seed);
        for method in 0..3 {
            case = case.by_method(method);
            let verdict = std::panic::catch_unwind(|| case.verdict(&case.solve())).ok();
            if verdict != Some(Verdict::Optimal) {
                failed.push((seed, method, verdict));
            }
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn ties_zeros_and_infinities() {
    prove_all(3000, |seed| TIES.case(seed, 10));
    prove_all(100, |seed| TIES.case(seed, 120));
}

#[test]
fn values_from_1e_minus_12_to_1e15() {
    prove_all(10_000, |seed| EXTREMES.case(seed, 10));
    prove_all(200, |seed| EXTREMES.case(seed, 120));
}

#[test]
fn the_maximum_that_was_found_can_be_delivered() {
    for seed in 0..1600 {
        let mut case = match seed % 2 {
            0 => EXTREMES.case(seed, 24),
            _ => Case::of_all_magnitudes(seed),
        }
        .by_method(seed);
        case.delivery = None;
        let most = case.solve().delivered();
        if most > 0.0 && most.is_finite() {
            case.delivery = Some(most);
            let flow = case.solve();
            let found = (flow.status(), case.verdict(&flow));
            assert_eq!(found, (Status::Optimal, Verdict::Optimal), "seed {seed}");
        }
    }
}

#[test]
fn uneven_values() {
    prove_all(1000, |seed| UNEVEN.case(seed, 30));
}

#[test]
fn lossless_cycles() {
    prove_all(1000, |seed| LOSSLESS.case(seed, 20));
}

#[test]
fn a_deep_feeder_has_a_path_for_each_customer() {
    const CUSTOMERS: u32 = 5000;
    let arcs = (0..CUSTOMERS).map(|node| (node, node + 1, 1e8, 0.9999));
    let mut case = Case::between(Graph::from_arcs(arcs).unwrap(), 0, 0);
    case.targets = (1..=CUSTOMERS).map(|node| (node, node.into())).collect();
    let flow = case.solve();
    assert_eq!(flow.paths().len(), CUSTOMERS as usize);
    for (path, customer) in flow.paths().zip((1..=CUSTOMERS).rev()).take(20) {
        assert_eq!(path.target().get(), customer);
        assert_close(path.delivered(), customer.into(), 1e-9);
    }
}

#[test]
fn hundreds_of_paths() {
    for palette in [TIES, LOSSLESS, EXTREMES] {
        prove_all(12, |seed| palette.between_hubs(seed));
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
