//! Many questions at once.

use std::sync::Arc;

use gmcp::{Answer, Network, Node, NodeId, Request, Router};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rayon::prelude::*;

use crate::answer::Route;
use crate::arrays::{Floats, collected, floats, nodes, numbers};
use crate::error::{Result, require_optimal};
use crate::threads::{Stop, interruptible};

/// A node that cannot be found after Ctrl-C. That ends a batch at its next question, and yet the
/// router sees the batch whole, as it must to decide early on an index.
#[derive(Clone, Copy)]
struct Stoppable<'s>(NodeId, &'s Stop);

impl Node for Stoppable<'_> {
    fn id_in(&self, network: &Network) -> gmcp::Result<NodeId> {
        self.1.check()?;
        self.0.id_in(network)
    }
}

type Pair<'s> = (Stoppable<'s>, Stoppable<'s>);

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
        work: impl FnOnce(&Router, &[Pair<'_>]) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (router, ends) = (self.router.clone(), self.ends.clone());
        interruptible(py, self.threads, move |stop| {
            let pairs = nodes(&ends[0]).zip(nodes(&ends[1]));
            let pairs = pairs.map(|(from, to)| (Stoppable(from, stop), Stoppable(to, stop)));
            work(&router, &collected(pairs)?)
        })
    }

    /// What `keep` makes of each answer. Either of the arrays may be empty.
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
            let kept = router.batch_with(&requests, |answer| {
                let proof = require_optimal(answer.verdict()).map_err(Box::new);
                proof.map(|()| keep(router, answer))
            })?;
            let mut all = Vec::new();
            all.try_reserve_exact(kept.len())?;
            for one in kept {
                all.push(one.map_err(|error| *error)?);
            }
            Ok(all)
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

    fn routes(&self, py: Python<'_>, limits: [PyBackedBytes; 2]) -> Result<Vec<Option<Route>>> {
        self.answers(py, limits, |router, it| Route::of(router.clone(), it))
    }

    /// Each pair's delivery with its own node or edge out. Neighbours that have the same one out
    /// share a copy of the network.
    fn deliveries_without(
        &self,
        py: Python<'_>,
        out: PyBackedBytes,
        are_nodes: bool,
    ) -> Result<Floats> {
        self.run(py, move |router, pairs| {
            let mut cases = collected(numbers(&out).zip(pairs).map(|(id, pair)| (id, pair, 0.0)))?;
            let outages = cases.par_chunk_by_mut(|one, next| one.0 == next.0);
            outages.try_for_each(|cases| -> Result<()> {
                let (id, (source, _), _) = cases[0];
                source.1.check()?;
                let damaged = match are_nodes {
                    true => router.clone().avoiding_nodes([NodeId::new(id)])?,
                    false => router.clone().avoiding_arcs([id as usize])?,
                };
                let pairs = collected(cases.iter().map(|case| *case.1))?;
                for (case, delivered) in cases.iter_mut().zip(damaged.batch(&pairs)?) {
                    case.2 = delivered;
                }
                Ok(())
            })?;
            Ok(Floats(collected(cases.iter().map(|case| case.2))?))
        })
    }
}

pub(crate) fn reach(router: &Router, sources: &[NodeId], stop: &Stop) -> Result<Floats> {
    let width = router.graph().node_count();
    let mut table = collected(std::iter::repeat_n(
        0.0,
        sources.len().saturating_mul(width),
    ))?;
    let rows = table.par_chunks_mut(width.max(1)).zip(sources);
    rows.try_for_each(|(row, &source)| -> Result<()> {
        row.copy_from_slice(&router.reach(Stoppable(source, stop))?);
        Ok(())
    })?;
    Ok(Floats(table))
}
