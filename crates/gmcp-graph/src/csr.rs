use crate::id::MAX_COUNT;
use crate::{Gains, GraphError, NodeId, Real};

/// The unchecked arrays of a graph in compressed sparse row form, as slices or vectors.
///
/// The arcs that leave node `i` are `offsets[i]..offsets[i + 1]` in the other arrays.
/// [`GraphView::from_csr`](crate::GraphView::from_csr) checks and borrows slices;
/// `Graph::from_csr` checks and keeps vectors. Neither copies.
#[derive(Clone, Copy, Debug)]
pub struct Csr<Ids, Values> {
    pub(crate) offsets: Ids,
    pub(crate) heads: Ids,
    pub(crate) capacities: Values,
    pub(crate) factors: Values,
    pub(crate) input_indices: Option<Ids>,
    pub(crate) gains: Gains,
}

impl<Ids, Values> Csr<Ids, Values> {
    /// Arrays with one offset more than there are nodes, and one of everything else per arc.
    pub const fn new(offsets: Ids, heads: Ids, capacities: Values, factors: Values) -> Self {
        Self {
            offsets,
            heads,
            capacities,
            factors,
            input_indices: None,
            gains: Gains::Refuse,
        }
    }

    /// Gives each arc's place in the input. By default that is its place in these arrays.
    #[must_use]
    pub fn with_input_indices(mut self, input_indices: Ids) -> Self {
        self.input_indices = Some(input_indices);
        self
    }

    /// Says whether factors above 1 are valid.
    #[must_use]
    pub fn with_gains(mut self, gains: Gains) -> Self {
        self.gains = gains;
        self
    }
}

impl<F: Real> Csr<&[u32], &[F]> {
    /// Checks every invariant of a graph, and returns its largest factor.
    pub(crate) fn validate(&self) -> Result<F, GraphError> {
        self.validate_shape()?;
        let node_count = self.offsets.len() - 1;
        if let Some(last) = self.heads.iter().copied().max()
            && last as usize >= node_count
        {
            let node = NodeId::new(last);
            return Err(GraphError::UnknownNode { node, node_count });
        }
        self.validate_values()?;
        Ok(largest(self.factors))
    }

    fn validate_shape(&self) -> Result<(), GraphError> {
        let expected = self.heads.len();
        if expected > MAX_COUNT || self.offsets.len() > MAX_COUNT + 1 {
            return Err(GraphError::TooLarge);
        }
        let input_indices = self.input_indices.map_or(expected, <[u32]>::len);
        for (array, found) in [
            ("capacities", self.capacities.len()),
            ("factors", self.factors.len()),
            ("input indices", input_indices),
        ] {
            if found != expected {
                return Err(GraphError::LengthMismatch {
                    array,
                    expected,
                    found,
                });
            }
        }
        let position = match self.offsets {
            [0, ..] => match self.offsets.windows(2).position(|pair| pair[0] > pair[1]) {
                Some(fall) => fall + 1,
                None if self.offsets.last() == Some(&(expected as u32)) => return Ok(()),
                None => self.offsets.len() - 1,
            },
            _ => 0,
        };
        Err(GraphError::InvalidOffset { position })
    }

    fn validate_values(&self) -> Result<(), GraphError> {
        let values = || self.capacities.iter().zip(self.factors);
        // This pass has no early exit, so that it vectorises; only a bad graph needs the second.
        let limit = self.gains.largest_factor();
        let all_valid = values().fold(true, |valid, (&capacity, &factor)| {
            valid & (capacity >= F::zero()) & (factor >= F::zero()) & (factor <= limit)
        });
        if all_valid {
            return Ok(());
        }
        values().enumerate().try_for_each(|(arc, (&u, &p))| {
            let index = self.input_indices.map_or(arc, |all| all[arc] as usize);
            self.gains.check(index, u, p)
        })
    }
}

/// The largest value, or 0. Independent lanes let the loop vectorise.
pub(crate) fn largest<F: Real>(values: &[F]) -> F {
    let mut lanes = [F::zero(); 8];
    let (blocks, rest) = values.as_chunks::<8>();
    for block in blocks {
        for (lane, value) in lanes.iter_mut().zip(block) {
            *lane = value.greater(*lane);
        }
    }
    let candidates = lanes.iter().chain(rest);
    candidates.fold(F::zero(), |most, value| value.greater(most))
}
