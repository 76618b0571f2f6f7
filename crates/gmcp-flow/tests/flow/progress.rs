use std::ops::ControlFlow;

use gmcp_flow::{Flow, Progress, Status};
use gmcp_milp_check::flow::Verdict;

use crate::cases::{Case, EXTREMES, LOSSLESS, TIES};

/// The flow when stopped at report number `last`, and all the reports.
fn watch(case: &Case, last: usize) -> (Flow<'_>, Vec<Progress>) {
    let mut reports = Vec::new();
    let flow = case.problem().solve_with_progress(&case.graph, |progress| {
        reports.push(progress);
        if reports.len() > last {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    (flow.unwrap(), reports)
}

fn cases() -> impl Iterator<Item = Case> {
    let of = |palette: crate::cases::Palette| {
        let small = (0..150).map(move |seed| palette.case(seed, 60).by_method(seed));
        small.chain((0..4).map(move |seed| palette.between_hubs(seed).by_method(seed)))
    };
    [TIES, LOSSLESS, EXTREMES].into_iter().flat_map(of)
}

fn at_most(amount: f64, limit: f64) -> bool {
    amount <= limit * (1.0 + 1e-9)
}

#[test]
fn the_bounds_close_in_on_the_answer_and_do_not_change_it() {
    let mut finite_bounds = 0;
    for case in cases() {
        let (flow, reports) = watch(&case, usize::MAX);
        assert_eq!(flow.arcs(), case.solve().arcs());
        assert!(reports.is_sorted_by_key(Progress::delivered));
        assert!(reports.is_sorted_by_key(|report| -report.upper_bound()));
        for report in reports {
            assert!(at_most(report.delivered(), flow.delivered()), "{report:?}");
            assert!(
                at_most(flow.delivered(), report.upper_bound()),
                "{report:?}"
            );
            finite_bounds += usize::from(report.upper_bound().is_finite());
        }
    }
    assert!(finite_bounds > 500, "{finite_bounds}");
}

#[test]
fn a_stopped_flow_is_feasible_and_knows_its_gap() {
    let mut part_way = 0;
    for case in cases() {
        let (whole, reports) = watch(&case, usize::MAX);
        for (last, report) in reports.iter().enumerate().step_by(1 + reports.len() / 6) {
            let (flow, seen) = watch(&case, last);
            assert_eq!((flow.status(), seen.len()), (Status::Stopped, last + 1));
            assert!(!matches!(case.verdict(&flow), Verdict::Infeasible(_)));
            assert!(
                at_most(report.delivered(), flow.delivered()),
                "{report:?} {}",
                flow.delivered()
            );
            assert!(at_most(whole.delivered(), flow.upper_bound()));
            part_way +=
                usize::from(flow.delivered() > 0.0 && flow.delivered() < 0.99 * whole.delivered());
        }
    }
    assert!(part_way > 30, "{part_way}");
}

#[test]
fn the_bound_keeps_falling_after_the_head_start() {
    let spread = |node: u32, pace: f64| (f64::from(node) * pace).sin().abs();
    let arcs = (2..3000).flat_map(|node| {
        let onward = [1, 7, 50].map(|step| 2 + (node + step) % 2998);
        let onward = onward.map(|head| (node, head, 5.0, 1.0 - spread(node + head, 3.0) / 10.0));
        let [tail, head] = if node % 200 < 100 {
            [0, node]
        } else {
            [node, 1]
        };
        onward
            .into_iter()
            .chain([(tail, head, 20.0 * spread(node, 1.0), 0.99)])
    });
    let case = Case::between(gmcp_flow::Graph::from_arcs(arcs).unwrap(), 0, 1);
    let (whole, reports) = watch(&case, usize::MAX);
    let (stopped, _) = watch(&case, reports.len() - 1);
    let [least, most] =
        [stopped.delivered(), stopped.upper_bound()].map(|it| it / whole.delivered());
    assert!(least > 0.95 && most < 1.05, "{least} to {most}");
}
