/// What a query cost, in counts that do not depend on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub(crate) nodes: u64,
    pub(crate) arcs: u64,
    #[cfg(feature = "alloc")]
    pub(crate) rounds: u64,
}

impl Work {
    /// How often a node's arcs were read.
    pub fn nodes_expanded(&self) -> u64 {
        self.nodes
    }

    /// How many arcs were read.
    pub fn arcs_read(&self) -> u64 {
        self.arcs
    }

    /// How many rounds Algorithm 1 made as an [`Engine`](crate::engine::Engine).
    #[cfg(feature = "alloc")]
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// A search that settles the whole graph.
    #[cfg(feature = "alloc")]
    pub(crate) fn of_whole<F: gmcp_graph::Real>(graph: gmcp_graph::GraphView<'_, F>) -> Self {
        let (nodes, arcs) = (graph.node_count() as u64, graph.arc_count() as u64);
        Self {
            nodes,
            arcs,
            rounds: 0,
        }
    }

    /// Roughly the nanoseconds that this takes, to weigh against the cost of an index.
    #[cfg(feature = "alloc")]
    pub fn cost(&self) -> u64 {
        self.arcs / 2 + 50 * self.nodes
    }
}

impl core::ops::AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.arcs += other.arcs;
        #[cfg(feature = "alloc")]
        {
            self.rounds += other.rounds;
        }
    }
}
