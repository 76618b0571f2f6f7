use gmcp_graph::{Gains, Graph, Real};

use crate::limits::{check_count, check_memory, graph_bytes};
use crate::progress::Progress;
use crate::topology::Topology;
use crate::values::Values;
use crate::{Distribution, GenerateError};

/// The parameters of a rectangular grid: a sparse network with long routes.
///
/// The node in column x of row y is `y·width + x`, so nodes 0 and n − 1 are opposite corners.
/// Neighbours are joined by an arc each way, and each arc draws its own values.
///
/// ```
/// let graph = gmcp_gen::Grid::new(30, 20).generate::<f64>(1)?;
/// assert_eq!((graph.node_count(), graph.arc_count()), (600, 2300));
/// # Ok::<(), gmcp_gen::GenerateError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    width: usize,
    height: usize,
    values: Values,
    memory_limit: Option<u64>,
}

impl Grid {
    /// A grid of `width` columns and `height` rows.
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            values: Values::DEFAULT,
            memory_limit: None,
        }
    }

    /// Says how capacities are drawn. The default is [`Distribution::DEFAULT_CAPACITIES`].
    #[must_use]
    pub fn with_capacities(mut self, capacities: Distribution) -> Self {
        self.values.capacities = capacities;
        self
    }

    /// Says how factors are drawn. The default is [`Distribution::DEFAULT_FACTORS`].
    #[must_use]
    pub fn with_factors(mut self, factors: Distribution) -> Self {
        self.values.factors = factors;
        self
    }

    /// Says whether factors above 1 are valid. By default they are not.
    #[must_use]
    pub fn with_gains(mut self, gains: Gains) -> Self {
        self.values.gains = gains;
        self
    }

    /// Allows this many bytes, in place of [`available_memory`](crate::available_memory).
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// The number of arcs, which is the same for every seed.
    pub fn expected_arcs(&self) -> f64 {
        (4.0 * self.nodes() - 2.0 * (self.width as f64 + self.height as f64)).max(0.0)
    }

    /// The bytes that generating in `F` takes, which are those of the graph.
    pub fn memory_estimate<F: Real>(&self) -> u64 {
        graph_bytes::<F>(self.nodes(), self.expected_arcs()) as u64
    }

    /// Fails if [`generate`](Self::generate) would refuse these parameters.
    pub fn check<F: Real>(&self) -> Result<(), GenerateError> {
        if let nodes @ ..2 = self.width.saturating_mul(self.height) {
            return Err(GenerateError::TooFewNodes { nodes });
        }
        self.values.check::<F>()?;
        check_count("nodes", self.nodes())?;
        check_count("arcs", self.expected_arcs())?;
        check_memory(self.memory_estimate::<F>(), self.memory_limit)
    }

    /// The grid for `seed`, in O(n), with arcs ordered by tail, then head.
    pub fn generate<F: Real>(&self, seed: u64) -> Result<Graph<F>, GenerateError> {
        self.generate_with_progress(seed, |_| {})
    }

    /// As [`generate`](Self::generate), calling `report` with the share done, which rises to 1.
    pub fn generate_with_progress<F: Real>(
        &self,
        seed: u64,
        mut report: impl FnMut(f64),
    ) -> Result<Graph<F>, GenerateError> {
        self.check::<F>()?;
        let arcs = self.expected_arcs();
        let mut progress = Progress::new(2.0 * arcs, &mut report);
        let rows = (0..self.nodes() as u32).map(|node| self.neighbours(node));
        let topology = Topology::from_rows(arcs as usize, rows, &mut progress)?;
        let graph = self.values.attach(topology, seed, &mut progress)?;
        progress.finish();
        Ok(graph)
    }

    fn nodes(&self) -> f64 {
        self.width as f64 * self.height as f64
    }

    fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> {
        let (width, height) = (self.width as u32, self.height as u32);
        let (x, y) = (node % width, node / width);
        let sides = [
            (y > 0).then(|| node - width),
            (x > 0).then(|| node - 1),
            (x + 1 < width).then(|| node + 1),
            (y + 1 < height).then(|| node + width),
        ];
        sides.into_iter().flatten()
    }
}
