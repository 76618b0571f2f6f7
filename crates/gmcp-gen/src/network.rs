use gmcp_graph::{Gains, Graph, Real};

use crate::limits::{check_count, check_memory, graph_bytes};
use crate::progress::Progress;
use crate::values::Values;
use crate::walks::Walks;
use crate::{Distribution, GenerateError, topology};

/// The parameters of a random network with source 0 and target n − 1, after Deaconu and Spridon,
/// "Adaptation of Random Binomial Graphs for Testing Network Flow Problems Algorithms" (2021).
///
/// The network is the union of random elementary paths from source to target, random elementary
/// cycles, and every other ordered pair of nodes with a fixed probability. It has no self-loops or
/// parallel arcs.
///
/// ```
/// let network = gmcp_gen::RandomNetwork::new(100).with_paths(3).with_probability(0.5);
/// let graph = network.generate::<f64>(1)?;
/// assert!((graph.arc_count() as f64 / network.expected_arcs() - 1.0).abs() < 0.05);
/// # Ok::<(), gmcp_gen::GenerateError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RandomNetwork {
    walks: Walks,
    probability: f64,
    values: Values,
    memory_limit: Option<u64>,
}

impl RandomNetwork {
    /// A network of `nodes` nodes and, so far, no arcs.
    pub fn new(nodes: usize) -> Self {
        Self {
            walks: Walks {
                nodes,
                paths: 0,
                cycles: 0,
                max_length: usize::MAX,
            },
            probability: 0.0,
            values: Values::DEFAULT,
            memory_limit: None,
        }
    }

    /// Lays this many paths from source to target, with lengths uniform from 1 to n − 1 arcs.
    #[must_use]
    pub fn with_paths(mut self, paths: usize) -> Self {
        self.walks.paths = paths;
        self
    }

    /// Lays this many cycles, with lengths uniform from 2 to n arcs.
    #[must_use]
    pub fn with_cycles(mut self, cycles: usize) -> Self {
        self.walks.cycles = cycles;
        self
    }

    /// Joins each remaining ordered pair of nodes with this Erdős–Rényi probability.
    #[must_use]
    pub fn with_probability(mut self, probability: f64) -> Self {
        self.probability = probability;
        self
    }

    /// Makes the lengths of paths and cycles uniform up to this many arcs at most.
    #[must_use]
    pub fn with_max_length(mut self, arcs: usize) -> Self {
        self.walks.max_length = arcs;
        self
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

    /// The mean number of arcs over all seeds.
    pub fn expected_arcs(&self) -> f64 {
        let laid = self.walks.expected_arcs();
        laid + self.probability * (self.pairs() - laid)
    }

    /// The most bytes that generating in `F` takes at one time, the graph included. It allows for
    /// six standard deviations in the number of arcs.
    pub fn memory_estimate<F: Real>(&self) -> u64 {
        let nodes = self.walks.nodes as f64;
        let arcs = self.most_arcs();
        let collection = if self.is_dense() {
            8.0 * nodes * self.walks.nodes.div_ceil(64) as f64
        } else {
            8.0 * self.most_draws()
        };
        // The collection is freed before the values are drawn.
        let choosing_arcs = collection + 4.0 * (nodes + 1.0 + arcs);
        choosing_arcs.max(graph_bytes::<F>(nodes, arcs)) as u64
    }

    /// Fails if [`generate`](Self::generate) would refuse these parameters.
    pub fn check<F: Real>(&self) -> Result<(), GenerateError> {
        let Walks {
            nodes,
            paths,
            cycles,
            max_length,
        } = self.walks;
        if nodes < 2 {
            return Err(GenerateError::TooFewNodes { nodes });
        }
        if !(0.0..=1.0).contains(&self.probability) {
            let value = self.probability;
            return Err(GenerateError::InvalidProbability { value });
        }
        if (paths > 0 && max_length < 1) || (cycles > 0 && max_length < 2) {
            return Err(GenerateError::MaxLengthTooShort { max_length });
        }
        self.values.check::<F>()?;
        check_count("nodes", nodes as f64)?;
        check_count("arcs", self.expected_arcs())?;
        check_count("path and cycle steps", self.walks.expected_steps())?;
        check_memory(self.memory_estimate::<F>(), self.memory_limit)
    }

    /// The network for `seed`, with arcs ordered by tail, then head. In `f32` it is the `f64`
    /// network, rounded.
    ///
    /// With k arcs drawn, it takes O(n + k) time if the network is dense and O(n + k log k) if not.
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
        let (walks, probability) = (&self.walks, self.probability);
        // After the draws, each arc gets its head, then its values.
        let filling = 2.0 * self.expected_arcs();
        let mut progress;
        let topology = if self.is_dense() {
            progress = Progress::new(walks.expected_steps() + filling, &mut report);
            topology::by_matrix(walks, probability, seed, &mut progress)?
        } else {
            progress = Progress::new(self.expected_draws() + filling, &mut report);
            let draws = self.most_draws() as usize;
            topology::by_list(walks, probability, draws, seed, &mut progress)?
        };
        let graph = self.values.attach(topology, seed, &mut progress)?;
        progress.finish();
        Ok(graph)
    }

    fn pairs(&self) -> f64 {
        let nodes = self.walks.nodes as f64;
        nodes * (nodes - 1.0)
    }

    /// The expected number of arcs, duplicates included.
    fn expected_draws(&self) -> f64 {
        self.walks.expected_steps() + self.probability * self.pairs()
    }

    /// Six standard deviations of the number of draws, and some more for when they are few.
    fn margin(&self) -> f64 {
        let variance = self.walks.step_variance() + self.probability * self.pairs();
        6.0 * libm::sqrt(variance) + 16.0
    }

    fn most_draws(&self) -> f64 {
        self.expected_draws() + self.margin()
    }

    fn most_arcs(&self) -> f64 {
        (self.expected_arcs() + self.margin()).min(self.pairs())
    }

    /// Whether a bit per pair is smaller than a 64-bit entry per draw. The two methods use a seed
    /// differently, so this may depend on nothing but the parameters.
    fn is_dense(&self) -> bool {
        self.pairs() <= 64.0 * self.expected_draws()
    }
}
