use anyhow::Result;
use gmcp_cpu::Gains;
use gmcp_gen::{Distribution, Grid, RandomNetwork, Roads, Table1Row};
use gmcp_io::{Format, Network};

use super::convert::Output;
use crate::note;
use crate::progress::Progress;

const NOT_FOR_ROADS: [&str; 7] = [
    "paths",
    "cycles",
    "probability",
    "degree",
    "max_length",
    "capacities",
    "factors",
];

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("shape").required(true))]
#[command(after_help = "\
The nodes are 0 to n-1; the random paths lead from the first to the last.

Examples:
  gmcp generate --row 1 --seed 7 -o row1.gmcp
  gmcp generate --nodes 1000 --paths 5 --degree 6 --seed 7 -o sparse.csv
  gmcp generate --grid 50x50 --factors uniform:0.9..1 --seed 7 -o grid.csv
  gmcp generate --roads 50 --seed 7 -o roads.csv")]
pub(crate) struct Args {
    /// A row of the paper's Table 1, from 1 to 15
    #[arg(long, group = "shape")]
    row: Option<usize>,
    /// A random network with this many nodes
    #[arg(long, group = "shape")]
    nodes: Option<usize>,
    /// A grid, with an arc each way between neighbours
    #[arg(long, group = "shape", value_name = "WIDTHxHEIGHT", value_parser = size)]
    grid: Option<(usize, usize)>,
    /// A network like a road map, of SIDE by SIDE junctions, with values of its own
    #[arg(long, group = "shape", value_name = "SIDE", conflicts_with_all = NOT_FOR_ROADS)]
    roads: Option<usize>,
    /// The number of random paths from the first node to the last
    #[arg(long, default_value_t = 0, conflicts_with_all = ["row", "grid"])]
    paths: usize,
    /// The number of random cycles
    #[arg(long, default_value_t = 0, conflicts_with_all = ["row", "grid"])]
    cycles: usize,
    /// The chance of an arc between each other ordered pair
    #[arg(long, default_value_t = 0.0, conflicts_with_all = ["row", "grid"])]
    probability: f64,
    /// That chance, given as the mean number of such arcs per node
    #[arg(long, conflicts_with_all = ["row", "grid", "probability"])]
    degree: Option<f64>,
    /// The most arcs in a path or a cycle
    #[arg(long, conflicts_with = "grid")]
    max_length: Option<usize>,
    /// How capacities are drawn: whole:A..B, uniform:A..B or one value
    #[arg(long, value_name = "DISTRIBUTION", default_value_t = Distribution::DEFAULT_CAPACITIES)]
    capacities: Distribution,
    /// How factors are drawn
    #[arg(long, value_name = "DISTRIBUTION", default_value_t = Distribution::DEFAULT_FACTORS)]
    factors: Distribution,
    /// Accept factors above 1
    #[arg(long)]
    allow_gains: bool,
    /// The same seed gives the same network on every platform
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: Output,
}

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    let sides = text.split_once(['x', 'X', '×']);
    let sides = sides.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    sides.ok_or("expected a width and a height, such as 500x500")
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let format = args.output.format()?;
    let mut progress = Progress::new("Generating");
    let report = move |done| progress.share(done);
    let gains = if args.allow_gains {
        Gains::Allow
    } else {
        Gains::Refuse
    };
    let graph = if let Some((width, height)) = args.grid {
        let grid = Grid::new(width, height).with_gains(gains);
        let grid = grid
            .with_capacities(args.capacities)
            .with_factors(args.factors);
        grid.generate_with_progress(args.seed, report)?
    } else if let Some(side) = args.roads {
        Roads::new(side).generate(args.seed)?
    } else {
        let network = args.random_network()?.with_gains(gains);
        let network = network
            .with_capacities(args.capacities)
            .with_factors(args.factors);
        network.generate_with_progress(args.seed, report)?
    };
    let (nodes, arcs) = (graph.node_count(), graph.arc_count());
    let mut network = Network::numbered(graph);
    if format == Format::Dimacs && nodes > 1 {
        network = network.with_default_ends(0.into(), (nodes as u32 - 1).into())?;
    }
    args.output.write(&network)?;
    note(format_args!("{nodes} nodes, {arcs} arcs"));
    Ok(())
}

impl Args {
    fn random_network(&self) -> Result<RandomNetwork> {
        let network = match self.row {
            Some(row) => Table1Row::new(row)?.network(),
            None => {
                let nodes = self.nodes.unwrap_or_default();
                let others = nodes.saturating_sub(1).max(1) as f64;
                let probability = self
                    .degree
                    .map_or(self.probability, |degree| degree / others);
                RandomNetwork::new(nodes)
                    .with_paths(self.paths)
                    .with_cycles(self.cycles)
                    .with_probability(probability)
            }
        };
        Ok(match self.max_length {
            Some(arcs) => network.with_max_length(arcs),
            None => network,
        })
    }
}
