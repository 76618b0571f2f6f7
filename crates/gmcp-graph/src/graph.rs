use alloc::vec::Vec;

use crate::csr::largest;
use crate::memory::{copied, reserved};
use crate::{ArcId, ArcRef, Csr, Gains, GraphError, GraphView, NodeId, Real};

/// An immutable, valid graph that owns its arrays. [`view`](Self::view) gives full access to them.
///
/// It takes 4 bytes per node and, in `f64`, 24 per arc: 20 if the input was ordered by tail.
#[derive(Clone, Debug)]
pub struct Graph<F = f64> {
    pub(crate) csr: Csr<Vec<u32>, Vec<F>>,
    pub(crate) max_factor: F,
}

impl<F: Real> Graph<F> {
    /// Checks the arrays in O(n + m) and keeps them.
    pub fn from_csr(csr: Csr<Vec<u32>, Vec<F>>) -> Result<Self, GraphError> {
        let max_factor = borrow(&csr).validate()?;
        Ok(Self { csr, max_factor })
    }

    /// `clone`, but running out of memory is an error.
    #[doc(hidden)]
    pub fn try_clone(&self) -> Result<Self, GraphError> {
        let csr = Csr {
            offsets: copied(&self.csr.offsets)?,
            heads: copied(&self.csr.heads)?,
            capacities: copied(&self.csr.capacities)?,
            factors: copied(&self.csr.factors)?,
            input_indices: self.csr.input_indices.as_deref().map(copied).transpose()?,
            gains: self.csr.gains,
        };
        Ok(Self { csr, ..*self })
    }

    /// The graph, borrowed.
    #[inline]
    pub fn view(&self) -> GraphView<'_, F> {
        GraphView {
            csr: borrow(&self.csr),
            max_factor: self.max_factor,
        }
    }

    /// The number of nodes, n.
    pub fn node_count(&self) -> usize {
        self.view().node_count()
    }

    /// The number of arcs, m.
    pub fn arc_count(&self) -> usize {
        self.view().arc_count()
    }

    /// Whether any factor exceeds 1.
    pub fn has_gains(&self) -> bool {
        self.view().has_gains()
    }

    /// Every node, in order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<F> {
        self.view().nodes()
    }

    /// The arcs at this 0-based place in the input: one, or two for an undirected edge. O(m).
    pub fn arcs_at_input(&self, index: usize) -> impl Iterator<Item = ArcRef<F>> {
        self.view().arcs_at_input(index)
    }

    /// Every arc, in order of id.
    pub fn arcs(&self) -> impl Iterator<Item = ArcRef<F>> + Clone {
        self.view().arcs()
    }

    /// The arc with this id. Finding its tail takes O(log n).
    pub fn arc(&self, arc: ArcId) -> Result<ArcRef<F>, GraphError> {
        self.view().arc(arc)
    }

    /// The graph with every factor but 0 set to 1. Its best route is the widest path.
    #[must_use]
    pub fn without_losses(mut self) -> Self {
        replace_positive(&mut self.csr.factors, F::one());
        self.max_factor = largest(&self.csr.factors);
        self
    }

    /// The graph with every capacity but 0 unlimited. For a finite supply, its best route is the
    /// most reliable path.
    #[must_use]
    pub fn without_capacities(mut self) -> Self {
        replace_positive(&mut self.csr.capacities, F::infinity());
        self
    }

    /// The graph with capacity 0 on the arcs that `is_closed` picks. Ids stay as they are.
    #[must_use]
    pub fn with_closed_arcs(mut self, mut is_closed: impl FnMut(ArcRef<F>) -> bool) -> Self {
        for tail in self.nodes() {
            for arc in self.csr.offsets[tail.index()]..self.csr.offsets[tail.index() + 1] {
                let found = self.view().arc_from(tail, ArcId::new(arc));
                if found.is_some_and(&mut is_closed) {
                    self.csr.capacities[arc as usize] = F::zero();
                }
            }
        }
        self
    }

    /// The graph with the capacity and the factor that `values` gives each arc. Ids stay as they
    /// are. It fails if a value is invalid; a factor may exceed 1 only if `gains` allows it.
    pub fn with_values(
        mut self,
        gains: Gains,
        mut values: impl FnMut(ArcRef<F>) -> (F, F),
    ) -> Result<Self, GraphError> {
        for tail in self.nodes() {
            for id in self.csr.offsets[tail.index()]..self.csr.offsets[tail.index() + 1] {
                if let Some(arc) = self.view().arc_from(tail, ArcId::new(id)) {
                    (
                        self.csr.capacities[id as usize],
                        self.csr.factors[id as usize],
                    ) = values(arc);
                }
            }
        }
        Self::from_csr(self.csr.with_gains(gains))
    }
}

fn replace_positive<F: Real>(values: &mut [F], replacement: F) {
    for value in values.iter_mut().filter(|value| **value > F::zero()) {
        *value = replacement;
    }
}

#[inline]
fn borrow<F>(csr: &Csr<Vec<u32>, Vec<F>>) -> Csr<&[u32], &[F]> {
    Csr {
        offsets: &csr.offsets,
        heads: &csr.heads,
        capacities: &csr.capacities,
        factors: &csr.factors,
        input_indices: csr.input_indices.as_deref(),
        gains: csr.gains,
    }
}

/// The graph with no nodes.
impl<F: Real> Default for Graph<F> {
    fn default() -> Self {
        let csr = Csr::new(alloc::vec![0], Vec::new(), Vec::new(), Vec::new());
        Self {
            csr,
            max_factor: F::zero(),
        }
    }
}

impl<'g, F: Real> From<&'g Graph<F>> for GraphView<'g, F> {
    fn from(graph: &'g Graph<F>) -> Self {
        graph.view()
    }
}

impl<F: Real> GraphView<'_, F> {
    /// An owned copy in `f32` or `f64`, with the same ids.
    ///
    /// Values round to the nearest. It fails rather than turn a positive value into 0 or a finite
    /// one into infinity.
    pub fn to_graph<T: Real>(&self) -> Result<Graph<T>, GraphError> {
        let csr = &self.csr;
        let index = |arc: usize| csr.input_indices.map_or(arc, |all| all[arc] as usize);
        let convert = |values: &[F]| {
            let mut converted = reserved(values.len())?;
            for (arc, value) in values.iter().map(|value| value.widen()).enumerate() {
                let nearest = T::nearest(value);
                if (nearest.is_zero() || nearest.is_infinite()) && nearest.widen() != value {
                    let index = index(arc);
                    return Err(GraphError::OutOfRange { index, value });
                }
                converted.push(nearest);
            }
            Ok(converted)
        };
        Ok(Graph {
            csr: Csr {
                offsets: copied(csr.offsets)?,
                heads: copied(csr.heads)?,
                capacities: convert(csr.capacities)?,
                factors: convert(csr.factors)?,
                input_indices: csr.input_indices.map(copied).transpose()?,
                gains: csr.gains,
            },
            max_factor: T::nearest(self.max_factor.widen()),
        })
    }
}
