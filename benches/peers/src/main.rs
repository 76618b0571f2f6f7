//! Times gmcp against its peers on the same networks and seeded queries, and fails if any answer
//! differs. Run it with `cargo xtask bench peers`, which builds the C++ driver.
//!
//! Every time is that of a call on a `Router`, as a user would make it.

mod against_peers;
mod cliffs;
mod driver;
mod networks;
mod options;
mod queries;
mod questions;
mod tables;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use gmcp::cpu::Simd;
use gmcp_bench::Table;

use driver::Driver;
use networks::Network;
use options::{Comparison, Family, Options};

fn main() -> Result<()> {
    let mut options = Options::parse();
    if options.networks.is_empty() && options.files.is_empty() {
        options.networks = Family::value_variants().into();
    }
    if options.only.is_empty() {
        options.only = Comparison::value_variants().into();
    }
    let mut tables = Vec::new();
    for &comparison in &options.only {
        let mut table = Table::new("Network").with_title(comparison.title());
        if comparison == Comparison::Cliffs {
            cliffs::measure(&mut table)?;
        }
        tables.push(table);
    }
    for &family in &options.networks {
        let sizes = match family {
            _ if options.only == [Comparison::Cliffs] => &[][..],
            Family::Table1 | Family::Continuous => &options.rows,
            Family::Roads => &[250, 790],
            _ => &[0],
        };
        let first_rows = Vec::from_iter(tables.iter().map(Table::row_count));
        for &size in sizes {
            let network = Network::generate(family, size, &options)?;
            measure(&network, &options, &mut tables)?;
        }
        // The road-like networks are there to show growth, which a mean would hide.
        if family != Family::Roads {
            for (table, first) in tables.iter_mut().zip(first_rows) {
                table.add_means_from(first);
            }
        }
    }
    for file in &options.files {
        measure(&Network::read(file, &options)?, &options, &mut tables)?;
    }
    let (seed, simd) = (options.seed, Simd::default().name());
    println!("Seed {seed}, {simd}. A ratio is the peer's mean time over ours.");
    tables.iter().for_each(|table| print!("{table}"));
    Ok(())
}

/// Adds the network's row to each table.
fn measure(network: &Network, options: &Options, tables: &mut [Table]) -> Result<()> {
    let (name, graph) = (&network.name, network.router.graph());
    let (nodes, arcs) = (graph.node_count(), graph.arc_count());
    eprintln!("{name}: {nodes} nodes, {arcs} arcs");
    // By default, as many queries as Boost answers in a second or two.
    let default_count = (2_000_000_000 / (arcs + 100 * nodes)).clamp(32, 2000);
    let count = options.queries.map_or(default_count, |it| it as usize);
    let pairs = |count| queries::pairs(nodes, count, options.seed);
    let driver = &mut Driver::start(&options.driver, graph.view())?;
    for (&comparison, table) in options.only.iter().zip(tables) {
        let cells = match comparison {
            _ if arcs > comparison.most_arcs() => continue,
            Comparison::Cliffs => continue,
            Comparison::Pair => against_peers::one_pair(network, driver, &pairs(count)),
            Comparison::Reach => {
                against_peers::all_targets(network, driver, &pairs(count.div_ceil(8)))
            }
            Comparison::Tables => tables::measure(network, driver, &pairs(tables::BATCH), count),
            Comparison::Reliable => {
                against_peers::most_reliable(network, &pairs(count.div_ceil(4)))
            }
            Comparison::Widest => against_peers::widest(network, driver, &pairs(count.div_ceil(4))),
            Comparison::Batch => questions::batch(network, &pairs(questions::batch_size(network)?)),
            Comparison::Questions => questions::further(network, &pairs(count.max(200))),
            Comparison::Detours => questions::detours(network, driver, &pairs(count.min(200))),
            Comparison::Preparing => questions::preparing(network),
        };
        let place = || format!("{name}: {}", comparison.title());
        table.add(name, cells.with_context(place)?);
    }
    Ok(())
}
