//! The networks and questions that are timed.

use std::path::Path;

use anyhow::{Result, ensure};
use gmcp_bench::Random;
use gmcp_flow::{Graph, NodeId};
use gmcp_gen::{Distribution, Grid, RandomNetwork, Table1Row};

use crate::families::{Draft, dispatch};
use crate::question::Question;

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
    /// 128 layers of 64 nodes
    Layered,
    /// 512 such layers
    Deep,
    /// The same without losses
    DeepLossless,
    /// 16 lattices of 16×16, joined at random
    Rmf,
    /// 16 lattices of 32×32, without losses
    RmfLossless,
    /// A deep tree with 100,000 customers
    Feeder,
    /// The same, with a supply of 80% of the demands
    ShortFeeder,
    /// A bipartite network of 30,000 nodes a side
    Matching,
    /// The same without losses
    MatchingLossless,
    /// The graph cut of a picture of 128×128 pixels
    Segmentation,
    /// The same without losses
    SegmentationLossless,
    /// 300 sources, each joined to all of 300 targets
    Transport,
}

/// A network, with groups of questions whose times are averaged.
pub(crate) struct Instances {
    pub(crate) graph: Graph,
    pub(crate) groups: Vec<(String, Vec<Question>)>,
}

impl Instances {
    /// One question. `size` scales only the families whose flows need many paths.
    pub(crate) fn generate(kind: Generated, size: f64, seed: u64) -> Result<Self> {
        let first_to_last = |graph: Graph| {
            let last = graph.node_count() as u32 - 1;
            (graph, Question::between(0, last, f64::INFINITY))
        };
        let draft = |most_loss| Draft::new(seed, size, most_loss);
        let (name, (graph, question)) = match kind {
            Generated::Row1 => {
                let network = Table1Row::new(1)?.network();
                ("Table 1, row 1", first_to_last(network.generate(seed)?))
            }
            Generated::Sparse => {
                let network = RandomNetwork::new(100_000).with_probability(6e-5);
                (
                    "100,000 nodes of degree 6",
                    first_to_last(network.generate(seed)?),
                )
            }
            Generated::Grid => {
                let grid = Grid::new(200, 200).with_factors(Distribution::Uniform(0.99, 1.0));
                ("Grid 200×200", first_to_last(grid.generate(seed)?))
            }
            Generated::Layered => ("Layered", draft(1e-3).layered(128)?),
            Generated::Deep => ("Layered, deep", draft(1e-3).layered(512)?),
            Generated::DeepLossless => ("Layered, deep, lossless", draft(0.0).layered(512)?),
            Generated::Rmf => ("RMF", draft(1e-3).rmf(16)?),
            Generated::RmfLossless => ("RMF, lossless", draft(0.0).rmf(32)?),
            Generated::Feeder => ("Feeder", draft(1e-4).feeder(f64::INFINITY)?),
            Generated::ShortFeeder => ("Feeder, short of supply", draft(1e-4).feeder(0.8)?),
            Generated::Matching => ("Matching", draft(1e-3).matching()?),
            Generated::MatchingLossless => ("Matching, lossless", draft(0.0).matching()?),
            Generated::Segmentation => ("Segmentation", draft(1e-3).segmentation()?),
            Generated::SegmentationLossless => {
                ("Segmentation, lossless", draft(0.0).segmentation()?)
            }
            Generated::Transport => ("Transport", draft(0.1).transport()?),
        };
        let groups = vec![(name.into(), vec![question])];
        Ok(Self { graph, groups })
    }

    /// Random pairs; others with half the supply that their maximum takes; pairs of hubs; and a
    /// dispatch from many sources to many targets.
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
            let mut questions = Vec::new();
            for _ in 0..100 * count {
                let [source, target] = [(); 2].map(|()| random.choose(nodes).get());
                let between = |supply| Question::between(source, target, supply);
                // A pair with no flow, or no limit, is no work for either side.
                let sent = between(f64::INFINITY).problem().solve(&graph)?.sent();
                if sent > 0.0 && sent.is_finite() {
                    questions.push(between(sent * share));
                }
                if questions.len() == count {
                    return Ok(questions);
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
            (
                format!("{name}, dispatch"),
                vec![dispatch(&graph, &mut random)],
            ),
        ];
        Ok(Self { graph, groups })
    }
}
