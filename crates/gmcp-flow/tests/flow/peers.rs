//! Other solvers must find the same values.

use std::fs::{self, File};
use std::process::Command;

use gmcp_flow::Status;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::cases::{Case, LOSSLESS, TIES, assert_close};

/// GLPK's optimum for the exported program. There is none if the program is
/// infeasible or unbounded.
fn glpsol(case: &Case, as_mps: bool) -> Option<f64> {
    let folder = tempfile::tempdir().unwrap();
    let file = File::create(folder.path().join("model")).unwrap();
    let (format, written) = match as_mps {
        true => ("--freemps", case.model().write_mps(file)),
        false => ("--lp", case.model().write_lp(file)),
    };
    written.unwrap();
    let mut command = Command::new("glpsol");
    command.args([format, "model", "--nopresol", "--write", "solution"]);
    let output = command.current_dir(&folder).output().expect("glpsol");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
    let solution = fs::read_to_string(folder.path().join("solution")).unwrap();
    let status = solution
        .lines()
        .find(|line| line.starts_with("s "))
        .unwrap();
    match status.split(' ').collect::<Vec<_>>()[4..] {
        ["f", "f", objective] => Some(objective.parse::<f64>().unwrap().abs()),
        ["n", _, _] | ["f", "n", _] => None,
        _ => panic!("{status}"),
    }
}

#[test]
#[ignore = "needs glpsol (glpk-utils); cargo xtask test runs it"]
fn glpk_delivers_as_much_and_sends_as_little() {
    let small = (0..400).map(|seed| TIES.case(seed, 16).by_method(seed));
    for (number, mut case) in small
        .chain((0..4).map(|seed| TIES.between_hubs(seed)))
        .enumerate()
    {
        let flow = case.solve();
        let (status, sent, delivered) = (flow.status(), flow.sent(), flow.delivered());
        let agrees = |case: &Case, ours: f64, share| {
            let optimum = glpsol(case, number % 2 == 0).expect("an optimum");
            assert!(
                (optimum - ours).abs() <= share * (1.0 + ours),
                "case {number}: {optimum} against {ours}"
            );
        };
        if status != Status::Optimal {
            assert_eq!(glpsol(&case, number % 2 == 0), None, "case {number}");
        }
        if status == Status::Unlimited {
            continue;
        }
        if status == Status::Short || case.delivery.is_none() {
            case.delivery = None;
            agrees(&case, delivered, 1e-8);
        }
        case.delivery = Some(delivered * (1.0 - 1e-13));
        agrees(&case, sent, 1e-6);
    }
}

#[test]
fn without_losses_it_is_the_ordinary_maximum_flow() {
    let small =
        (0..500).map(|seed| Case::between(LOSSLESS.case(seed, 40).graph, 0, 1).by_method(seed));
    for case in small.chain((0..5).map(|seed| LOSSLESS.between_hubs(seed))) {
        let mut peer = DiGraph::<(), u64>::new();
        case.graph.nodes().for_each(|_| _ = peer.add_node(()));
        for arc in case.graph.arcs() {
            let [tail, head] = [arc.tail(), arc.head()].map(|node| NodeIndex::new(node.index()));
            peer.add_edge(tail, head, arc.capacity() as u64);
        }
        let (most, _) = petgraph::algo::ford_fulkerson(&peer, 0.into(), 1.into());
        let flow = case.solve();
        assert_eq!((flow.sent(), flow.delivered()), (most as f64, most as f64));
        // Dust would show as a fraction.
        assert!(
            flow.paths()
                .all(|path| path.delivered() >= 1.0 && path.delivered().fract() == 0.0)
        );
    }
}

#[test]
fn a_bottleneck_is_worth_what_widening_it_delivers() {
    const MORE: f64 = 1e-5;
    let mut listed = 0;
    for seed in 0..1500 {
        let case = Case {
            delivery: None,
            ..TIES.case(seed, 8).by_method(seed / 2)
        };
        let flow = case.solve();
        assert!(
            flow.bottlenecks()
                .is_sorted_by_key(|bottleneck| -bottleneck.worth())
        );
        for full in flow
            .arcs()
            .iter()
            .filter(|arc| arc.is_saturated())
            .map(|arc| arc.arc())
        {
            let arcs = case.graph.arcs().map(|arc| {
                let more = if arc == full { MORE } else { 0.0 };
                (
                    arc.tail().get(),
                    arc.head().get(),
                    arc.capacity() + more,
                    arc.factor(),
                )
            });
            let last = case.graph.node_count() as u32 - 1;
            let wider = gmcp_flow::Graph::from_arcs(arcs.chain([(last, last, 0.0, 0.0)])).unwrap();
            let gained =
                (case.problem().solve(&wider).unwrap().delivered() - flow.delivered()) / MORE;
            let bottleneck = flow
                .bottlenecks()
                .iter()
                .find(|bottleneck| bottleneck.arc() == full);
            let worth = bottleneck.map_or(0.0, |bottleneck| bottleneck.worth());
            listed += usize::from(worth > 0.0);
            assert_close(1.0 + worth, 1.0 + gained, 1e-6);
        }
    }
    assert!(listed > 1000, "{listed}");
}
