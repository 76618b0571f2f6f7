use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use gmcp_cpu::NodeId;
use gmcp_flow::{Flow, Route};

use crate::scenario::Scenario;
use crate::{Result, Verdict};

self_cell::self_cell! {
    /// A flow together with the network that it borrows.
    pub(super) struct OwnedFlow {
        owner: Arc<Scenario>,
        #[covariant]
        dependent: Flow,
    }
}

/// A flow with the question that it answers.
///
/// It serialises as its [`FlowRecord`](super::FlowRecord). It shares the router's network, and keeps that alive.
pub struct FlowAnswer {
    pub(super) owned: OwnedFlow,
    pub(super) supplies: BTreeMap<NodeId, f64>,
    pub(super) demands: BTreeMap<NodeId, f64>,
    pub(super) delivery: Option<f64>,
    pub(super) has_paths: bool,
    pub(super) verdict: Option<Verdict>,
}

impl FlowAnswer {
    /// The totals, the arcs, the paths, the bottlenecks and the prices.
    pub fn flow(&self) -> &Flow<'_> {
        self.owned.borrow_dependent()
    }

    /// Each source with its supply and what it sends, in order of id.
    pub fn sources(&self) -> impl ExactSizeIterator<Item = (NodeId, f64, f64)> {
        let sources = self.flow().sources().iter();
        sources.map(|&(node, sent)| (node, self.supplies[&node], sent))
    }

    /// Each target with its demand and what it receives, in order of id.
    pub fn targets(&self) -> impl ExactSizeIterator<Item = (NodeId, f64, f64)> {
        let targets = self.flow().targets().iter();
        targets.map(|&(node, received)| (node, self.demands[&node], received))
    }

    /// The amount that had to arrive in all, if that was the question.
    pub fn demand(&self) -> Option<f64> {
        self.delivery
    }

    /// What the checker says, if [verification](crate::Router::with_verification) was asked for.
    /// A flow that was stopped has a verdict only if it is infeasible.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// The paths, unless the question leaves them out.
    pub(super) fn paths(&self) -> Result<Option<impl Iterator<Item = Result<Route>>>> {
        let paths = self.has_paths.then(|| self.flow().try_paths());
        Ok((paths.transpose()?).map(|paths| paths.map(|path| Ok(path?))))
    }
}

impl fmt::Debug for FlowAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FlowAnswer")
            .field("status", &self.flow().status())
            .field("delivered", &self.flow().delivered())
            .field("sent", &self.flow().sent())
            .field("arcs", &self.flow().arcs().len())
            .finish_non_exhaustive()
    }
}
