//! How much work a search does, in counts that no machine affects.

use gmcp_gen::{Grid, RandomNetwork};
use gmcp_oracle::{Rng, STYLES};

use super::*;

fn counts(counters: Counters) -> [u64; 5] {
    [
        counters.launches(),
        counters.steps(),
        counters.arcs_relaxed(),
        counters.work(),
        counters.work_in_one_group(),
    ]
}

fn effort(graph: &Graph, source: u32, target: u32) -> [u64; 5] {
    let mut solver = DeviceSolver::new(&NATIVE, graph).unwrap();
    solver.solve(Query::new(source, target)).unwrap();
    counts(solver.counters())
}

#[test]
fn counts_are_per_query_and_the_same_on_every_device() {
    let other = retuned(Tuning::new(DeviceKind::Gpu, 1, 8));
    for style in 0..STYLES {
        let graph = Rng::new(6).graph::<f64>(2_000, 300_000, style);
        let counts_after = |device, queries| {
            let mut solvers = Solvers::new(device, &graph, DEFAULT_FORM);
            for _ in 0..queries {
                solvers.answers(Query::new(0, 1));
            }
            let paths = solvers.algorithm_1[0].back_end();
            [paths.counters(), solvers.algorithm_2.counters()].map(counts)
        };
        assert_eq!(counts_after(&NATIVE, 3), counts_after(&other, 1));
    }
}

#[test]
fn a_search_stops_at_its_target() {
    let graph = Grid::new(200, 200).generate(1).unwrap();
    let [_, _, arcs, ..] = effort(&graph, 0, 202);
    assert!(arcs < 500, "{arcs}");
}

#[test]
fn a_deep_search_expands_many_nodes_a_step_and_most_of_them_once() {
    let graph = Grid::new(200, 200).generate(1).unwrap();
    let [launches, steps, arcs, ..] = effort(&graph, 0, 39_999);
    assert!(launches < 20 && steps < 4_000, "{launches}, {steps}");
    assert!(arcs < graph.arc_count() as u64 * 11 / 10, "{arcs}");
}

/// Without losses the settling rule alone takes a step for nearly every distinct label.
#[test]
fn a_lossless_search_takes_few_steps() {
    let graph = Rng::new(7).graph(20_000, 100_000, 0).without_losses();
    let weakest = graph.arcs().find(|arc| arc.capacity() < 1.001).unwrap();
    let graph = graph.with_closed_arcs(|arc| arc.head() == weakest.head());
    let [_, steps, arcs, ..] = effort(&graph, 0, weakest.head().get());
    assert!(
        steps < 1_000 && (90_000..500_000).contains(&arcs),
        "{steps}, {arcs}"
    );
}

#[test]
fn a_dense_search_relaxes_little_more_than_the_cpu() {
    let graph = RandomNetwork::new(1_500)
        .with_probability(0.5)
        .generate(1)
        .unwrap();
    let [launches, _, arcs, ..] = effort(&graph, 0, 1_499);
    let mut cpu = gmcp_cpu::Solver::new(&graph);
    cpu.solve(Query::new(0, 1_499)).unwrap();
    assert!(
        launches < 40 && arcs < 2 * cpu.work().arcs_read(),
        "{launches}, {arcs}"
    );
}

#[test]
fn one_work_group_does_little_of_a_wide_sparse_search() {
    let network = RandomNetwork::new(1_000_000).with_probability(6e-6);
    let [_, _, arcs, work, in_one_group] = effort(&network.generate(1).unwrap(), 0, 999_999);
    assert!(work > arcs && in_one_group > 0, "{work}, {in_one_group}");
    assert!(in_one_group < work / 20, "{in_one_group} of {work}");
}

/// The leaves wait in the far pile while the search walks down a chain.
#[test]
fn steps_do_not_reread_the_nodes_that_are_far_behind() {
    const LINKS: u32 = 1_000;
    const LEAVES: u32 = 20_000;
    let chain = (0..LINKS).map(|node| (node, node + 1, 0.999));
    let leaves = (LINKS + 1..=LINKS + LEAVES).flat_map(|leaf| [(0, leaf, 1e-200), (leaf, 0, 1.0)]);
    let graph = Graph::from_factors(chain.chain(leaves)).unwrap();
    let mut solver = DeviceSolver::new(&NATIVE, &graph).unwrap();
    solver.solve(Query::new(0, LINKS).with_supply(1.0)).unwrap();
    let [_, steps, _, work, _] = counts(solver.counters());
    assert!(steps >= LINKS.into(), "{steps}");
    assert!(work < 20 * u64::from(LEAVES), "{work}");
}

#[test]
fn a_launch_runs_few_phases_of_a_chain() {
    let graph = Graph::from_factors((0..16_000).map(|node| (node, node + 1, 0.9999))).unwrap();
    let [launches, steps, ..] = effort(&graph, 0, 16_000);
    // A step has three phases, and every other launch is of `advance`.
    assert!(
        steps >= 16_000 && 3 * steps / (launches / 2 + 1) <= 4096,
        "{launches}, {steps}"
    );
}
