//! A network, its conditions, and single questions.

use std::ops::ControlFlow;
use std::path::PathBuf;

use gmcp::io::Format;
use gmcp::{Answer, Network, NodeId};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::answer::{Flow, Judgement, Route, judgement};
use crate::arrays::{Floats, collected, floats, nodes, numbers};
use crate::batch::{self, Batch};
use crate::error::{Result, invalid, require_optimal, with_keywords};
use crate::input::parsed;
use crate::threads::{Pace, brief, interruptible};

/// `routes` first asks for no more than this, and then for so many times more at each step.
const ROUTES_AT_FIRST: usize = 4096;
const GROWTH_OF_ROUTES: usize = 8;

#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Router(gmcp::Router, Pace);

impl From<Network> for Router {
    fn from(network: Network) -> Self {
        Self::new(gmcp::Router::new(network))
    }
}

impl Router {
    fn new(router: gmcp::Router) -> Self {
        let pace = Pace::of(router.graph().node_count() + router.graph().arc_count());
        Self(router, pace)
    }

    /// Lends the router to work that may take long.
    fn long<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(gmcp::Router) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let router = self.0.clone();
        interruptible(py, None, move |_| work(router))
    }

    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(gmcp::Router) -> gmcp::Result<gmcp::Router> + Send,
    ) -> Result<Self> {
        brief(py, || Ok(Self::new(change(self.0.clone())?)))
    }
}

#[pymethods]
impl Router {
    fn node_count(&self) -> usize {
        self.0.graph().node_count()
    }

    fn edge_count(&self) -> usize {
        let graph = self.0.graph().view();
        let last = graph.input_indices().and_then(|all| all.iter().max());
        last.map_or(graph.arc_count(), |&last| last as usize + 1)
    }

    fn name(&self, node: u32) -> String {
        self.0.network().name(node.into()).into_owned()
    }

    fn find(&self, name: &str) -> Result<u32> {
        let node = self.0.network().node(name);
        Ok(node.map_err(gmcp::Error::from)?.get())
    }

    fn warnings(&self) -> Vec<String> {
        texts(self.0.network().warnings())
    }

    fn write(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> Result<Vec<String>> {
        let format = format.map(|name| parsed("format", name)).transpose()?;
        self.long(py, move |router| {
            Ok(texts(&gmcp::io::write(router.network(), path, format)?))
        })
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        PyBytes::new_with_writer(py, 0, |out| {
            gmcp::io::write_to(self.0.network(), out, Format::Gmcp)?;
            Ok(())
        })
    }

    fn prepare(&self, py: Python<'_>) -> Result<()> {
        self.long(py, |router| {
            router.prepare();
            Ok(())
        })
    }

    fn technique(&self) -> &'static str {
        self.0.index().technique()
    }

    fn supply(&self) -> f64 {
        self.0.supply()
    }

    fn with_supply(&self, supply: f64) -> Self {
        Self(self.0.clone().with_supply(supply), self.1.clone())
    }

    fn with_max_hops(&self, max_hops: usize) -> Self {
        Self(self.0.clone().with_max_hops(max_hops), self.1.clone())
    }

    fn with_verification(&self) -> Self {
        Self(self.0.clone().with_verification(), self.1.clone())
    }

    fn avoiding_nodes(&self, py: Python<'_>, ids: &[u8]) -> Result<Self> {
        self.changed(py, |router| router.avoiding_nodes(nodes(ids)))
    }

    fn avoiding_edges(&self, py: Python<'_>, ids: &[u8]) -> Result<Self> {
        self.changed(py, |router| router.avoiding_arcs(edges(ids)))
    }

    fn with_capacities(&self, py: Python<'_>, ids: &[u8], values: &[u8]) -> Result<Self> {
        self.changed(py, |it| it.with_capacities(edges(ids).zip(floats(values))))
    }

    fn with_factors(&self, py: Python<'_>, ids: &[u8], values: &[u8]) -> Result<Self> {
        self.changed(py, |it| it.with_factors(edges(ids).zip(floats(values))))
    }

    fn without_losses(&self, py: Python<'_>) -> Result<Self> {
        self.changed(py, gmcp::Router::without_losses)
    }

    fn without_capacities(&self, py: Python<'_>) -> Result<Self> {
        self.changed(py, gmcp::Router::without_capacities)
    }

    fn with_capacity_at_entry(&self, py: Python<'_>) -> Result<Self> {
        self.changed(py, gmcp::Router::with_capacity_at_entry)
    }

    /// With an `amount`, it is the cheapest route that delivers that.
    fn solve(
        &self,
        py: Python<'_>,
        source: u32,
        target: u32,
        amount: Option<f64>,
        may_be_long: bool,
    ) -> Result<Option<Route>> {
        let (source, target) = (NodeId::new(source), NodeId::new(target));
        let router = self.0.clone();
        self.1.run(py, may_be_long, move || {
            let answer = match amount {
                Some(amount) => router.deliver(source, target, amount)?,
                None => router.solve(source, target)?,
            };
            require_optimal(answer.verdict())?;
            Ok(Route::of(router, answer))
        })
    }

    fn routes(&self, py: Python<'_>, source: u32, target: u32, count: usize) -> Result<Vec<Route>> {
        let router = self.0.clone();
        interruptible(py, None, move |stop| {
            // In growing steps, so that a search that nobody waits for does not fill the memory.
            let fewer =
                |&count: &usize| (count > ROUTES_AT_FIRST).then_some(count / GROWTH_OF_ROUTES);
            let mut steps = Vec::from_iter(std::iter::successors(Some(count), fewer));
            let mut answers = Vec::new();
            while let Some(step) = steps.pop() {
                stop.check()?;
                answers = router.routes(NodeId::new(source), NodeId::new(target), step)?;
                if answers.len() < step {
                    break;
                }
            }
            require_optimal(answers.first().and_then(Answer::verdict))?;
            Route::all(&router, answers)
        })
    }

    fn curve(&self, py: Python<'_>, source: u32, target: u32) -> Result<Vec<Route>> {
        self.long(py, move |router| {
            let answers = router.curve(NodeId::new(source), NodeId::new(target))?;
            (answers.iter()).try_for_each(|answer| require_optimal(answer.verdict()))?;
            Route::all(&router, answers)
        })
    }

    fn flow(
        &self,
        py: Python<'_>,
        sources: Vec<(u32, Option<f64>)>,
        targets: Vec<(u32, f64)>,
        amount: Option<f64>,
    ) -> Result<Flow> {
        let router = self.0.clone();
        interruptible(py, None, move |stop| {
            let mut question = router.flow_question();
            for (node, supply) in sources {
                question = question.with_source(NodeId::new(node), supply)?;
            }
            for (node, demand) in targets {
                question = question.with_target(NodeId::new(node), demand)?;
            }
            if let Some(amount) = amount {
                question = question.with_delivery(amount);
            }
            let answer = question.solve_with_progress(|_| match stop.check() {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            })?;
            require_optimal(answer.verdict())?;
            Ok(Flow { router, answer })
        })
    }

    fn check(&self, py: Python<'_>, json: String, is_flow: bool) -> Result<Judgement> {
        self.long(py, move |router| {
            Ok(judgement(&match is_flow {
                true => router.check_flow(&serde_json::from_str(&json).map_err(invalid)?)?,
                false => router.check(&serde_json::from_str(&json).map_err(invalid)?)?,
            }))
        })
    }

    /// One row of deliveries for each source.
    fn reach(&self, py: Python<'_>, sources: &[u8], threads: Option<usize>) -> Result<Floats> {
        let (router, sources) = (self.0.clone(), collected(nodes(sources))?);
        interruptible(py, threads, move |stop| {
            batch::reach(&router, &sources, stop)
        })
    }

    fn batch(
        &self,
        sources: PyBackedBytes,
        targets: PyBackedBytes,
        threads: Option<usize>,
    ) -> Batch {
        Batch::new(self.0.clone(), [sources, targets], threads)
    }
}

fn edges(ids: &[u8]) -> impl Iterator<Item = usize> {
    numbers(ids).map(|id| id as usize)
}

fn texts(warnings: &[gmcp::io::Warning]) -> Vec<String> {
    Vec::from_iter(warnings.iter().map(|it| with_keywords(&it.message())))
}
