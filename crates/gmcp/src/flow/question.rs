use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use gmcp_cpu::NodeId;
use gmcp_flow::{Flow, FlowError, GraphView, Problem, Progress};
use gmcp_milp_check::flow::Model;

use super::answer::{FlowAnswer, OwnedFlow};
use crate::{Error, Node, Result, Router};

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
            time_limit: None,
            has_paths: true,
        }
    }
}

/// What to find: the flow that delivers most from the sources to the targets and, of those, one
/// that sends least. The router's conditions apply, but a flow cannot have gains or a hop limit.
#[derive(Clone, Debug)]
pub struct FlowQuestion<'r> {
    pub(super) router: &'r Router,
    /// `None` stands for the router's supply.
    sources: Vec<(NodeId, Option<f64>)>,
    targets: Vec<(NodeId, f64)>,
    pub(super) delivery: Option<f64>,
    time_limit: Option<Duration>,
    has_paths: bool,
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
    /// limits that. If less can arrive, the answer is the maximum flow, with
    /// [`Status::Short`](super::Status::Short).
    #[must_use]
    pub fn with_delivery(mut self, amount: f64) -> Self {
        self.delivery = Some(amount);
        self
    }

    /// Stops the search after this long. The answer is then the flow so far, with
    /// [`Status::Stopped`](super::Status::Stopped) and an [upper bound](Flow::upper_bound).
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Leaves the paths out of the answer's stored form and of its verification, which then judges
    /// the flow by its arcs. In a deep network, the paths' total length can be quadratic.
    #[must_use]
    pub fn without_paths(mut self) -> Self {
        self.has_paths = false;
        self
    }

    /// Finds the flow, on one thread.
    pub fn solve(&self) -> Result<FlowAnswer> {
        self.verified(self.unverified()?)
    }

    /// Like [`solve`](Self::solve), and shows `observer` the bounds now and then. If it breaks, the
    /// search stops as it does at a [time limit](Self::with_time_limit).
    pub fn solve_with_progress(
        &self,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<FlowAnswer> {
        self.verified(self.observed(&mut observer)?)
    }

    /// The linear program, to be [written](crate::model::Model::write) for another solver.
    pub fn model(&self) -> Result<Model<'r>> {
        self.refuse_hop_limit()?;
        let demands = self.targets.iter().copied();
        let model = Model::new(self.router.graph(), self.supplies(), demands)?;
        Ok(match self.delivery {
            Some(amount) => model.with_delivery(amount)?,
            None => model,
        })
    }

    pub(super) fn unverified(&self) -> Result<FlowAnswer> {
        // Progress costs a pass over the arcs each time, so it is asked for only to stop the search.
        match self.time_limit.is_some() || self.router.cancel.is_some() {
            true => self.observed(&mut |_| ControlFlow::Continue(())),
            false => self.answer(|problem, graph| problem.solve(graph)),
        }
    }

    fn observed(
        &self,
        observer: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<FlowAnswer> {
        // The clock is read only for a limit, since some platforms have none.
        let deadline = (self.time_limit).and_then(|limit| Instant::now().checked_add(limit));
        let observer = |progress| {
            observer(progress)?;
            let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
            match is_late || self.router.check_cancelled().is_err() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let answer = self.answer(|problem, graph| problem.solve_with_progress(graph, observer))?;
        self.router.check_cancelled().map(|()| answer)
    }

    fn answer(
        &self,
        solve: impl for<'g> FnOnce(Problem, GraphView<'g>) -> Result<Flow<'g>, FlowError>,
    ) -> Result<FlowAnswer> {
        self.refuse_hop_limit()?;
        let mut problem = Problem::with_room(self.sources.len(), self.targets.len())?;
        let (mut supplies, mut demands) = (BTreeMap::new(), BTreeMap::new());
        for (node, supply) in self.supplies() {
            crate::memory::check()?;
            problem = problem.with_source(node, supply);
            *supplies.entry(node).or_default() += supply;
        }
        for &(node, demand) in &self.targets {
            crate::memory::check()?;
            problem = problem.with_target(node, demand);
            *demands.entry(node).or_default() += demand;
        }
        if let Some(amount) = self.delivery {
            problem = problem.with_delivery(amount);
        }
        let scenario = self.router.pool.scenario.clone();
        Ok(FlowAnswer {
            owned: OwnedFlow::try_new(scenario, |scenario| solve(problem, scenario.graph()))?,
            supplies,
            demands,
            delivery: self.delivery,
            has_paths: self.has_paths,
            verdict: None,
        })
    }

    fn supplies(&self) -> impl Iterator<Item = (NodeId, f64)> {
        let usual = self.router.supply_for(self.delivery);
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
