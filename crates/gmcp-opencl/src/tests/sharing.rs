//! However work is cut up, and wherever the graph lies, the answers are the same.

use gmcp_cpu::NodeId;
use gmcp_oracle::{Rng, STYLES};

use super::*;
use crate::program::Kernel;
use crate::search::{Recurrence, Search};

#[test]
fn a_hub_is_split_without_losing_an_arc() {
    for leaves in [31, 32, 511, 512, 513, 4_096, 4_097, 20_000] {
        let graph = hub::<f64>(leaves);
        let devices = [&NATIVE, &GPU_SHAPED, &SLICED];
        let mut all = devices.map(|device| Solvers::new(device, &graph, DEFAULT_FORM));
        for (source, target) in [(0, 2), (0, 3), (3 * leaves + 3, leaves + 2)] {
            let query = Query::new(source, target);
            let [native, others @ ..] = all.each_mut().map(|solvers| solvers.answers(query));
            assert!(native[0].is_some() && others.iter().all(|routes| *routes == native));
        }
    }
}

#[test]
fn phases_in_slices_give_the_same_routes() {
    let mut rng = Rng::new(10);
    for style in 0..STYLES {
        for (nodes, arcs) in [(3_000, 12_000), (200, 20_000)] {
            let graph = rng.graph::<f32>(nodes, arcs, style);
            let query = Query::new(rng.below(nodes), rng.below(nodes));
            let answers = |device| Solvers::new(device, &graph, DEFAULT_FORM).answers(query);
            assert_eq!(answers(&SLICED), answers(&NATIVE));
        }
    }
}

#[test]
fn a_single_row_takes_many_launches_to_prepare_and_to_relax() {
    const ARCS: u64 = 50_000;
    let graph = Graph::from_capacities((0..ARCS).map(|arc| (0, 1, arc as f64))).unwrap();
    let least = 2 * ARCS / u64::from(SLICED.tuning.launch_work);
    let mut solver = DeviceSolver::new(&SLICED, &graph).unwrap();
    assert_eq!(solver.counters().launches(), 0);
    let route = solver.solve(Query::new(0, 1)).unwrap().unwrap();
    assert_eq!(route.delivered(), (ARCS - 1) as f64);
    assert!(solver.counters().launches() >= least);

    let program = SLICED.program::<f64>(|_| Ok(())).unwrap();
    let upload = Search::upload(&SLICED, &program, graph.view(), Recurrence::Delivery).unwrap();
    assert!(upload.counters.launches() >= least);
}

/// Algorithm 1 removes arcs, which must not show in arrays that the device only borrows.
#[test]
fn a_graph_is_read_in_place_or_copied_and_never_changed() {
    let graph = Rng::new(11).graph::<f64>(30, 900, 0);
    let graph = graph.with_closed_arcs(|arc| arc.id().get() % 5 == 0);
    let original = graph.view().factors().to_vec();
    let answers = |shares_memory| {
        let device = Device {
            shares_memory,
            ..NATIVE.clone()
        };
        Solvers::new(&device, &graph, BOTH_FORMS).answers(Query::new(0, 1))
    };
    assert_eq!(answers(true), answers(false));
    assert_eq!(graph.view().factors(), original);
}

#[test]
fn a_search_that_was_cut_short_leaves_no_trace() {
    let graph = Rng::new(12).graph::<f64>(300, 3_000, 0);
    let mut search = Search::new(&SLICED, graph.view(), Recurrence::Delivery).unwrap();
    let [first, second, target] = [0, 1, 2].map(NodeId::new);
    let expected = gmcp_cpu::solve(&graph, Query::new(second, target).with_supply(0.5));
    for phases in 0..20 {
        search.begin_query();
        search.edits.raise_seed(first, 100.0);
        search.request(target).unwrap();
        for kernel in [Kernel::Advance, Kernel::Relax].repeat(phases) {
            search.launch(kernel).unwrap();
        }
        search.begin_query();
        search.edits.raise_seed(second, 0.5);
        search.run(target).unwrap();
        let delivered = expected.clone().unwrap().unwrap().delivered();
        assert_eq!(search.report.find(target).unwrap().label, delivered);
    }
}
