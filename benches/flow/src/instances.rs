//! The networks and questions that are timed.

use std::path::Path;

use anyhow::{Result, ensure};
use gmcp_bench::Random;
use gmcp_flow::{Graph, NodeId, Problem};
use gmcp_gen::{Distribution, Grid, RandomNetwork, Table1Row};
use gmcp_milp_check::Query;

/// Hub pairs are drawn from this many nodes of the highest degree.
const HUBS: usize = 10;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Generated {
    /// Row 1 of Table 1
    Row1,
    /// 100,000 nodes of mean degree 6
    Sparse,
    /// A 200×200 grid with factors from 0.99 to 1
    Grid,
}

/// A network, with groups of questions whose times are averaged.
pub(crate) struct Instances {
    pub(crate) graph: Graph,
    pub(crate) groups: Vec<(String, Vec<Query>)>,
}

impl Instances {
    /// One question, from the first node to the last.
    pub(crate) fn generate(kind: Generated, seed: u64) -> Result<Self> {
        let (name, graph) = match kind {
            Generated::Row1 => (
                "Table 1, row 1",
                Table1Row::new(1)?.network().generate(seed)?,
            ),
            Generated::Sparse => {
                let network = RandomNetwork::new(100_000).with_probability(6e-5);
                ("100,000 nodes of degree 6", network.generate(seed)?)
            }
            Generated::Grid => {
                let grid = Grid::new(200, 200).with_factors(Distribution::Uniform(0.99, 1.0));
                ("Grid 200×200", grid.generate(seed)?)
            }
        };
        let query = Query::new(0, graph.node_count() as u32 - 1);
        let groups = vec![(name.into(), vec![query])];
        Ok(Self { graph, groups })
    }

    /// Random pairs; others with half the supply that their maximum takes; and pairs of hubs.
    pub(crate) fn read(path: &Path, count: usize, seed: u64) -> Result<Self> {
        let graph = gmcp_io::read(path, &gmcp_io::ReadOptions::new())?.into_graph();
        let mut nodes: Vec<NodeId> = graph.nodes().collect();
        ensure!(
            nodes.len() > 1,
            "{} has no two nodes to join",
            path.display()
        );
        nodes.sort_by_key(|&node| std::cmp::Reverse(graph.view().row(node).len()));

        let mut random = Random::new(seed);
        let mut draw = |nodes: &[NodeId], share: f64| {
            let mut queries = Vec::new();
            for _ in 0..100 * count {
                let query = Query::new(random.choose(nodes), random.choose(nodes));
                // A pair with no flow, or no limit, is no work for either side.
                let sent = Problem::from(query).solve(&graph)?.sent();
                if sent > 0.0 && sent.is_finite() {
                    queries.push(query.with_supply(sent * share));
                }
                if queries.len() == count {
                    return Ok(queries);
                }
            }
            anyhow::bail!("too few pairs of {} have a finite flow", path.display())
        };
        let name = path.file_stem().unwrap_or_default().display();
        let groups = vec![
            (format!("{name}, random"), draw(&nodes, f64::INFINITY)?),
            (format!("{name}, with a supply"), draw(&nodes, 0.5)?),
            (
                format!("{name}, hubs"),
                draw(&nodes[..HUBS.min(nodes.len())], f64::INFINITY)?,
            ),
        ];
        Ok(Self { graph, groups })
    }
}
