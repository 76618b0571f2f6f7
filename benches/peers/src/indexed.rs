//! A network with its finished index.

use gmcp_cpu::engine::{Engines, Index};
use gmcp_cpu::{GraphView, Solver};

use crate::timing::time;

pub(crate) struct Indexed<'g> {
    pub(crate) graph: GraphView<'g>,
    pub(crate) index: Index,
    /// The seconds that all its steps took, on all cores, with those that gave way.
    pub(crate) preparing: f64,
}

impl<'g> Indexed<'g> {
    pub(crate) fn new(graph: GraphView<'g>) -> Self {
        Self::finishing(Index::default(), graph)
    }

    pub(crate) fn finishing(mut index: Index, graph: GraphView<'g>) -> Self {
        let ((), preparing) = time(|| {
            while index.step_cost(graph).is_some() {
                index = index.step(graph);
            }
        });
        Self {
            graph,
            index,
            preparing,
        }
    }

    /// The engines that a `Router` would use.
    pub(crate) fn engines(&self) -> Engines<'_> {
        Engines::new(self.graph)
            .with(self.index.engine(self.graph))
            .with(Solver::new(self.graph))
    }
}
