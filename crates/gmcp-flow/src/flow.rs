use gmcp_graph::{ArcRef, GraphView, NodeId, Route};

use crate::FlowError;
use crate::network::TIE;
use crate::paths::LazyPaths;

/// How a [`Flow`] answers its problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It delivers the most possible, or the amount asked for.
    Optimal,
    /// It delivers the most possible, which is less than the amount asked for.
    Short,
    /// Any amount can arrive. The flow is infinite, on the most efficient path that has no limit.
    Unlimited,
    /// The caller stopped the search. More may be possible, up to [`Flow::upper_bound`]. The flow
    /// has no bottlenecks, and its prices are all 1.
    Stopped,
}

/// A feasible flow without cycles. Unless it was stopped, none that delivers as much sends less.
#[derive(Clone, Debug)]
pub struct Flow<'g> {
    pub(crate) graph: GraphView<'g>,
    pub(crate) status: Status,
    pub(crate) sent: f64,
    pub(crate) delivered: f64,
    pub(crate) upper_bound: f64,
    pub(crate) sources: Vec<(NodeId, f64)>,
    pub(crate) targets: Vec<(NodeId, f64)>,
    pub(crate) arcs: Vec<ArcFlow>,
    pub(crate) paths: LazyPaths,
    pub(crate) bottlenecks: Vec<Bottleneck>,
    pub(crate) delivery_prices: Vec<f64>,
    pub(crate) sending_prices: Vec<f64>,
}

impl Flow<'_> {
    /// How the flow answers its problem.
    pub fn status(&self) -> Status {
        self.status
    }

    /// What leaves the sources, in all.
    pub fn sent(&self) -> f64 {
        self.sent
    }

    /// What the targets receive, in all.
    pub fn delivered(&self) -> f64 {
        self.delivered
    }

    /// No answer to the problem delivers more than this. Unless the search was stopped, it is
    /// [`delivered`](Self::delivered).
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// Each source with what it sends, in order of id.
    pub fn sources(&self) -> &[(NodeId, f64)] {
        &self.sources
    }

    /// Each target with what it receives, in order of id.
    pub fn targets(&self) -> &[(NodeId, f64)] {
        &self.targets
    }

    /// The arcs that have flow, in order of id.
    pub fn arcs(&self) -> &[ArcFlow] {
        &self.arcs
    }

    /// The same flow as simple paths, each with its own share, the largest delivery first. There
    /// are no more of them than arcs, sources and targets with flow. Each is built when asked for.
    ///
    /// A flow of many paths is split on the first call, in time up to their total length. Where they
    /// are hundreds of arcs long, those that tie but for rounding may come in either order.
    ///
    /// # Panics
    ///
    /// If memory runs out for that. [`try_paths`](Self::try_paths) returns an error instead.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Route> {
        const SHORT: &str = "not enough memory for the paths";
        self.try_paths()
            .expect(SHORT)
            .map(|path| path.expect(SHORT))
    }

    /// The [`paths`](Self::paths), with errors where memory runs out.
    pub fn try_paths(
        &self,
    ) -> Result<impl ExactSizeIterator<Item = Result<Route, FlowError>>, FlowError> {
        let paths = self.paths.get(self.graph)?;
        Ok(paths.largest_first.iter().map(|&path| {
            let arcs = paths.arcs(self.graph, path);
            Ok(Route::along(self.graph, path.source, arcs, path.sent)?)
        }))
    }

    /// The arcs on which more capacity would deliver more, the most valuable first.
    pub fn bottlenecks(&self) -> &[Bottleneck] {
        &self.bottlenecks
    }

    /// A price for each node, which proves that no flow delivers more. It is what taking a unit
    /// from the node would cost the targets, and 0 where there is supply to spare.
    pub fn delivery_prices(&self) -> &[f64] {
        &self.delivery_prices
    }

    /// A price for each node, which proves that no flow delivers as much for less. It is what
    /// taking a unit from the node would cost the targets if no more were sent.
    pub fn sending_prices(&self) -> &[f64] {
        &self.sending_prices
    }
}

/// An arc with its flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ArcFlow {
    pub(crate) arc: ArcRef,
    pub(crate) flow_in: f64,
}

impl ArcFlow {
    /// The arc.
    pub fn arc(&self) -> ArcRef {
        self.arc
    }

    /// What enters the arc.
    pub fn flow_in(&self) -> f64 {
        self.flow_in
    }

    /// What arrives at its head.
    pub fn flow_out(&self) -> f64 {
        self.flow_in * self.arc.factor()
    }

    /// Whether the arc is full, up to rounding. An unlimited arc never is.
    pub fn is_saturated(&self) -> bool {
        self.flow_in.is_finite() && self.flow_in >= self.arc.capacity() * (1.0 - TIE)
    }
}

/// A full arc that holds the delivery back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bottleneck {
    pub(crate) arc: ArcRef,
    pub(crate) worth: f64,
}

impl Bottleneck {
    /// The arc.
    pub fn arc(&self) -> ArcRef {
        self.arc
    }

    /// What more capacity on this arc alone would deliver, per unit, until something else fills.
    /// If an amount to deliver was met, it is for the same amount sent.
    ///
    /// It is never too high. It can be too low in a degenerate flow: where other arcs, both before
    /// and after this one, fill at exactly the same amount, and a second path joins its ends.
    pub fn worth(&self) -> f64 {
        self.worth
    }
}
