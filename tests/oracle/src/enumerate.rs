use gmcp_graph::{Graph, Query, Real, Route};

use crate::Case;

/// A simple path that delivers something.
#[derive(Clone, Debug)]
pub struct Path {
    /// Its arcs, by their place in [`Case::arcs`].
    pub arcs: Vec<usize>,
    /// What it delivers of the case's supply.
    pub delivered: f64,
    /// The product of its factors.
    pub efficiency: f64,
}

fn cross(capacity: f64, factor: f64, amount: f64) -> f64 {
    if factor == 0.0 {
        return 0.0;
    }
    (amount.min(capacity) * factor).min(capacity)
}

/// Asserts equality up to the rounding of a few operations in `F`.
#[track_caller]
pub fn assert_close<F: Real>(found: F, expected: f64) {
    let (found, tolerance) = (found.widen(), 64.0 * F::epsilon().widen());
    let is_close = expected.is_finite() && (found - expected).abs() <= tolerance * expected;
    assert!(
        found == expected || is_close,
        "found {found}, expected {expected}"
    );
}

/// Asserts that `labels` prove that no simple path delivers more than `delivered`.
#[track_caller]
pub fn assert_certificate<F: Real>(graph: &Graph<F>, query: Query<F>, labels: &[F], delivered: F) {
    assert!(labels[query.source().index()] >= query.supply());
    assert_close(labels[query.target().index()], delivered.widen());
    for arc in graph.arcs() {
        let (tail, head) = (arc.tail(), arc.head());
        if tail != head && head != query.source() && tail != query.target() {
            let offer = cross(
                arc.capacity().widen(),
                arc.factor().widen(),
                labels[tail.index()].widen(),
            );
            let bound = labels[head.index()].widen() * (1.0 + 256.0 * F::epsilon().widen());
            assert!(offer <= bound, "{arc:?} offers {offer}, above {bound}");
        }
    }
}

impl Case {
    /// Every simple path from source to target that delivers something, best first.
    pub fn paths(&self) -> Vec<Path> {
        let start = Path {
            arcs: vec![],
            delivered: self.supply,
            efficiency: 1.0,
        };
        let mut open = vec![(vec![self.source], start)];
        let mut complete = vec![];
        while let Some((nodes, path)) = open.pop() {
            let last = nodes[nodes.len() - 1];
            if path.delivered == 0.0 {
                continue;
            }
            if last == self.target {
                complete.push(path);
                continue;
            }
            for (index, &(from, to, capacity, factor)) in self.arcs.iter().enumerate() {
                if from == last && !nodes.contains(&to) {
                    let longer = Path {
                        arcs: [&path.arcs[..], &[index]].concat(),
                        delivered: cross(capacity, factor, path.delivered),
                        efficiency: path.efficiency * factor,
                    };
                    open.push(([&nodes[..], &[to]].concat(), longer));
                }
            }
        }
        complete.sort_by(|one, other| other.delivered.total_cmp(&one.delivered));
        complete
    }

    /// The most that any simple path delivers.
    pub fn best(&self) -> f64 {
        self.paths().first().map_or(0.0, |path| path.delivered)
    }

    /// Asserts that `answer` is a valid route that delivers the most, or rightly `None`.
    #[track_caller]
    pub fn assert_best<F: Real>(&self, answer: Option<&Route<F>>) {
        assert_eq!(answer.is_some(), self.best() > 0.0);
        if let Some(route) = answer {
            assert_close(route.delivered(), self.best());
            self.assert_valid(route);
        }
    }

    /// Asserts that `route` is a simple path from source to target, whose flows are conserved,
    /// within the capacities and the supply, and the least for its delivery.
    #[track_caller]
    pub fn assert_valid<F: Real>(&self, route: &Route<F>) {
        let mut nodes = vec![self.source];
        let (mut amount, mut efficiency) = (route.sent(), 1.0);
        assert!(amount <= F::nearest(self.supply));
        for hop in route.hops() {
            let (from, to, capacity, factor) = self.arcs[hop.arc().input_index()];
            assert!(
                nodes.last() == Some(&from) && !nodes.contains(&to),
                "{route:?}"
            );
            assert!(
                hop.flow_in() == amount && amount <= F::nearest(capacity),
                "{route:?}"
            );
            assert_close(hop.flow_out(), amount.widen() * factor);
            nodes.push(to);
            (amount, efficiency) = (hop.flow_out(), efficiency * factor);
        }
        assert!(route.nodes().map(|node| node.get()).eq(nodes));
        assert_eq!(
            (route.target().get(), route.delivered()),
            (self.target, amount)
        );
        assert_close(route.efficiency(), efficiency);
    }
}
