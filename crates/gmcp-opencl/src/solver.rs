use gmcp_cpu::{ArcId, GraphView, NodeId, Query, Real, Route, SolveError, transfer};

use crate::search::{Recurrence, Search};
use crate::{Counters, Device, OpenClError};

/// Algorithm 2 of the paper, on a device.
///
/// Each step expands at once every node whose label no other can still improve (Ortega-Arranz,
/// Torres, Llanos and Gonzalez-Escribano, 2013), and nodes just below those if they are few. There
/// are at most n steps. A step reads the top of the queue and its frontier's arcs, in parallel.
///
/// The graph is uploaded once for all queries, and the solver may move to another thread.
///
/// ```
/// use gmcp_opencl::{Device, DeviceSolver, Graph, Query};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0_f32, 0.5), (0, 1, 2.0, 1.0)])?;
/// let mut solver = DeviceSolver::new(&Device::preferred()?, &graph)?;
/// assert_eq!(solver.solve(Query::new(0, 1))?.unwrap().delivered(), 5.0);
/// assert_eq!(solver.solve(Query::new(0, 1).with_supply(3.0))?.unwrap().delivered(), 2.0);
/// assert_eq!(solver.solve(Query::new(1, 0))?, None);
/// # Ok::<(), gmcp_opencl::OpenClError>(())
/// ```
#[derive(Debug)]
pub struct DeviceSolver<'g, F: Real = f64> {
    search: Search<'g, F>,
    /// The target of the last query, if that was answered.
    solved_for: Option<NodeId>,
}

impl<'g, F: Real> DeviceSolver<'g, F> {
    /// Uploads `graph`, in O(n + m). It fails if that has gains, or does not suit the device.
    pub fn new(device: &Device, graph: impl Into<GraphView<'g, F>>) -> Result<Self, OpenClError> {
        Ok(Self {
            search: Search::new(device, graph.into(), Recurrence::Delivery)?,
            solved_for: None,
        })
    }

    /// The route that delivers most, or `None` if nothing can be delivered.
    pub fn solve(&mut self, query: Query<F>) -> Result<Option<Route<F>>, OpenClError> {
        let graph = self.search.graph;
        self.solved_for = None;
        query.check(graph)?;
        self.search.begin_query();
        let supply = transfer(F::infinity(), F::one(), query.supply());
        self.search.edits.raise_seed(query.source(), supply);
        self.search.run(query.target())?;

        let along = |arcs| Route::along(graph, query.source(), arcs, query.supply());
        let mut route = self.arcs_to(query.target())?.map(along).transpose()?;
        if route.as_ref().is_some_and(Route::underflows) {
            // Every route ties at the floor, and only the CPU has the range to tell them apart.
            route = gmcp_cpu::solve(graph, query)?;
        }
        self.solved_for = Some(query.target());
        Ok(route)
    }

    /// Proof that the last answer is optimal, as from [`gmcp_cpu::Solver::certificate`]; `None` if
    /// the last query failed or there was none.
    pub fn certificate(&self) -> Option<Vec<F>> {
        let (target, graph, report) = (self.solved_for?, self.search.graph, &self.search.report);
        let delivered = report.find(target).map_or(F::zero(), |found| found.label);
        // The report lacks only nodes that have at most this.
        let least = most_that_cannot_beat(delivered, graph.max_factor());
        let mut labels = vec![least; graph.node_count()];
        for found in report.nodes() {
            *labels.get_mut(found.node.index())? = found.label.greater(least);
        }
        labels[target.index()] = delivered;
        Some(labels)
    }

    /// What the last query cost.
    pub fn counters(&self) -> Counters {
        self.search.counters
    }

    fn arcs_to(&self, target: NodeId) -> Result<Option<Vec<ArcId>>, SolveError> {
        let (graph, report) = (self.search.graph, &self.search.report);
        let Some(mut found) = report.find(target) else {
            return Ok(None);
        };
        let mut arcs = Vec::new();
        while let Some(arc) = found.parent {
            arcs.push(arc);
            let tail = report.find(graph.arc(arc)?.tail());
            let is_acyclic = arcs.len() < report.nodes().len();
            found = tail.filter(|_| is_acyclic).ok_or(SolveError::BrokenTree)?;
        }
        arcs.reverse();
        Ok(Some(arcs))
    }
}

/// An amount, about `delivered / max_factor`, that no arc turns into more than `delivered`.
fn most_that_cannot_beat<F: Real>(delivered: F, max_factor: F) -> F {
    if delivered.is_zero() {
        return delivered;
    }
    let quotient = delivered / max_factor;
    if quotient * max_factor > delivered {
        quotient.next_down()
    } else {
        quotient
    }
}
