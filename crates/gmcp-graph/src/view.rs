use core::ops::Range;

use crate::{ArcId, ArcRef, Csr, GraphError, NodeId, Real};

/// A valid graph in borrowed arrays. It is `Copy`, and is what every solver reads: they accept a
/// `&Graph` or a view alike.
///
/// ```
/// use gmcp_graph::{Csr, GraphView};
///
/// static OFFSETS: [u32; 4] = [0, 2, 3, 3];
/// static HEADS: [u32; 3] = [1, 2, 2];
/// static CAPACITIES: [f32; 3] = [10.0, 2.0, 4.0];
/// static FACTORS: [f32; 3] = [0.5, 1.0, 0.75];
///
/// let graph = GraphView::from_csr(Csr::new(&OFFSETS, &HEADS, &CAPACITIES, &FACTORS))?;
/// assert_eq!((graph.node_count(), graph.arc_count()), (3, 3));
/// # Ok::<(), gmcp_graph::GraphError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct GraphView<'g, F = f64> {
    pub(crate) csr: Csr<&'g [u32], &'g [F]>,
    pub(crate) max_factor: F,
}

impl<'g, F: Real> GraphView<'g, F> {
    /// Checks the arrays in O(n + m), without allocating, and borrows them.
    pub fn from_csr(csr: Csr<&'g [u32], &'g [F]>) -> Result<Self, GraphError> {
        let max_factor = csr.validate()?;
        Ok(Self { csr, max_factor })
    }

    /// The number of nodes, n.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.csr.offsets.len() - 1
    }

    /// The number of arcs, m.
    #[inline]
    pub fn arc_count(&self) -> usize {
        self.csr.heads.len()
    }

    /// The largest factor, or 0 without arcs.
    #[inline]
    pub fn max_factor(&self) -> F {
        self.max_factor
    }

    /// Whether any factor exceeds 1.
    pub fn has_gains(&self) -> bool {
        self.max_factor > F::one()
    }

    /// Fails unless `node` is in the graph.
    pub fn check_node(&self, node: NodeId) -> Result<(), GraphError> {
        let node_count = self.node_count();
        if node.index() < node_count {
            Ok(())
        } else {
            Err(GraphError::UnknownNode { node, node_count })
        }
    }

    /// Every node, in order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<F> {
        (0..self.node_count() as u32).map(NodeId::new)
    }

    /// Every arc, in order of id.
    pub fn arcs(&self) -> impl Iterator<Item = ArcRef<F>> + Clone + use<'g, F> {
        let graph = *self;
        self.nodes().flat_map(move |node| graph.arcs_from(node))
    }

    /// The arcs that leave `node`; none if it is not in the graph.
    #[inline]
    pub fn arcs_from(
        &self,
        node: NodeId,
    ) -> impl ExactSizeIterator<Item = ArcRef<F>> + Clone + use<'g, F> {
        let graph = *self;
        self.span(node).map(move |arc| graph.arc_at(node, arc))
    }

    /// The arc with this id. Finding its tail takes O(log n).
    pub fn arc(&self, arc: ArcId) -> Result<ArcRef<F>, GraphError> {
        let arc_count = self.arc_count();
        if arc.index() >= arc_count {
            return Err(GraphError::UnknownArc { arc, arc_count });
        }
        let rows_begun = self.csr.offsets.partition_point(|&at| at <= arc.get());
        Ok(self.arc_at(NodeId::new(rows_begun as u32 - 1), arc.index()))
    }

    /// The arcs at this 0-based place in the input: one, or two for an undirected edge. O(m).
    pub fn arcs_at_input(&self, index: usize) -> impl Iterator<Item = ArcRef<F>> + use<'g, F> {
        self.arcs().filter(move |arc| arc.input_index() == index)
    }

    /// The arc with this id, in O(1), if it leaves `tail`.
    #[inline]
    pub fn arc_from(&self, tail: NodeId, arc: ArcId) -> Option<ArcRef<F>> {
        let leaves_tail = self.span(tail).contains(&arc.index());
        leaves_tail.then(|| self.arc_at(tail, arc.index()))
    }

    /// The arcs that leave `node` as parallel slices, for vector loads; empty if it is not in the
    /// graph.
    #[inline]
    pub fn row(&self, node: NodeId) -> Row<'g, F> {
        let span = self.span(node);
        Row {
            first_arc: span.start as u32,
            heads: &self.csr.heads[span.clone()],
            capacities: &self.csr.capacities[span.clone()],
            factors: &self.csr.factors[span],
        }
    }

    /// Where each node's arcs begin, then the number of arcs.
    pub fn offsets(&self) -> &'g [u32] {
        self.csr.offsets
    }

    /// Each arc's head, by arc id.
    pub fn heads(&self) -> &'g [u32] {
        self.csr.heads
    }

    /// Each arc's capacity, by arc id.
    pub fn capacities(&self) -> &'g [F] {
        self.csr.capacities
    }

    /// Each arc's factor, by arc id.
    pub fn factors(&self) -> &'g [F] {
        self.csr.factors
    }

    /// Each arc's place in the input, by arc id, or `None` if that is its id.
    pub fn input_indices(&self) -> Option<&'g [u32]> {
        self.csr.input_indices
    }

    /// The bytes that the arrays occupy.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(self.csr.offsets)
            + size_of_val(self.csr.heads)
            + size_of_val(self.csr.capacities)
            + size_of_val(self.csr.factors)
            + self.csr.input_indices.map_or(0, size_of_val)
    }

    #[inline]
    fn span(&self, node: NodeId) -> Range<usize> {
        match self.csr.offsets.get(node.index()..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    #[inline]
    fn arc_at(&self, tail: NodeId, arc: usize) -> ArcRef<F> {
        ArcRef {
            id: ArcId::new(arc as u32),
            input_index: self.csr.input_indices.map_or(arc as u32, |all| all[arc]),
            tail,
            head: NodeId::new(self.csr.heads[arc]),
            capacity: self.csr.capacities[arc],
            factor: self.csr.factors[arc],
        }
    }
}

impl<'g, F: Real> From<&GraphView<'g, F>> for GraphView<'g, F> {
    fn from(view: &GraphView<'g, F>) -> Self {
        *view
    }
}

/// The arcs that leave one node, as slices of equal length.
#[derive(Clone, Copy, Debug)]
pub struct Row<'g, F = f64> {
    first_arc: u32,
    heads: &'g [u32],
    capacities: &'g [F],
    factors: &'g [F],
}

impl<'g, F> Row<'g, F> {
    /// The number of arcs.
    #[inline]
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// Whether no arc leaves the node.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.heads.is_empty()
    }

    /// The id of the arc at `position` in the slices.
    #[inline]
    pub fn arc_id(&self, position: usize) -> ArcId {
        ArcId::new(self.first_arc.wrapping_add(position as u32))
    }

    /// The arcs' heads.
    #[inline]
    pub fn heads(&self) -> &'g [u32] {
        self.heads
    }

    /// The arcs' capacities.
    #[inline]
    pub fn capacities(&self) -> &'g [F] {
        self.capacities
    }

    /// The arcs' factors.
    #[inline]
    pub fn factors(&self) -> &'g [F] {
        self.factors
    }
}
