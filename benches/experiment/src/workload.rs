//! The families of networks that make the rows of a table.

use gmcp_gen::{Distribution, GenerateError, Graph, Grid, RandomNetwork, Real, Table1Row};

use crate::options::Options;

/// By default a row gets networks with about this many arcs in all, within the two bounds below and
/// never more than the paper's count.
const ARCS_PER_ROW: f64 = 1e8;
const FEWEST_INSTANCES: usize = 5;
const MOST_INSTANCES: usize = 100;

/// From the paper's heavy losses to almost none, which is where capacities keep mattering.
const GRID_FACTORS: [&str; 3] = ["uniform:0.1..0.99", "uniform:0.9..1", "uniform:0.999..1"];

/// The mean number of arcs that leave a node of a sparse network.
const SPARSE_DEGREE: f64 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Workload {
    Paper(Table1Row),
    Grid { side: usize, factors: Distribution },
    Sparse { nodes: usize },
}

impl Workload {
    pub(crate) fn grids(sides: &[u16]) -> Result<Vec<Self>, GenerateError> {
        let mut grids = Vec::new();
        for factors in GRID_FACTORS {
            let factors = factors.parse()?;
            let sides = sides.iter().map(|&side| side.into());
            grids.extend(sides.map(|side| Self::Grid { side, factors }));
        }
        Ok(grids)
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Paper(row) => row.number().to_string(),
            Self::Grid { side, factors } => format!("{side}×{side}, {factors}"),
            Self::Sparse { nodes } => format!("{nodes} nodes"),
        }
    }

    pub(crate) fn paper_row(&self) -> Option<Table1Row> {
        match *self {
            Self::Paper(row) => Some(row),
            Self::Grid { .. } | Self::Sparse { .. } => None,
        }
    }

    pub(crate) fn nodes(&self) -> usize {
        match self {
            Self::Paper(row) => row.nodes(),
            Self::Grid { side, .. } => side * side,
            Self::Sparse { nodes } => *nodes,
        }
    }

    pub(crate) fn expected_arcs(&self) -> f64 {
        match *self {
            Self::Paper(row) => row.network().expected_arcs(),
            Self::Grid { side, .. } => Grid::new(side, side).expected_arcs(),
            Self::Sparse { nodes } => sparse(nodes).expected_arcs(),
        }
    }

    pub(crate) fn memory_estimate<F: Real>(&self) -> u64 {
        match *self {
            Self::Paper(row) => row.network().memory_estimate::<F>(),
            Self::Grid { side, .. } => Grid::new(side, side).memory_estimate::<F>(),
            Self::Sparse { nodes } => sparse(nodes).memory_estimate::<F>(),
        }
    }

    pub(crate) fn generate<F: Real>(&self, seed: u64) -> Result<Graph<F>, GenerateError> {
        match *self {
            Self::Paper(row) => row.network().generate(seed),
            Self::Grid { side, factors } => {
                Grid::new(side, side).with_factors(factors).generate(seed)
            }
            Self::Sparse { nodes } => sparse(nodes).generate(seed),
        }
    }

    pub(crate) fn instances(&self, options: &Options) -> usize {
        match (options.instances, self) {
            (Some(count), _) => count.get(),
            (None, Self::Grid { .. } | Self::Sparse { .. }) => FEWEST_INSTANCES,
            (None, Self::Paper(row)) if options.full => row.instances(),
            (None, Self::Paper(_)) if !options.times_rows() => 1,
            (None, Self::Paper(row)) => ((ARCS_PER_ROW / self.expected_arcs()) as usize)
                .clamp(FEWEST_INSTANCES, MOST_INSTANCES)
                .min(row.instances()),
        }
    }
}

fn sparse(nodes: usize) -> RandomNetwork {
    RandomNetwork::new(nodes).with_probability((SPARSE_DEGREE / nodes as f64).min(1.0))
}
