//! A graph's arcs as its file had them: in input order, with an undirected edge as one link.

use gmcp_graph::{ArcId, ArcRef, Gains, Graph, GraphBuilder, GraphError, GraphView, NodeId};

/// An arc, or an arc and its mirror image that share an input index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FileLink {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) capacity: f64,
    pub(crate) factor: f64,
    pub(crate) two_way: bool,
}

impl FileLink {
    /// The link's one or two arcs.
    pub(crate) fn arcs(self) -> impl Iterator<Item = Self> {
        let mut forward = self;
        forward.two_way = false;
        let mut backward = forward;
        (backward.from, backward.to) = (self.to, self.from);
        std::iter::once(forward).chain(self.two_way.then_some(backward))
    }
}

pub(crate) struct FileLinks<'g> {
    graph: GraphView<'g>,
    /// Each arc's input index above its id, sorted. Empty if ids are in input order.
    order: Vec<u64>,
    /// Each arc's tail, where `order` is used.
    tails: Vec<NodeId>,
}

impl<'g> FileLinks<'g> {
    pub(crate) fn new(graph: &'g Graph) -> Result<Self, GraphError> {
        let graph = graph.view();
        let (mut order, mut tails) = (Vec::new(), Vec::new());
        if let Some(indices) = graph.input_indices() {
            order.try_reserve_exact(indices.len())?;
            tails.try_reserve_exact(indices.len())?;
            let keys = indices.iter().zip(0_u64..);
            order.extend(keys.map(|(&index, arc)| u64::from(index) << 32 | arc));
            order.sort_unstable();
            tails.extend(graph.arcs().map(|arc| arc.tail()));
        }
        Ok(Self {
            graph,
            order,
            tails,
        })
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = FileLink> {
        let in_place = self.order.is_empty().then(|| self.graph.arcs());
        let reordered = self.order.iter().filter_map(|&key| {
            let arc = ArcId::new(key as u32);
            self.graph.arc_from(self.tails[arc.index()], arc)
        });
        let mut arcs = in_place.into_iter().flatten().chain(reordered).peekable();
        std::iter::from_fn(move || {
            let arc = arcs.next()?;
            Some(FileLink {
                from: arc.tail(),
                to: arc.head(),
                capacity: arc.capacity(),
                factor: arc.factor(),
                two_way: arcs.next_if(|next| mirrors(&arc, next)).is_some(),
            })
        })
    }

    /// Whether there are undirected edges, and no other links but self-loops.
    pub(crate) fn is_undirected(&self) -> bool {
        self.iter().all(|link| link.two_way || link.from == link.to) && self.two_way_count() > 0
    }

    /// The number of undirected edges.
    pub(crate) fn two_way_count(&self) -> usize {
        let shares_index = |pair: &[u64]| pair[0] >> 32 == pair[1] >> 32;
        if self.order.windows(2).any(shares_index) {
            self.iter().filter(|link| link.two_way).count()
        } else {
            0
        }
    }
}

fn mirrors(one: &ArcRef, other: &ArcRef) -> bool {
    one.input_index() == other.input_index()
        && one.tail() != one.head()
        && (one.tail(), one.head()) == (other.head(), other.tail())
        && (one.capacity(), one.factor()) == (other.capacity(), other.factor())
}

/// The graph with every link usable both ways.
pub(crate) fn undirected(graph: &Graph) -> Result<Graph, GraphError> {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    builder.ensure_nodes(graph.node_count());
    for link in FileLinks::new(graph)?.iter() {
        builder.add_edge(link.from, link.to, link.capacity, link.factor)?;
    }
    builder.build()
}
