//! Times `Router` for `compare.py`, which takes turns with it so that both see the same machine.
//!
//! Its arguments are a network and a file of pairs of node ids. For each line `solve N` or
//! `batch N` on standard input it answers the first N pairs, and prints the seconds and the sum of
//! the deliveries.

use std::time::Instant;

use anyhow::{Context, Result, bail};
use gmcp::{NodeId, Router};

fn main() -> Result<()> {
    let [_, network, pairs] = &Vec::from_iter(std::env::args())[..] else {
        bail!("this is run by compare.py");
    };
    let router = Router::open(network)?;
    router.prepare();
    let bytes = std::fs::read(pairs)?;
    let ids = bytes.as_chunks().0.iter();
    let ids = Vec::from_iter(ids.map(|&id| NodeId::new(u32::from_ne_bytes(id))));
    let pairs = Vec::from_iter(ids.as_chunks().0.iter().map(|&[from, to]| (from, to)));
    for line in std::io::stdin().lines() {
        let line = line?;
        let (call, count) = line.split_once(' ').context("no count")?;
        let pairs = pairs.get(..count.parse()?).context("too few pairs")?;
        let start = Instant::now();
        let sum: f64 = match call {
            "batch" => router.batch(pairs)?.iter().sum(),
            _ => (pairs.iter())
                .map(|(from, to)| Ok(router.solve(from, to)?.delivered()))
                .sum::<Result<_>>()?,
        };
        println!("{} {sum}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
