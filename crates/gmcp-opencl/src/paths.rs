use gmcp_cpu::algorithm1::{ShortestPaths, Tree};
use gmcp_cpu::{ArcId, GraphView, NodeId, Real};

use crate::report::Labelled;
use crate::search::{Recurrence, Search};
use crate::{Counters, Device, OpenClError};

/// The shortest-path searches of [`Algorithm1`](crate::Algorithm1), on a device.
///
/// The graph is uploaded once; a round sends only the seeds and removals that are new. A search is
/// that of [`DeviceSolver`](crate::DeviceSolver), blind to capacities.
///
/// ```
/// use gmcp_opencl::{Algorithm1, Device, DevicePaths, Graph, Query};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0_f32, 0.5), (1, 2, 4.0, 0.75)])?;
/// let paths = DevicePaths::new(&Device::preferred()?, &graph)?;
/// let mut solver = Algorithm1::with_back_end(paths);
/// assert_eq!(solver.solve(Query::new(0, 2))?.unwrap().delivered(), 3.0);
/// assert_eq!(solver.rounds(), 2);
/// assert!(solver.back_end().counters().launches() > 0);
/// # Ok::<(), gmcp_opencl::OpenClError>(())
/// ```
#[derive(Debug)]
pub struct DevicePaths<'g, F: Real = f64> {
    search: Search<'g, F>,
}

impl<'g, F: Real> DevicePaths<'g, F> {
    /// Uploads `graph`, in O(n + m). It fails if that has gains, or does not suit the device.
    pub fn new(device: &Device, graph: impl Into<GraphView<'g, F>>) -> Result<Self, OpenClError> {
        let search = Search::new(device, graph.into(), Recurrence::Reliability)?;
        Ok(Self { search })
    }

    /// What the searches of the last query cost together.
    pub fn counters(&self) -> Counters {
        self.search.counters
    }
}

impl<F: Real> ShortestPaths<F> for DevicePaths<'_, F> {
    type Error = OpenClError;

    fn graph(&self) -> GraphView<'_, F> {
        self.search.graph
    }

    fn reset(&mut self) {
        self.search.begin_query();
    }

    fn raise_seed(&mut self, node: NodeId, label: F) {
        self.search.edits.raise_seed(node, label);
    }

    fn remove_arc(&mut self, arc: ArcId) {
        self.search.edits.remove_arc(arc);
    }

    fn remove_arcs_up_to(&mut self, tail: NodeId, capacity: F) {
        self.search.edits.remove_arcs_up_to(tail, capacity);
    }

    fn search(&mut self, target: NodeId, tree: &mut Tree<F>) -> Result<(), OpenClError> {
        self.search.run(target)?;
        let insert = |found: Labelled<F>| tree.insert(found.node, found.label, found.parent);
        Ok(self.search.report.visit_in_order(insert)?)
    }
}
