//! The networks and queries that are timed.

use std::path::Path;

use anyhow::{Result, ensure};
use gmcp_cpu::{Gains, Graph};
use gmcp_gen::{Distribution, Grid, RandomNetwork, Roads, Table1Row};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::Args;

/// The networks whose figures are averaged together.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Family {
    /// Table 1 with whole capacities from 1 to 10
    Table1,
    /// Table 1 with capacities uniform from 1 to 10
    Continuous,
    /// A million nodes of mean degree 6
    Sparse,
    /// A 500×500 grid
    Grid,
    /// Road-like networks of 62,500 and 625,000 nodes
    Roads,
    /// Row 9 of Table 1 with a supply of 1, which is below every capacity
    SmallSupply,
    /// 3,000 nodes and 6 million arcs, whose capacities their nodes limit
    NodeLimited,
}

pub(crate) struct Network {
    pub(crate) name: String,
    pub(crate) graph: Graph,
    pub(crate) supply: f64,
}

impl Network {
    /// `row` is that of Table 1, or the side of a road-like network.
    pub(crate) fn generate(family: Family, row: usize, args: &Args) -> Result<Self> {
        let random =
            |network: RandomNetwork| network.with_factors(args.factors).generate(args.seed);
        let table1 = || anyhow::Ok(Table1Row::new(row)?.network());
        let (name, graph) = match family {
            Family::Table1 => (format!("row {row}"), random(table1()?)),
            Family::Continuous => {
                let network = table1()?.with_capacities(Distribution::Uniform(1.0, 10.0));
                (format!("row {row}, continuous"), random(network))
            }
            Family::Sparse => {
                let network = RandomNetwork::new(1_000_000).with_probability(6e-6);
                ("sparse random".into(), random(network))
            }
            Family::Grid => {
                let grid = Grid::new(500, 500).with_factors(args.factors);
                ("grid 500×500".into(), grid.generate(args.seed))
            }
            Family::Roads => (
                format!("road-like {row}×{row}"),
                Roads::new(row).generate(args.seed),
            ),
            Family::SmallSupply => (
                "row 9, supply 1".into(),
                random(Table1Row::new(9)?.network()),
            ),
            Family::NodeLimited => {
                let graph = random(RandomNetwork::new(3000).with_probability(2.0 / 3.0))?;
                (
                    "dense, limited by nodes".into(),
                    Ok(limited_by_nodes(graph, args.seed)?),
                )
            }
        };
        Ok(Self {
            name,
            graph: graph?,
            supply: args.supply.unwrap_or(if family == Family::SmallSupply {
                1.0
            } else {
                f64::INFINITY
            }),
        })
    }

    pub(crate) fn read(path: &Path, args: &Args) -> Result<Self> {
        let file = gmcp_io::read(path, &gmcp_io::ReadOptions::new())?;
        ensure!(
            file.graph().node_count() > 1,
            "{} has no two nodes to join",
            path.display()
        );
        Ok(Self {
            name: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            graph: file.graph().clone(),
            supply: args.supply.unwrap_or(file.default_supply()),
        })
    }

    /// As many queries as Boost answers in a second or two.
    pub(crate) fn query_count(&self) -> usize {
        let cost = self.graph.arc_count() + 100 * self.graph.node_count();
        (2_000_000_000 / cost).clamp(32, 2000)
    }

    pub(crate) fn pairs(&self, count: usize, seed: u64) -> Vec<[u32; 2]> {
        pairs(self.graph.node_count(), count, seed)
    }
}

/// Seeded pairs of distinct nodes, each equally likely.
pub(crate) fn pairs(node_count: usize, count: usize, seed: u64) -> Vec<[u32; 2]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut node = || (random.next_u64() % node_count as u64) as u32;
    let pairs = std::iter::repeat_with(|| [node(), node()]);
    pairs
        .filter(|[source, target]| source != target)
        .take(count)
        .collect()
}

/// Seeded numbers above 0 and up to 1.
pub(crate) fn fractions(seed: u64) -> impl FnMut() -> f64 {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(!seed);
    move || ((random.next_u64() >> 11) + 1) as f64 / (1_u64 << 53) as f64
}

/// Nodes get sizes from a Pareto distribution of shape 1. An arc has from half to all of the
/// smaller of its ends'.
fn limited_by_nodes(graph: Graph, seed: u64) -> Result<Graph> {
    let mut random = fractions(seed);
    let sizes: Vec<f64> = graph.nodes().map(|_| 1.0 / random()).collect();
    Ok(graph.with_values(Gains::Refuse, |arc| {
        let size = sizes[arc.tail().index()].min(sizes[arc.head().index()]);
        (size * (0.5 + 0.5 * random()), arc.factor())
    })?)
}
