//! The seeded table that is loaded, and the checksum that every reader must reproduce.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;
use gmcp_bench::Random;
use gmcp_io::Network;

const ARCS_PER_NODE: u64 = 10;

/// What the nodes are called.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Names {
    /// Like `1234`.
    Numbers,
    /// Like `bus-1234`.
    Text,
}

/// One row's part of the checksum, from its two nodes, its capacity in hundredths and its factor in
/// millionths. It depends on the row's place too, so the rows may be summed in any order.
fn row_checksum(index: u64, values: [u64; 4]) -> u64 {
    let odd = values.into_iter().map(|value| 2 * value + 1);
    odd.fold(index + 1, u64::wrapping_mul)
}

/// Writes arcs in random order, the slowest for a loader that groups them. Returns the checksum.
pub(crate) fn write(path: &Path, arcs: u64, names: Names) -> Result<u64> {
    let prefix = match names {
        Names::Numbers => "",
        Names::Text => "bus-",
    };
    let nodes = arcs.div_ceil(ARCS_PER_NODE);
    let mut random = Random::new(1);
    let mut file = BufWriter::new(File::create(path)?);
    let mut checksum = 0_u64;
    writeln!(file, "from,to,capacity,factor")?;
    for index in 0..arcs {
        let [from, to, capacity, factor] =
            [nodes, nodes, 100_000, 1_000_000].map(|bound| random.below(bound));
        let (whole, hundredths) = (capacity / 100, capacity % 100);
        writeln!(
            file,
            "{prefix}{from},{prefix}{to},{whole}.{hundredths:02},0.{factor:06}"
        )?;
        checksum = checksum.wrapping_add(row_checksum(index, [from, to, capacity, factor]));
    }
    // Otherwise the first timings would share the machine with the write-back.
    file.into_inner()?.sync_all()?;
    Ok(checksum)
}

pub(crate) fn checksum(network: &Network) -> Result<u64> {
    let names = network.names().iter();
    let numbers = names.map(|name| name.trim_start_matches("bus-").parse());
    let numbers: Vec<u64> = numbers.collect::<Result<_, _>>()?;
    let rows = network.graph().arcs().map(|arc| {
        let [from, to] = [arc.tail(), arc.head()].map(|node| numbers[node.index()]);
        let capacity = (arc.capacity() * 1e2).round() as u64;
        let factor = (arc.factor() * 1e6).round() as u64;
        row_checksum(arc.input_index() as u64, [from, to, capacity, factor])
    });
    Ok(rows.fold(0, u64::wrapping_add))
}
