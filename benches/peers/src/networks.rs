//! The networks that are timed.

use std::path::Path;

use anyhow::{Result, ensure};
use gmcp::cpu::Gains;
use gmcp::{Graph, Method, Router};
use gmcp_bench::{Cell, Random, time};
use gmcp_gen::{Distribution, Grid, RandomNetwork, Roads, Table1Row};

use crate::options::{Family, Options};

/// A network with its finished index.
pub(crate) struct Network {
    pub(crate) name: String,
    pub(crate) router: Router,
    /// The seconds that the index took on all cores, with the steps that it tried and gave up.
    pub(crate) preparing: f64,
}

impl Network {
    pub(crate) fn new(name: String, graph: Graph, supply: f64) -> Self {
        let router = Router::new(gmcp::Network::numbered(graph)).with_supply(supply);
        let ((), preparing) = time(|| router.prepare());
        Self {
            name,
            router,
            preparing,
        }
    }

    /// `size` is the row of Table 1, or the side of a road-like network.
    pub(crate) fn generate(family: Family, size: usize, options: &Options) -> Result<Self> {
        let Options { factors, seed, .. } = *options;
        let random = |network: RandomNetwork| network.with_factors(factors).generate(seed);
        let table1 = |row| anyhow::Ok(Table1Row::new(row)?.network());
        let (name, graph) = match family {
            Family::Table1 => (format!("row {size}"), random(table1(size)?)?),
            Family::Continuous => {
                let network = table1(size)?.with_capacities(Distribution::Uniform(1.0, 10.0));
                (format!("row {size}, continuous"), random(network)?)
            }
            Family::Sparse => {
                let network = RandomNetwork::new(1_000_000).with_probability(6e-6);
                ("sparse random".into(), random(network)?)
            }
            Family::Grid => {
                let grid = Grid::new(500, 500).with_factors(factors);
                ("grid 500×500".into(), grid.generate(seed)?)
            }
            Family::Roads => {
                let graph = Roads::new(size).generate(seed)?;
                (format!("road-like {size}×{size}"), graph)
            }
            Family::SmallSupply => ("row 9, supply 1".into(), random(table1(9)?)?),
            Family::NodeLimited => {
                let dense = random(RandomNetwork::new(3000).with_probability(2.0 / 3.0))?;
                let graph = limited_by_nodes(dense, seed)?;
                ("dense, limited by nodes".into(), graph)
            }
        };
        let supply = match family {
            Family::SmallSupply => 1.0,
            _ => f64::INFINITY,
        };
        Ok(Self::new(name, graph, options.supply.unwrap_or(supply)))
    }

    pub(crate) fn read(path: &Path, options: &Options) -> Result<Self> {
        let file = gmcp::io::read(path, &gmcp::ReadOptions::new())?;
        let name = path.file_name().unwrap_or_default().display().to_string();
        let has_pairs = file.graph().node_count() > 1;
        ensure!(has_pairs, "{name} has no two nodes to join");
        let supply = options.supply.unwrap_or(file.default_supply());
        Ok(Self::new(name, file.into_graph(), supply))
    }

    /// A router on the same network that never builds an index.
    pub(crate) fn unindexed(&self) -> Result<Router> {
        Ok(self.router.clone().with_method(Method::algorithm_2())?)
    }

    /// The column that says which kind of index the network got.
    pub(crate) fn technique(&self) -> (&'static str, Cell) {
        let technique = self.router.index().technique();
        ("Index", Cell::Text(technique.to_string()))
    }
}

/// Nodes get sizes from a Pareto distribution of shape 1. An arc has from half to all of the
/// smaller of its ends' sizes.
fn limited_by_nodes(graph: Graph, seed: u64) -> Result<Graph> {
    let mut random = Random::new(!seed);
    let sizes: Vec<f64> = graph.nodes().map(|_| 1.0 / random.fraction()).collect();
    Ok(graph.with_values(Gains::Refuse, |arc| {
        let size = sizes[arc.tail().index()].min(sizes[arc.head().index()]);
        (size * (0.5 + 0.5 * random.fraction()), arc.factor())
    })?)
}
