//! Flows, which may split over many paths.
//!
//! ```
//! use gmcp::{ReadOptions, Router};
//!
//! let table = "from,to,capacity,factor\ndam,lock,10,0.5\nlock,farm,4,0.75\ndam,farm,2,1\n";
//! let router = Router::new(gmcp::io::read_from(table.as_bytes(), &ReadOptions::new())?);
//! assert_eq!(router.flow("dam", "farm")?.flow().delivered(), 5.0);
//!
//! let question = router.flow_question().with_source("dam", 7.0)?;
//! let answer = question.with_target("lock", 1.0)?.with_target("farm", 9.0)?.solve()?;
//! assert_eq!(answer.flow().delivered(), 1.0 + 2.0 + 1.125);
//! # Ok::<(), gmcp::Error>(())
//! ```

mod answer;
mod proof;
mod record;

use std::ops::ControlFlow;

use gmcp_cpu::NodeId;
use gmcp_flow::{GraphView, Problem};
use gmcp_milp_check::flow::Model;

use crate::{Error, Node, Result, Router};
pub use answer::FlowAnswer;
pub use gmcp_flow::{ArcFlow, Bottleneck, Flow, FlowError, Progress, Status};
pub use record::FlowRecord;

impl Router {
    /// The most that can arrive over all paths together, sending no more than that needs.
    pub fn flow(&self, from: impl Node, to: impl Node) -> Result<FlowAnswer> {
        self.flow_question().between(from, to)?.solve()
    }

    /// A question for a flow, with no sources or targets yet.
    pub fn flow_question(&self) -> FlowQuestion<'_> {
        FlowQuestion {
            router: self,
            sources: Vec::new(),
            targets: Vec::new(),
            delivery: None,
        }
    }
}

/// What to find: the flow that delivers most from the sources to the targets and, of those, one
/// that sends least. The router's conditions apply, but a flow cannot have gains or a hop limit.
#[derive(Clone, Debug)]
pub struct FlowQuestion<'r> {
    router: &'r Router,
    /// `None` stands for the router's supply.
    sources: Vec<(NodeId, Option<f64>)>,
    targets: Vec<(NodeId, f64)>,
    delivery: Option<f64>,
}

impl<'r> FlowQuestion<'r> {
    /// Adds a source with the router's supply, and a target that takes any amount.
    pub fn between(self, from: impl Node, to: impl Node) -> Result<Self> {
        self.with_source(from, None)?.with_target(to, f64::INFINITY)
    }

    /// Lets `node` send up to `supply` or, for `None`, the router's. One node's supplies add up.
    pub fn with_source(mut self, node: impl Node, supply: impl Into<Option<f64>>) -> Result<Self> {
        self.sources.try_reserve(1)?;
        self.sources
            .push((node.id_in(self.router.network())?, supply.into()));
        Ok(self)
    }

    /// Lets `node` receive up to `demand`, which may be infinite. One node's demands add up.
    pub fn with_target(mut self, node: impl Node, demand: f64) -> Result<Self> {
        self.targets.try_reserve(1)?;
        self.targets
            .push((node.id_in(self.router.network())?, demand));
        Ok(self)
    }

    /// Asks for the least to send so that `amount` arrives in all. Only a supply that was given
    /// limits that. If less can arrive, the answer is the maximum flow, with [`Status::Short`].
    #[must_use]
    pub fn with_delivery(mut self, amount: f64) -> Self {
        self.delivery = Some(amount);
        self
    }

    /// Finds the flow, on one thread.
    pub fn solve(&self) -> Result<FlowAnswer> {
        self.verified(self.answer(|problem, graph| problem.solve(graph))?)
    }

    /// Like [`solve`](Self::solve), and shows `observer` the bounds now and then. If it breaks, the
    /// answer is the flow so far, with [`Status::Stopped`].
    pub fn solve_with_progress(
        &self,
        observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<FlowAnswer> {
        self.verified(self.answer(|problem, graph| problem.solve_with_progress(graph, observer))?)
    }

    /// The linear program, to be written for another solver.
    pub fn model(&self) -> Result<Model<'r>> {
        self.refuse_hop_limit()?;
        let model = Model::new(
            self.router.graph(),
            self.supplies(),
            self.targets.iter().copied(),
        )?;
        Ok(self
            .delivery
            .into_iter()
            .try_fold(model, Model::with_delivery)?)
    }

    fn answer(
        &self,
        solve: impl for<'g> FnOnce(Problem, GraphView<'g>) -> Result<Flow<'g>, FlowError>,
    ) -> Result<FlowAnswer> {
        self.refuse_hop_limit()?;
        let problem = (self.supplies()).fold(Problem::new(), |problem, (node, supply)| {
            problem.with_source(node, supply)
        });
        let problem = (self.targets.iter()).fold(problem, |problem, &(node, demand)| {
            problem.with_target(node, demand)
        });
        let problem = self
            .delivery
            .into_iter()
            .fold(problem, Problem::with_delivery);
        FlowAnswer::new(self, |graph| solve(problem, graph))
    }

    fn supplies(&self) -> impl Iterator<Item = (NodeId, f64)> {
        let usual = match self.delivery {
            Some(_) => self.router.supply.unwrap_or(f64::INFINITY),
            None => self.router.supply(),
        };
        // An avoided node has no open arcs, but could still deliver to itself.
        let avoided = &self.router.pool.scenario.avoided_nodes;
        self.sources
            .iter()
            .map(move |&(node, supply)| match avoided.contains(&node) {
                true => (node, 0.0),
                false => (node, supply.unwrap_or(usual)),
            })
    }

    fn refuse_hop_limit(&self) -> Result<()> {
        self.router
            .max_hops
            .map_or(Ok(()), |_| Err(Error::HopLimitOnFlow))
    }
}
