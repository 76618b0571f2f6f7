use crate::{ArcId, GraphError, NodeId, Real};

/// What arrives when `offered` meets an arc: `factor · min(capacity, offered)`.
///
/// The result is 0 only if an argument is 0; a smaller product than [`Real::FLOOR`] is held there.
///
/// ```
/// assert_eq!(gmcp_graph::transfer(4.0, 0.5, 10.0), 2.0);
/// ```
#[inline(always)]
pub fn transfer<F: Real>(capacity: F, factor: F, offered: F) -> F {
    let entering = capacity.lesser(offered);
    let arriving = factor * entering;
    if arriving >= F::FLOOR {
        return arriving;
    }
    core::hint::cold_path();
    // Also reached by 0 · ∞, which is NaN.
    if factor > F::zero() && entering > F::zero() {
        F::FLOOR
    } else {
        F::zero()
    }
}

/// Whether factors above 1 are valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gains {
    /// A factor above 1 is an error: it is usually a percentage or the wrong column.
    #[default]
    Refuse,
    /// Factors may exceed 1, as exchange rates and interest do.
    Allow,
}

impl Gains {
    #[inline]
    pub(crate) fn largest_factor<F: Real>(self) -> F {
        match self {
            Self::Refuse => F::one(),
            Self::Allow => F::max_value(),
        }
    }

    /// Checks the values of the arc at `index` in the input.
    #[inline]
    pub(crate) fn check<F: Real>(
        self,
        index: usize,
        capacity: F,
        factor: F,
    ) -> Result<(), GraphError> {
        if capacity.is_nan() || capacity < F::zero() {
            let value = capacity.widen();
            return Err(GraphError::InvalidCapacity { index, value });
        }
        let value = factor.widen();
        if !factor.is_finite() || factor < F::zero() {
            return Err(GraphError::InvalidFactor { index, value });
        }
        if factor > self.largest_factor() {
            return Err(GraphError::UnexpectedGain { index, value });
        }
        Ok(())
    }
}

/// One arc of a graph, with its values as they were given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ArcRef<F = f64> {
    pub(crate) id: ArcId,
    pub(crate) input_index: u32,
    pub(crate) tail: NodeId,
    pub(crate) head: NodeId,
    pub(crate) capacity: F,
    pub(crate) factor: F,
}

impl<F: Real> ArcRef<F> {
    /// The arc's id in its graph.
    pub fn id(&self) -> ArcId {
        self.id
    }

    /// The arc's 0-based place in the input. Both directions of an undirected edge share one.
    pub fn input_index(&self) -> usize {
        self.input_index as usize
    }

    /// The node that the arc leaves.
    pub fn tail(&self) -> NodeId {
        self.tail
    }

    /// The node that the arc enters.
    pub fn head(&self) -> NodeId {
        self.head
    }

    /// The capacity `u`, which may be infinite.
    pub fn capacity(&self) -> F {
        self.capacity
    }

    /// The factor `p`: the share of what enters that arrives.
    pub fn factor(&self) -> F {
        self.factor
    }

    /// The most that may enter: `min(u, u/p)`. With a gain, the capacity limits what arrives.
    #[inline]
    pub fn entry_limit(&self) -> F {
        self.capacity / self.factor.greater(F::one())
    }

    /// What arrives when `offered` is at the tail.
    #[inline]
    pub fn transfer(&self, offered: F) -> F {
        if self.factor > F::one() {
            let unlimited = transfer(F::infinity(), self.factor, offered);
            return transfer(self.capacity, F::one(), unlimited);
        }
        transfer(self.capacity, self.factor, offered)
    }
}
