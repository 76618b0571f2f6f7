use alloc::vec::Vec;
use core::borrow::Borrow;

use crate::csr::largest;
use crate::id::MAX_COUNT;
use crate::{Csr, Gains, Graph, GraphError, NodeId, Real};

/// Collects arcs in any order, checks each, and builds a [`Graph`].
///
/// Parallel arcs and self-loops are kept, and every arc remembers its place in the input.
///
/// ```
/// use gmcp_graph::GraphBuilder;
///
/// let mut builder = GraphBuilder::new();
/// builder.add_arc(2, 0, 5.0, 0.9)?;
/// builder.add_edge(0, 1, f64::INFINITY, 0.5)?;
/// assert_eq!(builder.build()?.arc_count(), 3);
/// # Ok::<(), gmcp_graph::GraphError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GraphBuilder<F = f64> {
    node_count: usize,
    tails: Vec<u32>,
    heads: Vec<u32>,
    capacities: Vec<F>,
    factors: Vec<F>,
    /// The input indices of the edges, whose reverse arcs `build` adds.
    two_way: Vec<u32>,
    gains: Gains,
}

impl<F: Real> GraphBuilder<F> {
    /// A builder with no nodes, which refuses gains.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says whether the arcs added from now on may have factors above 1.
    #[must_use]
    pub fn with_gains(mut self, gains: Gains) -> Self {
        self.gains = gains;
        self
    }

    /// Makes nodes `0..count` exist, whether or not an arc names them.
    pub fn ensure_nodes(&mut self, count: usize) {
        self.node_count = self.node_count.max(count);
    }

    /// Makes room for `additional` more arcs.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), GraphError> {
        self.tails.try_reserve(additional)?;
        self.heads.try_reserve(additional)?;
        self.capacities.try_reserve(additional)?;
        Ok(self.factors.try_reserve(additional)?)
    }

    /// Adds an arc and returns its input index. After an error the builder is unchanged.
    #[inline(always)]
    pub fn add_arc(
        &mut self,
        from: impl Into<NodeId>,
        to: impl Into<NodeId>,
        capacity: F,
        factor: F,
    ) -> Result<usize, GraphError> {
        let (from, to) = (from.into(), to.into());
        let index = self.tails.len();
        self.gains.check(index, capacity, factor)?;
        let last_node = from.max(to).index();
        if last_node >= MAX_COUNT || index >= MAX_COUNT {
            return Err(GraphError::TooLarge);
        }
        self.reserve(1)?;
        self.ensure_nodes(last_node + 1);
        self.tails.push(from.get());
        self.heads.push(to.get());
        self.capacities.push(capacity);
        self.factors.push(factor);
        Ok(index)
    }

    /// Adds an undirected edge: an arc each way, which share the input index that is returned.
    pub fn add_edge(
        &mut self,
        one: impl Into<NodeId>,
        other: impl Into<NodeId>,
        capacity: F,
        factor: F,
    ) -> Result<usize, GraphError> {
        let (one, other) = (one.into(), other.into());
        self.two_way.try_reserve(1)?;
        let index = self.add_arc(one, other, capacity, factor)?;
        if one != other {
            self.two_way.push(index as u32);
        }
        Ok(index)
    }

    /// Groups the arcs by tail in O(n + m). It needs one spare column of memory, not a second graph.
    pub fn build(mut self) -> Result<Graph<F>, GraphError> {
        let given = self.tails.len() as u32;
        if self.node_count > MAX_COUNT || self.two_way.len() > MAX_COUNT - self.tails.len() {
            return Err(GraphError::TooLarge);
        }
        self.add_reverse_arcs()?;
        let in_input_order = self.two_way.is_empty() && self.tails.is_sorted();
        let (offsets, slots) = assign_slots(self.tails, self.node_count)?;
        let mut csr = Csr::new(offsets, self.heads, self.capacities, self.factors);
        if in_input_order {
            csr.heads.shrink_to_fit();
            csr.capacities.shrink_to_fit();
            csr.factors.shrink_to_fit();
        } else {
            // A column that has been moved receives the next one, which spares fresh pages.
            let capacities = scatter(&csr.capacities, &slots, zeros(slots.len())?);
            csr.factors = scatter(&csr.factors, &slots, csr.capacities);
            csr.capacities = capacities;
            let heads = scatter(&csr.heads, &slots, zeros(slots.len())?);
            let input_indices = (0..given).chain(self.two_way);
            csr.input_indices = Some(scatter(input_indices, &slots, csr.heads));
            csr.heads = heads;
        }
        let max_factor = largest(&csr.factors);
        Ok(Graph { csr, max_factor })
    }

    fn add_reverse_arcs(&mut self) -> Result<(), GraphError> {
        self.reserve(self.two_way.len())?;
        for edge in self.two_way.iter().map(|&index| index as usize) {
            self.tails.push(self.heads[edge]);
            self.heads.push(self.tails[edge]);
            self.capacities.push(self.capacities[edge]);
            self.factors.push(self.factors[edge]);
        }
        Ok(())
    }
}

/// A stable counting sort: returns the row offsets, and each tail replaced by its arc's id.
fn assign_slots(
    mut tails: Vec<u32>,
    node_count: usize,
) -> Result<(Vec<u32>, Vec<u32>), GraphError> {
    let mut offsets: Vec<u32> = zeros(node_count + 1)?;
    for &tail in &tails {
        offsets[tail as usize + 1] += 1;
    }
    // Each entry starts at its row's beginning and is counted up to the row's end.
    let mut total = 0;
    for offset in &mut offsets[1..] {
        total += core::mem::replace(offset, total);
    }
    for tail in &mut tails {
        let next_slot = &mut offsets[*tail as usize + 1];
        *tail = *next_slot;
        *next_slot += 1;
    }
    Ok((offsets, tails))
}

fn scatter<T: Copy>(
    values: impl IntoIterator<Item: Borrow<T>>,
    slots: &[u32],
    mut column: Vec<T>,
) -> Vec<T> {
    for (value, &slot) in values.into_iter().zip(slots) {
        column[slot as usize] = *value.borrow();
    }
    column.shrink_to_fit();
    column
}

fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>, GraphError> {
    let mut values = Vec::new();
    values.try_reserve_exact(len)?;
    values.resize(len, T::default());
    Ok(values)
}

impl<F: Real> Graph<F> {
    /// A graph of `(from, to, capacity, factor)` arcs, whose last node is the highest one named.
    /// [`GraphBuilder`] offers more.
    pub fn from_arcs(arcs: impl IntoIterator<Item = (u32, u32, F, F)>) -> Result<Self, GraphError> {
        let mut builder = GraphBuilder::new();
        for (from, to, capacity, factor) in arcs {
            builder.add_arc(from, to, capacity, factor)?;
        }
        builder.build()
    }

    /// A lossless graph of `(from, to, capacity)` arcs.
    pub fn from_capacities(
        arcs: impl IntoIterator<Item = (u32, u32, F)>,
    ) -> Result<Self, GraphError> {
        let arcs = arcs.into_iter();
        Self::from_arcs(arcs.map(|(from, to, capacity)| (from, to, capacity, F::one())))
    }

    /// A graph of `(from, to, factor)` arcs with unlimited capacities. Give its queries a supply,
    /// such as 1, or every route delivers infinity.
    pub fn from_factors(arcs: impl IntoIterator<Item = (u32, u32, F)>) -> Result<Self, GraphError> {
        let arcs = arcs.into_iter();
        Self::from_arcs(arcs.map(|(from, to, factor)| (from, to, F::infinity(), factor)))
    }
}
