//! Finds the paths that no route needs, from the highest node down.
//!
//! Any walk from a node to an ancestor first climbs a join, and the best walks between ancestors
//! are already known. These *witnesses* rule out a path if one is as wide and strictly better in
//! rank. Putting it in that path's place improves a route, so the best routes lose nothing.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::customise::{Path, Sets};
use super::pareto::{Effect, Member, insert_composed};
use super::shape::Shape;
use super::{DOWN, UP};
use crate::cores;
use crate::rows::Rows;

/// Fewer witnesses only prune less, so a set of them is cut to this length.
const MOST_WITNESSES: usize = 32;

/// For each path that is needed, the most that a better one delivers, rounded down.
pub(super) type Verdicts = [Vec<Option<f32>>; 2];

pub(super) fn survivors(shape: &Shape, sets: &Sets) -> Option<Verdicts> {
    let join_count = shape.above.entries.len();
    // Both are made in the order of falling joins.
    let mut witnesses = [UP, DOWN].map(|_| Rows::with_capacity(join_count, join_count * 5 / 4));
    let mut kept = [Vec::new(), Vec::new()];
    for runs in shape.stages.iter().rev() {
        let runs = runs.iter().rev().cloned().collect();
        for (found, verdicts) in cores::map(join_count, runs, |nodes| {
            examine(shape, sets, &witnesses, nodes)
        }) {
            for way in [UP, DOWN] {
                witnesses[way]
                    .entries
                    .try_reserve(found[way].entries.len())
                    .ok()?;
                witnesses[way].append(&found[way]);
                kept[way].extend(&verdicts[way]);
            }
        }
    }
    kept.iter_mut().for_each(|verdicts| verdicts.reverse());
    Some(kept)
}

type Witnesses = [Rows<Effect>; 2];

/// The witnesses of the joins of a run of `nodes`, given those of the higher stages, and the
/// verdicts on their paths.
fn examine(
    shape: &Shape,
    sets: &Sets,
    higher: &Witnesses,
    nodes: Range<u32>,
) -> (Witnesses, Verdicts) {
    let (all_end, own_end) = (
        shape.above.entries.len() as u32,
        shape.joins(nodes.end - 1).end,
    );
    let mut found: Witnesses = [UP, DOWN].map(|_| Rows::with_capacity(0, 0));
    let mut verdicts = Verdicts::default();
    let (mut growing, mut by_rank, mut between) =
        (Vec::<Vec<Effect>>::new(), Vec::new(), Vec::new());
    for (node, way) in nodes.rev().flat_map(|node| [(node, UP), (node, DOWN)]) {
        let joins = shape.joins(node);
        let (count, own) = (joins.len(), |slot: usize| {
            sets[way].row(joins.start + slot as u32)
        });
        if way == UP {
            growing.resize_with(growing.len().max(count), Vec::new);
            joins_between(shape, node, &mut between);
        }
        by_rank.clear();
        for (slot, set) in growing[..count].iter_mut().enumerate() {
            set.extend(own(slot).iter().map(Path::effect));
            by_rank.extend(set.first().map(|best| (Reverse(best.rank.to_bits()), slot)));
        }
        // The best first: they rule out most of the others, which then need not be followed.
        by_rank.sort_unstable();
        for &(_, via) in &by_rank {
            if !own(via)
                .iter()
                .any(|path| rival(path, &growing[via]) < path.effect.most)
            {
                continue;
            }
            for (to, set) in growing[..count]
                .iter_mut()
                .enumerate()
                .filter(|&(to, _)| to != via)
            {
                let (low, high, onward) = if via < to {
                    (via, to, way)
                } else {
                    (to, via, 1 - way)
                };
                let join = between[low * count + high];
                let (walks, end) = if join < own_end {
                    (&found, own_end)
                } else {
                    (higher, all_end)
                };
                let onward = walks[onward].row(end - 1 - join);
                match way {
                    UP => insert_composed(set, own(via), onward, |effect, _| effect),
                    _ => insert_composed(set, onward, own(via), |effect, _| effect),
                }
            }
        }
        for (slot, set) in growing[..count].iter_mut().enumerate().rev() {
            verdicts[way].extend(own(slot).iter().rev().map(|path| {
                let rival = rival(path, set);
                (rival < path.effect.most).then(|| (rival as f32).next_down().max(0.0))
            }));
            found[way].push_row(set.drain(..).take(MOST_WITNESSES));
        }
    }
    (found, verdicts)
}

/// Fills the upper half of a square table with the joins among the nodes above `node`.
fn joins_between(shape: &Shape, node: u32, between: &mut Vec<u32>) {
    let above = shape.above.row(node);
    between.resize(between.len().max(above.len().pow(2)), 0);
    for (low, &lower) in above.iter().enumerate() {
        let (mut join, mut high) = (shape.joins(lower).start, low + 1);
        while let Some(&higher) = above.get(high) {
            between[low * above.len() + high] = join;
            high += usize::from(shape.above.entries[join as usize] == higher);
            join += 1;
        }
    }
}

/// The most that a witness of better rank delivers.
fn rival(path: &Path, witnesses: &[Effect]) -> f64 {
    // By more than rounding, or two paths that tie could rule each other out.
    let to_beat = path.effect.rank * (1.0 + 8.0 * f64::from(path.hops) * f64::EPSILON);
    let better = witnesses
        .iter()
        .take_while(|witness| witness.rank > to_beat);
    better.last().map_or(0.0, |witness| witness.most)
}
