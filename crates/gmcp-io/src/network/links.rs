//! A graph's arcs as its file has them: in input order, with both ways of a link as one item.

use gmcp_graph::{ArcId, ArcRef, Gains, Graph, GraphBuilder, GraphError, GraphView, NodeId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ArcValues {
    pub(crate) capacity: f64,
    pub(crate) factor: f64,
}

/// An arc, or an arc and one back that share an input index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FileLink {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) values: ArcValues,
    pub(crate) back: Option<ArcValues>,
}

impl FileLink {
    #[inline(always)]
    pub(crate) fn new([from, to]: [NodeId; 2], values: ArcValues, back: Option<ArcValues>) -> Self {
        Self {
            from,
            to,
            values,
            back,
        }
    }

    /// Whether it is the same in both directions.
    #[inline(always)]
    fn is_edge(&self) -> bool {
        self.back == Some(self.values)
    }

    /// The link's one or two arcs.
    pub(crate) fn arcs(self) -> impl Iterator<Item = Self> {
        let back = self
            .back
            .map(|back| Self::new([self.to, self.from], back, None));
        std::iter::once(Self { back: None, ..self }).chain(back)
    }
}

pub(crate) struct FileLinks<'g> {
    graph: GraphView<'g>,
    /// Each arc as `input index << 32 | id`, sorted. Empty if the ids are in input order.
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
        let values = |arc: ArcRef| ArcValues {
            capacity: arc.capacity(),
            factor: arc.factor(),
        };
        std::iter::from_fn(move || {
            let arc = arcs.next()?;
            let back = arcs.next_if(|next| mirrors(&arc, next)).map(values);
            Some(FileLink::new([arc.tail(), arc.head()], values(arc), back))
        })
    }

    /// Whether there are undirected edges, and no other links but self-loops.
    pub(crate) fn is_undirected(&self) -> bool {
        self.iter()
            .all(|link| link.is_edge() || link.from == link.to)
            && self.two_way_count() > 0
    }

    /// The number of links that go both ways.
    pub(crate) fn two_way_count(&self) -> usize {
        let shares_index = |pair: &[u64]| pair[0] >> 32 == pair[1] >> 32;
        if self.order.windows(2).any(shares_index) {
            self.iter().filter(|link| link.back.is_some()).count()
        } else {
            0
        }
    }
}

fn mirrors(one: &ArcRef, other: &ArcRef) -> bool {
    one.input_index() == other.input_index()
        && one.tail() != one.head()
        && (one.tail(), one.head()) == (other.head(), other.tail())
}

/// Builds a graph in which the two arcs of a link share its input index, even if their values differ.
pub(crate) struct LinkBuilder {
    builder: GraphBuilder,
    gains: Gains,
    /// By input index, the tail and the values of each way back that differs from the way there.
    uneven: Vec<Option<(NodeId, ArcValues)>>,
}

impl LinkBuilder {
    pub(crate) fn new(gains: Gains) -> Self {
        Self {
            builder: GraphBuilder::new().with_gains(gains),
            gains,
            uneven: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, link: FileLink) -> Result<(), GraphError> {
        let ArcValues { capacity, factor } = link.values;
        let Some(back) = link.back else {
            return (self.builder.add_arc(link.from, link.to, capacity, factor)).map(drop);
        };
        let index = (self.builder).add_edge(link.from, link.to, capacity, factor)?;
        if !link.is_edge() && link.from != link.to {
            self.uneven.try_reserve(index + 1 - self.uneven.len())?;
            self.uneven.resize(index, None);
            self.uneven.push(Some((link.to, back)));
        }
        Ok(())
    }

    pub(crate) fn build(mut self, nodes: usize) -> Result<Graph, GraphError> {
        self.builder.ensure_nodes(nodes);
        let graph = self.builder.build()?;
        if self.uneven.is_empty() {
            return Ok(graph);
        }
        graph.with_values(self.gains, |arc| match self.uneven.get(arc.input_index()) {
            Some(&Some((tail, back))) if tail == arc.tail() => (back.capacity, back.factor),
            _ => (arc.capacity(), arc.factor()),
        })
    }
}

/// The graph with every link usable both ways.
pub(crate) fn undirected(graph: &Graph) -> Result<Graph, GraphError> {
    let mut builder = LinkBuilder::new(Gains::Allow);
    for link in FileLinks::new(graph)?.iter() {
        let back = link.back.or(Some(link.values));
        builder.add(FileLink { back, ..link })?;
    }
    builder.build(graph.node_count())
}
