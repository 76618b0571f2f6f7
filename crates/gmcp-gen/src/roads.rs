use gmcp_graph::{Csr, Graph, Real};

use crate::limits::{check_count, check_memory, graph_bytes, reserved};
use crate::progress::Progress;
use crate::random::{Random, Stream};
use crate::topology::Topology;
use crate::{Distribution, GenerateError};

/// The lengths of roads, in km, and the distance over which a flow falls to 1/e of itself.
const LENGTHS: Distribution = Distribution::Uniform(0.05, 0.25);
const RANGE: f64 = 31.0;

/// What one lane of the smallest road carries, and the most lanes that a road has.
const LANE: f64 = 200.0;
const LANES: Distribution = Distribution::Whole(1, 2);

/// Fewer than this many arcs leave a junction on average.
const DEGREE: f64 = 3.0;

/// The parameters of a network like a road map: sparse and deep, but unlike a
/// [`Grid`](crate::Grid) easy to cut apart.
///
/// Junctions lie on a square lattice, numbered row by row, in blocks that nest by powers of two.
/// The larger two neighbouring blocks are, the further apart are the roads between them, and those
/// roads are wider. Every road is two-way, and every junction can reach every other. A factor is
/// `exp(−length / 31 km)`, for a length of 50 to 250 m.
///
/// ```
/// let graph = gmcp_gen::Roads::new(40).generate::<f64>(1)?;
/// assert_eq!(graph.node_count(), 1600);
/// # Ok::<(), gmcp_gen::GenerateError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Roads {
    side: usize,
}

impl Roads {
    /// A map of `side` by `side` junctions.
    pub fn new(side: usize) -> Self {
        Self { side }
    }

    /// The network for `seed`, in O(n).
    pub fn generate<F: Real>(&self, seed: u64) -> Result<Graph<F>, GenerateError> {
        if let nodes @ ..2 = self.side.saturating_mul(self.side) {
            return Err(GenerateError::TooFewNodes { nodes });
        }
        let nodes = self.side as f64 * self.side as f64;
        check_count("arcs", DEGREE * nodes)?;
        check_memory(graph_bytes::<F>(nodes, DEGREE * nodes) as u64, None)?;

        let rows = (0..nodes as u32).map(|node| self.roads(node).map(|(neighbour, _)| neighbour));
        let mut silence = |_| {};
        let mut progress = Progress::new(DEGREE * nodes, &mut silence);
        let Topology { offsets, heads } =
            Topology::from_rows((DEGREE * nodes) as usize, rows, &mut progress)?;
        let (mut capacities, mut factors) = (reserved(heads.len())?, reserved(heads.len())?);
        let (mut lanes, mut lengths) = (
            Random::new(seed, Stream::Capacities),
            Random::new(seed, Stream::Factors),
        );
        for (_, class) in (0..nodes as u32).flat_map(|node| self.roads(node)) {
            capacities.push(F::nearest(
                LANE * f64::from(1 + class) * LANES.sample(&mut lanes),
            ));
            factors.push(F::nearest(decay(LENGTHS.sample(&mut lengths) / RANGE)));
        }
        Ok(Graph::from_csr(Csr::new(
            offsets, heads, capacities, factors,
        ))?)
    }

    /// The neighbours of `node`, each with the class of the road there, from 0 to 4.
    fn roads(&self, node: u32) -> impl Iterator<Item = (u32, u32)> {
        let side = self.side as u32;
        let (x, y) = (node % side, node / side);
        // A road along `line` crosses the border before `place` if it is important enough.
        let road = |line: u32, place: u32| {
            let is_built = 0 < place
                && place < side
                && line.trailing_zeros() >= place.trailing_zeros().div_ceil(2);
            is_built.then_some(line.trailing_zeros().min(4))
        };
        let sides = [
            road(x, y).map(|class| (node - side, class)),
            road(y, x).map(|class| (node - 1, class)),
            road(y, x + 1).map(|class| (node + 1, class)),
            road(x, y + 1).map(|class| (node + side, class)),
        ];
        sides.into_iter().flatten()
    }
}

/// `exp(−x)` for a small `x`, by a formula that gives the same bits on every platform.
fn decay(x: f64) -> f64 {
    (2.0 - x) / (2.0 + x)
}
