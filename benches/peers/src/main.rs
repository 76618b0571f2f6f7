//! Times gmcp against its peers on the same networks and seeded queries, and fails if any answer
//! differs. Run it with `cargo xtask bench`, which builds the C++ driver.

mod against_boost;
mod cliffs;
mod driver;
mod indexed;
mod networks;
mod questions;
mod report;
mod special_cases;
mod timing;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use gmcp_cpu::Simd;
use gmcp_gen::Distribution;

use driver::Driver;
use indexed::Indexed;
use networks::{Family, Network};
use report::Table;

/// Time gmcp against Boost Graph, petgraph and igraph.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// Network files to time, instead of the generated networks
    files: Vec<PathBuf>,
    /// The generated networks to time [default: all, unless files are given]
    #[arg(long, value_delimiter = ',')]
    networks: Vec<Family>,
    /// The rows of Table 1
    #[arg(long, value_delimiter = ',', default_value = "10,11,12,13,14,15")]
    rows: Vec<usize>,
    /// The tables to print [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Comparison>,
    /// The factors of the generated networks
    #[arg(long, default_value_t = Distribution::DEFAULT_FACTORS)]
    factors: Distribution,
    /// Limit the supply of every query
    #[arg(long)]
    supply: Option<f64>,
    /// Queries per network [default: 32 to 2,000, by its size]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    queries: Option<u32>,
    /// The seed of the networks and the queries
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The compiled driver.cpp
    #[arg(long, env = "GMCP_BENCH_DRIVER", hide = true)]
    driver: PathBuf,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Comparison {
    Pair,
    Reach,
    Reliable,
    Widest,
    Batch,
    Questions,
    Preparing,
    Cliffs,
}

impl Comparison {
    fn title(self) -> &'static str {
        match self {
            Self::Pair => "One pair, against Boost Graph",
            Self::Reach => "All targets, against Boost Graph",
            Self::Reliable => "Most reliable path, against petgraph",
            Self::Widest => "Widest path, against igraph",
            Self::Batch => "Batches",
            Self::Questions => "Further questions on the index, in the time of one pair",
            Self::Preparing => "Preparing",
            Self::Cliffs => "Hard inputs",
        }
    }

    /// Beyond this size a comparison would dominate the run.
    fn most_arcs(self) -> usize {
        match self {
            Self::Pair | Self::Reach | Self::Questions => usize::MAX,
            Self::Batch | Self::Preparing => 45_000_000,
            Self::Reliable | Self::Widest => 15_000_000,
            Self::Cliffs => 0,
        }
    }
}

fn main() -> Result<()> {
    let mut args = Args::parse();
    if args.networks.is_empty() && args.files.is_empty() {
        args.networks = Family::value_variants().into();
    }
    if args.only.is_empty() {
        args.only = Comparison::value_variants().into();
    }
    let mut tables: Vec<Table> = args
        .only
        .iter()
        .map(|kind| Table::new(kind.title()))
        .collect();
    if let Some(place) = args
        .only
        .iter()
        .position(|&kind| kind == Comparison::Cliffs)
    {
        cliffs::measure(&mut tables[place])?;
    }
    for &family in &args.networks {
        let rows = match family {
            _ if args.only == [Comparison::Cliffs] => &[][..],
            Family::Table1 | Family::Continuous => &args.rows,
            Family::Roads => &[250, 790],
            _ => &[0],
        };
        for &row in rows {
            measure(
                &Network::generate(family, row, &args)?,
                Some(family).filter(|&family| family != Family::Roads),
                &args,
                &mut tables,
            )?;
        }
    }
    for file in &args.files {
        measure(&Network::read(file, &args)?, None, &args, &mut tables)?;
    }
    println!(
        "Seed {}, {}. A ratio is the peer's mean time over ours.",
        args.seed,
        Simd::default().name()
    );
    tables.iter().for_each(|table| print!("{table}"));
    Ok(())
}

fn measure(
    network: &Network,
    family: Option<Family>,
    args: &Args,
    tables: &mut [Table],
) -> Result<()> {
    let graph = network.graph.view();
    eprintln!(
        "{}: {} nodes, {} arcs",
        network.name,
        graph.node_count(),
        graph.arc_count()
    );
    let count = args
        .queries
        .map_or(network.query_count(), |count| count as usize);
    let pairs = |count| network.pairs(count, args.seed);
    let driver = &mut Driver::start(&args.driver, graph)?;
    let indexed = Indexed::new(graph);
    let name = format!("{} ({})", network.name, indexed.index.technique());
    for (&comparison, table) in args.only.iter().zip(tables) {
        if graph.arc_count() > comparison.most_arcs() {
            continue;
        }
        let figures = match comparison {
            Comparison::Pair => against_boost::one_pair(network, &indexed, driver, &pairs(count)),
            Comparison::Reach => {
                against_boost::all_targets(network, &indexed, driver, &pairs(count.div_ceil(8)))
            }
            Comparison::Reliable => {
                special_cases::most_reliable(network, &pairs(count.div_ceil(4)))
            }
            Comparison::Widest => special_cases::widest(network, driver, &pairs(count.div_ceil(4))),
            Comparison::Batch => {
                questions::batch(network, &pairs(questions::batch_size(network, &indexed)?))
            }
            Comparison::Questions => questions::further(network, &indexed, &pairs(count.max(200))),
            Comparison::Preparing => questions::preparing(network, &indexed),
            Comparison::Cliffs => continue,
        };
        let figures =
            figures.with_context(|| format!("{}: {}", network.name, comparison.title()))?;
        // These two prepare a graph of their own.
        let is_own = matches!(comparison, Comparison::Reliable | Comparison::Widest);
        table.add(if is_own { &network.name } else { &name }, family, figures);
    }
    Ok(())
}
