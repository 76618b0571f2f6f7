//! Finds the paths that no route needs, from the highest level down.
//!
//! Any walk from a node to an ancestor first climbs a join, and the best walks between ancestors
//! are already known. These *witnesses* rule out a path if one is as wide and strictly better in
//! rank. Putting it in that path's place improves a route, so the best routes lose nothing.

use alloc::vec::Vec;
use core::ops::Range;

use super::customise::{Path, Sets};
use super::pareto::{Effect, Member, compose, insert};
use super::shape::Shape;
use super::{DOWN, UP};
use crate::cores;
use crate::rows::Rows;

/// Fewer witnesses only prune less, so a set of them is cut to this length.
const MOST_WITNESSES: usize = 8;

/// Whether each path of `sets` is needed.
pub(super) fn survivors(shape: &Shape, sets: &Sets) -> Option<[Vec<bool>; 2]> {
    let join_count = shape.above.entries.len();
    // Both are made in the order of falling joins.
    let mut witnesses = [UP, DOWN].map(|_| Rows::with_capacity(join_count, join_count * 5 / 4));
    let mut kept = [Vec::new(), Vec::new()];
    for (work, pieces) in shape.levels().rev() {
        let tasks: Vec<_> = pieces
            .into_iter()
            .rev()
            .flat_map(|nodes| [(UP, nodes.clone()), (DOWN, nodes)])
            .collect();
        let examine = |(way, nodes)| (way, examine(shape, &sets[way], &witnesses, way, nodes));
        for (way, (rows, verdicts)) in cores::map(work, tasks, examine) {
            witnesses[way]
                .entries
                .try_reserve(rows.entries.len())
                .ok()?;
            witnesses[way].append(&rows);
            kept[way].extend(verdicts);
        }
    }
    kept.iter_mut().for_each(|verdicts| verdicts.reverse());
    Some(kept)
}

/// The witnesses of the joins of `nodes`, one way, and the verdicts on their paths.
fn examine(
    shape: &Shape,
    sets: &Rows<Path>,
    witnesses: &[Rows<Effect>; 2],
    way: usize,
    nodes: Range<u32>,
) -> (Rows<Effect>, Vec<bool>) {
    let last_join = (shape.above.entries.len() as u32).saturating_sub(1);
    let (mut found, mut verdicts) = (Rows::with_capacity(0, 0), Vec::new());
    let mut growing: Vec<Vec<Effect>> = Vec::new();
    for node in nodes.rev() {
        let (joins, above) = (shape.joins(node), shape.above.row(node));
        growing.resize_with(growing.len().max(joins.len()), Vec::new);
        for (set, join) in growing.iter_mut().zip(joins.clone()) {
            set.extend(sets.row(join).iter().map(Path::effect));
        }
        for (low, &lower) in above.iter().enumerate() {
            let mut between = shape.joins(lower).start;
            for (high, &higher) in above.iter().enumerate().skip(low + 1) {
                while shape.above.entries[between as usize] != higher {
                    between += 1;
                }
                for (via, to, onward) in [(low, high, way), (high, low, 1 - way)] {
                    let (own, onward) = (
                        sets.row(joins.start + via as u32),
                        witnesses[onward].row(last_join - between),
                    );
                    let add = |effect, _| insert(&mut growing[to], effect, || effect);
                    if way == UP {
                        compose(own, onward, add)
                    } else {
                        compose(onward, own, add)
                    }
                }
            }
        }
        for (set, join) in growing.iter_mut().zip(joins).rev() {
            verdicts.extend(sets.row(join).iter().rev().map(|path| {
                // By more than rounding, or two paths that tie could rule each other out.
                let to_beat = path.effect.rank * (1.0 + 8.0 * f64::from(path.hops) * f64::EPSILON);
                !set.iter()
                    .any(|witness| witness.rank > to_beat && witness.most >= path.effect.most)
            }));
            found.push_row(set.drain(..).take(MOST_WITNESSES));
        }
    }
    (found, verdicts)
}
