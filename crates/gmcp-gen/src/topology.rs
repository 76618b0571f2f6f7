//! Chooses a random network's arcs, without duplicates, in CSR order.
//!
//! Drawing every pair independently and adding the walks is the same as adding the walks and
//! drawing the pairs that remain, and needs no look-ups.

use gmcp_graph::GraphError;
use itertools::Itertools;

use crate::GenerateError;
use crate::limits::{check_count, reserved};
use crate::progress::Progress;
use crate::random::{Random, Stream};
use crate::walks::Walks;

/// A graph's arcs, before they have values.
pub(crate) struct Topology {
    pub(crate) offsets: Vec<u32>,
    pub(crate) heads: Vec<u32>,
}

impl Topology {
    /// Joins rows of heads, one per node and `arcs` heads in all.
    pub(crate) fn from_rows(
        arcs: usize,
        rows: impl ExactSizeIterator<Item = impl Iterator<Item = u32>>,
        progress: &mut Progress<'_>,
    ) -> Result<Self, GenerateError> {
        check_count("arcs", arcs as f64)?;
        let (mut offsets, mut heads) = (reserved(rows.len() + 1)?, reserved(arcs)?);
        offsets.push(0);
        for row in rows {
            let start = heads.len();
            row.for_each(|head| heads.push(head));
            offsets.push(heads.len() as u32);
            progress.advance(heads.len() - start);
        }
        Ok(Self { offsets, heads })
    }
}

/// Collects the arcs in a matrix of n² bits: for dense networks.
pub(crate) fn by_matrix(
    walks: &Walks,
    probability: f64,
    seed: u64,
    progress: &mut Progress<'_>,
) -> Result<Topology, GenerateError> {
    let nodes = walks.nodes;
    let width = nodes.div_ceil(64);
    let mut matrix = reserved(nodes.checked_mul(width).ok_or(GraphError::OutOfMemory)?)?;
    let mut random = Random::new(seed, Stream::Pairs);
    for tail in 0..nodes {
        matrix.extend((0..width).map(|_| random.bits(probability)));
        let row = &mut matrix[tail * width..];
        row[tail / 64] &= !(1 << (tail % 64));
        row[width - 1] &= u64::MAX >> (64 * width - nodes);
    }
    walks.for_each(seed, |walk| {
        for &[tail, head] in walk.array_windows() {
            matrix[tail as usize * width + head as usize / 64] |= 1 << (head % 64);
        }
        progress.advance(walk.len() - 1);
        Ok(())
    })?;
    let arcs: u64 = matrix.iter().map(|word| u64::from(word.count_ones())).sum();
    let arcs = usize::try_from(arcs).map_err(|_| GraphError::TooLarge)?;
    Topology::from_rows(arcs, matrix.chunks(width).map(set_bits), progress)
}

fn set_bits(words: &[u64]) -> impl Iterator<Item = u32> {
    words.iter().enumerate().flat_map(|(place, &(mut word))| {
        (0..word.count_ones()).map(move |_| {
            let bit = word.trailing_zeros();
            word &= word - 1;
            64 * place as u32 + bit
        })
    })
}

/// Collects the arcs in a list, with room for `draws` of them at first: for sparse networks.
pub(crate) fn by_list(
    walks: &Walks,
    probability: f64,
    draws: usize,
    seed: u64,
    progress: &mut Progress<'_>,
) -> Result<Topology, GenerateError> {
    let nodes = walks.nodes as u32;
    let mut keys = reserved(draws)?;
    for (tail, head) in random_pairs(nodes, probability, seed) {
        keys.try_reserve(1)?;
        keys.push(key(tail, head));
        progress.advance(1);
    }
    let pair_count = keys.len();
    walks.for_each(seed, |walk| {
        keys.try_reserve(walk.len() - 1)?;
        keys.extend(walk.array_windows().map(|&[tail, head]| key(tail, head)));
        progress.advance(walk.len() - 1);
        Ok(())
    })?;
    // The pairs are drawn in order.
    keys[pair_count..].sort_unstable();
    let (mut pairs, mut steps) = keys.split_at(pair_count);
    let arcs = pairs.iter().merge(steps).dedup().count();
    let rows = (0..nodes).map(|tail| {
        take_row(&mut pairs, tail)
            .merge(take_row(&mut steps, tail))
            .dedup()
    });
    Topology::from_rows(arcs, rows, progress)
}

/// An arc as a number that sorts by tail, then head.
fn key(tail: u32, head: u32) -> u64 {
    u64::from(tail) << 32 | u64::from(head)
}

/// Splits the arcs that leave `tail` off the front of `keys`, and returns their heads.
fn take_row<'k>(keys: &mut &'k [u64], tail: u32) -> impl Iterator<Item = u32> + use<'k> {
    let degree = keys.iter().take_while(|&&arc| arc < key(tail + 1, 0));
    let (row, rest) = keys.split_at(degree.count());
    *keys = rest;
    row.iter().map(|&arc| arc as u32)
}

/// Each ordered pair of distinct nodes with `probability`, jumping over those that are not drawn.
fn random_pairs(nodes: u32, probability: f64, seed: u64) -> impl Iterator<Item = (u32, u32)> {
    let mut random = Random::new(seed, Stream::Pairs);
    let log_failure = libm::log1p(-probability);
    let others = u64::from(nodes) - 1;
    let mut pairs = 0..if probability > 0.0 {
        u64::from(nodes) * others
    } else {
        0
    };
    std::iter::from_fn(move || {
        pairs.start = pairs.start.saturating_add(random.gap(log_failure));
        let pair = pairs.next()?;
        let (tail, other) = ((pair / others) as u32, (pair % others) as u32);
        Some((tail, other + u32::from(other >= tail)))
    })
}
