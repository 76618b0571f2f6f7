//! A network, its conditions, and single questions.

use std::path::PathBuf;
use std::time::Duration;

use gmcp::cpu::algorithm1::Replace;
use gmcp::cpu::{Heap, Options};
use gmcp::flow::{FlowQuestion, FlowRecord};
use gmcp::io::Format;
use gmcp::model::{Model, Scale};
use gmcp::{Method, Network, NodeId};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyBytes;

use crate::answer::{Flow, Judgement, Route, judgement};
use crate::arrays::{Floats, List, collected, floats, nodes, numbers};
use crate::batch::{self, Batch};
use crate::error::{Result, invalid, unverified, with_keywords};
use crate::threads::{SearchTimer, cancellable, on_this_thread};

/// The sources with their supplies, the targets with their demands, and the amount to deliver.
type FlowTerms = (Vec<(u32, Option<f64>)>, Vec<(u32, f64)>, Option<f64>);

/// The file, and its scale: a unit, or else whether to choose one.
type ModelFile = (PathBuf, Option<f64>, bool);

/// The unit of a written model, a better one, and a warning.
type Written = (f64, Option<f64>, Option<&'static str>);

#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Router(gmcp::Router, SearchTimer);

impl From<Network> for Router {
    fn from(network: Network) -> Self {
        Self::new(gmcp::Router::new(network))
    }
}

impl Router {
    fn new(router: gmcp::Router) -> Self {
        let timer = SearchTimer::new(router.graph().node_count() + router.graph().arc_count());
        Self(router, timer)
    }

    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(gmcp::Router) -> gmcp::Result<gmcp::Router> + Send,
    ) -> Result<Self> {
        on_this_thread(py, || Ok(Self::new(change(self.0.clone())?)))
    }
}

#[pymethods]
impl Router {
    fn renewed(&self) -> Self {
        Self(self.0.renewed(), self.1.clone())
    }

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
        let format = format.map(str::parse::<Format>).transpose();
        let format = format.map_err(|error| invalid(format_args!("format: {error}")))?;
        cancellable(py, &self.0, None, move |router| {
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
        cancellable(py, &self.0, None, |router| {
            router.prepare();
            Ok(())
        })
    }

    fn supply(&self) -> f64 {
        self.0.supply()
    }

    fn prepare_tables(&self, py: Python<'_>) -> Result<()> {
        cancellable(py, &self.0, None, |router| {
            router.prepare_tables();
            Ok(())
        })
    }

    fn with_label_memory(&self, bytes: usize) -> Self {
        Self(self.0.clone().with_label_memory(bytes), self.1.clone())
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

    fn with_method(
        &self,
        py: Python<'_>,
        algorithm: Option<u8>,
        heap: Option<&str>,
        in_f32: bool,
    ) -> Result<Self> {
        let mut method = match (algorithm, heap) {
            (Some(1), _) => Method::algorithm_1(Replace::AllSaturated),
            (None, None) => Method::default(),
            _ => Method::algorithm_2(),
        };
        if let Some(name) = heap {
            let names = Vec::from_iter(Heap::ALL.iter().map(|heap| heap.name()));
            let unknown = || invalid(format_args!("heap is {name:?}; it is one of {names:?}"));
            let heap = Heap::ALL.iter().find(|heap| heap.name() == name);
            method = method.with_options(Options::new().with_heap(*heap.ok_or_else(unknown)?));
        }
        let method = if in_f32 { method.in_f32() } else { method };
        self.changed(py, |router| router.with_method(method))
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
            answer.require_optimal()?;
            Ok(Route::of(router, answer))
        })
    }

    fn routes(
        &self,
        py: Python<'_>,
        source: u32,
        target: u32,
        count: usize,
    ) -> Result<List<Route>> {
        cancellable(py, &self.0, None, move |router| {
            let answers = router.routes(NodeId::new(source), NodeId::new(target), count)?;
            Route::all(&router, answers)
        })
    }

    fn curve(&self, py: Python<'_>, source: u32, target: u32) -> Result<List<Route>> {
        cancellable(py, &self.0, None, move |router| {
            let answers = router.curve(NodeId::new(source), NodeId::new(target))?;
            Route::all(&router, answers)
        })
    }

    fn flow(&self, py: Python<'_>, terms: FlowTerms, seconds: Option<f64>) -> Result<Flow> {
        cancellable(py, &self.0, None, move |router| {
            let mut question = flow_question(&router, terms)?;
            // A limit too long for a `Duration` is no limit.
            if let Some(Ok(limit)) = seconds.map(Duration::try_from_secs_f64) {
                question = question.with_time_limit(limit);
            }
            let answer = question.solve()?;
            match answer.verdict() {
                Some(verdict) if !verdict.is_optimal() => Err(unverified(verdict)),
                _ => Ok(Flow { router, answer }),
            }
        })
    }

    fn write_model(&self, py: Python<'_>, ends: [u32; 2], file: ModelFile) -> Result<Written> {
        cancellable(py, &self.0, None, move |router| {
            let [source, target] = ends.map(NodeId::new);
            write_model(&router.model(source, target)?, file)
        })
    }

    fn write_flow_model(
        &self,
        py: Python<'_>,
        terms: FlowTerms,
        file: ModelFile,
    ) -> Result<Written> {
        cancellable(py, &self.0, None, move |router| {
            write_model(&flow_question(&router, terms)?.model()?.into(), file)
        })
    }

    fn check(&self, py: Python<'_>, json: PyBackedStr) -> Result<Judgement> {
        let unread = |error: serde_json::Error| match error
            .to_string()
            .starts_with(&gmcp::Error::OutOfMemory.to_string())
        {
            true => gmcp::Error::OutOfMemory.into(),
            false => invalid(format_args!("this is not the JSON of an answer: {error}")),
        };
        cancellable(py, &self.0, None, move |router| {
            Ok(judgement(&match FlowRecord::is_meant_by(&json) {
                true => router.check_flow(&serde_json::from_str(&json).map_err(unread)?)?,
                false => router.check(&serde_json::from_str(&json).map_err(unread)?)?,
            }))
        })
    }

    /// One row of deliveries for each source.
    fn reach(&self, py: Python<'_>, sources: &[u8], threads: Option<usize>) -> Result<Floats> {
        let sources = collected(nodes(sources))?;
        cancellable(py, &self.0, threads, move |router| {
            Ok(Floats(router.reach_from(&sources)?))
        })
    }

    fn matrix(
        &self,
        py: Python<'_>,
        sources: &[u8],
        targets: &[u8],
        threads: Option<usize>,
    ) -> Result<Floats> {
        let (sources, targets) = (collected(nodes(sources))?, collected(nodes(targets))?);
        cancellable(py, &self.0, threads, move |router| {
            Ok(Floats(router.matrix(&sources, &targets)?))
        })
    }

    fn best_sources(
        &self,
        py: Python<'_>,
        sources: &[u8],
        targets: &[u8],
        threads: Option<usize>,
    ) -> Result<Floats> {
        let ends = [collected(nodes(sources))?, collected(nodes(targets))?];
        cancellable(py, &self.0, threads, move |router| {
            batch::best_sources(&router, ends)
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

fn flow_question(router: &gmcp::Router, terms: FlowTerms) -> Result<FlowQuestion<'_>> {
    let (mut question, (sources, targets, amount)) = (router.flow_question(), terms);
    for (node, supply) in sources {
        question = question.with_source(NodeId::new(node), supply)?;
    }
    for (node, demand) in targets {
        question = question.with_target(NodeId::new(node), demand)?;
    }
    Ok(match amount {
        Some(amount) => question.with_delivery(amount),
        None => question,
    })
}

fn write_model(model: &Model<'_>, (path, unit, is_auto): ModelFile) -> Result<Written> {
    let scale = unit.map(Scale::Unit).or(is_auto.then_some(Scale::Auto));
    let written = model.write(path, scale)?;
    Ok((written.unit, written.suggested_unit, written.warning))
}

fn edges(ids: &[u8]) -> impl Iterator<Item = usize> {
    numbers(ids).map(|id| id as usize)
}

fn texts(warnings: &[gmcp::io::Warning]) -> Vec<String> {
    Vec::from_iter(warnings.iter().map(|it| with_keywords(&it.message())))
}
