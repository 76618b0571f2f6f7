//! Many questions at once.

use std::sync::Arc;

use gmcp::outage::{Element, Of};
use gmcp::{Answer, NodeId, Request, Router};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::answer::Route;
use crate::arrays::{Floats, List, collected, floats, nodes, numbers};
use crate::error::Result;
use crate::threads::cancellable;

/// Pairs of nodes in a network.
#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Batch {
    router: Router,
    ends: Arc<[PyBackedBytes; 2]>,
    threads: Option<usize>,
}

impl Batch {
    pub(crate) fn new(router: Router, ends: [PyBackedBytes; 2], threads: Option<usize>) -> Self {
        Self {
            router,
            ends: Arc::new(ends),
            threads,
        }
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Router, &[(NodeId, NodeId)]) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ends = self.ends.clone();
        cancellable(py, &self.router, self.threads, move |router| {
            work(&router, &collected(nodes(&ends[0]).zip(nodes(&ends[1])))?)
        })
    }

    /// What `keep` makes of each answer. An empty array gives no pair a supply, or an amount.
    fn answers<T: Send + 'static>(
        &self,
        py: Python<'_>,
        [supplies, amounts]: [PyBackedBytes; 2],
        keep: fn(&Router, Answer) -> T,
    ) -> Result<Vec<T>> {
        self.run(py, move |router, pairs| {
            let mut requests = collected(pairs.iter().map(|&(from, to)| Request::new(from, to)))?;
            for (request, supply) in requests.iter_mut().zip(floats(&supplies)) {
                *request = request.with_supply(supply);
            }
            for (request, amount) in requests.iter_mut().zip(floats(&amounts)) {
                *request = request.with_demand(amount);
            }
            Ok(router.try_batch_with(&requests, |answer| {
                answer.require_optimal().map(|()| keep(router, answer))
            })?)
        })
    }
}

#[pymethods]
impl Batch {
    fn deliveries(&self, py: Python<'_>) -> Result<Floats> {
        self.run(py, |router, pairs| Ok(Floats(router.batch(pairs)?)))
    }

    /// What is delivered and what is sent, pair after pair.
    fn amounts(&self, py: Python<'_>, limits: [PyBackedBytes; 2]) -> Result<Floats> {
        let amounts = self.answers(py, limits, |_, it| [it.delivered(), it.sent()])?;
        Ok(Floats(amounts.into_flattened()))
    }

    fn routes(&self, py: Python<'_>, limits: [PyBackedBytes; 2]) -> Result<List<Option<Route>>> {
        self.answers(py, limits, |router, it| Route::of(router.clone(), it))
            .map(List)
    }

    /// Each pair's baseline; then, hit after hit, the number of the node or edge and the place of
    /// the pair. Floats hold those integers exactly.
    fn exposure(&self, py: Python<'_>, of_nodes: bool) -> Result<(Floats, Floats)> {
        self.run(py, move |router, pairs| {
            let exposure = router.exposure(pairs, if of_nodes { Of::Nodes } else { Of::Arcs })?;
            let hits = collected(exposure.hits.iter().map(|&(out, pair)| match out {
                Element::Node(node) => [node.index() as f64, pair as f64],
                Element::Arc(index) => [index as f64, pair as f64],
            }))?;
            Ok((Floats(exposure.baselines), Floats(hits.into_flattened())))
        })
    }

    /// Each pair's delivery with its own node or edge out.
    fn deliveries_without(
        &self,
        py: Python<'_>,
        out: PyBackedBytes,
        of_nodes: bool,
    ) -> Result<Floats> {
        self.run(py, move |router, pairs| {
            let cases = numbers(&out)
                .zip(pairs)
                .map(|(id, &(from, to))| match of_nodes {
                    true => (Element::Node(id.into()), from, to),
                    false => (Element::Arc(id as usize), from, to),
                });
            Ok(Floats(router.batch_without(&collected(cases)?)?))
        })
    }
}

/// The id of each target's best source, or 0 if it has none, and then each one's delivery.
pub(crate) fn best_sources(
    router: &Router,
    [sources, targets]: [Vec<NodeId>; 2],
) -> Result<Floats> {
    let best = router.best_sources(&sources, &targets)?;
    let mut both = collected(std::iter::repeat_n(0.0, 2 * best.len()))?;
    for (at, (source, delivered)) in (0..).zip(&best).filter_map(|(at, it)| Some((at, (*it)?))) {
        (both[at], both[best.len() + at]) = (f64::from(source.get()), delivered);
    }
    Ok(Floats(both))
}
