//! Finds the paths that no route needs, from the highest node down.
//!
//! Any walk from a node to an ancestor first climbs a join, and the best walks between ancestors
//! are already known. These *witnesses* rule out a path if one is as wide and strictly better in
//! rank. Putting it in that path's place improves a route, so the best routes lose nothing.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;
use core::ops::Range;

use super::customise::{Path, Sets};
use super::pareto::{Effect, Growing, corner};
use super::shape::Shape;
use super::store::{Run, Store};
use super::{DOWN, UP};
use crate::cores;

/// Fewer witnesses only prune less, so a set of them is cut to this length.
const MOST_WITNESSES: usize = 32;

/// For each path, the most that a better one delivers, rounded down; or NaN if it is not needed.
pub(super) type Verdicts = Vec<f32>;

/// They are found from the last join to the first, and number the joins in that order.
type Witnesses = Store<Effect>;

pub(super) fn survivors(shape: &Shape, sets: &Sets) -> Option<Verdicts> {
    let mut witnesses = Witnesses::EMPTY;
    let mut verdicts = vec![f32::NAN; sets.member_count as usize];
    let (mut unjudged, mut runs) = (&mut verdicts[..], sets.runs.iter().rev());
    for stage in shape.stages.iter().rev() {
        let mut jobs = Vec::new();
        for (nodes, run) in stage.iter().rev().zip(&mut runs) {
            let own;
            (unjudged, own) = unjudged.split_at_mut(run.first_member as usize);
            jobs.push((nodes.clone(), run, own));
        }
        let examine = |(nodes, run, own)| examine(shape, &witnesses, nodes, run, own);
        for found in cores::map(shape.above.entries.len(), jobs, examine) {
            witnesses.push(found?);
        }
    }
    Some(verdicts)
}

/// Judges the `paths` of a run of `nodes`, and returns its witnesses, given those of higher stages.
fn examine(
    shape: &Shape,
    higher: &Witnesses,
    nodes: Range<u32>,
    paths: &Run<Path>,
    verdicts: &mut [f32],
) -> Option<Run<Effect>> {
    let (join_count, all) = (
        shape.above.entries.len() as u32,
        shape.joins_of_all(nodes.clone()),
    );
    let mut found = Run::new(join_count - all.end..join_count - all.start);
    let (mut growing, mut best_first, mut between) = (Vec::new(), Vec::new(), Between::default());
    for node in nodes.rev() {
        let joins = shape.joins(node);
        if growing.len() < joins.len() {
            growing.resize(joins.len(), [Growing::EMPTY; 2]);
        }
        let growing = &mut growing[..joins.len()];
        let run_of = |number| higher.run_or(&found, number);
        between.fill(shape, node, run_of);
        for way in [UP, DOWN] {
            let own = |slot: usize| paths.set(joins.start + slot as u32, way).0;
            for (slot, sets) in growing.iter_mut().enumerate() {
                sets[way].seed(own(slot).iter().map(|path| path.effect));
                let best = own(slot).first();
                best_first.extend(best.map(|best| (Reverse(best.effect.rank.to_bits()), slot)));
            }
            // The best rule out most of the others, which then need not be followed.
            best_first.sort_unstable();
            for (_, via) in best_first.drain(..) {
                let witnesses = growing[via][way].members();
                if own(via)
                    .iter()
                    .any(|path| rival(path, witnesses) < path.effect.most)
                {
                    between.follow(own(via), via, way, growing, run_of);
                }
            }
        }
        for (join, sets) in joins.zip(growing).rev() {
            for (way, set) in sets.iter_mut().enumerate() {
                let ((own, first), witnesses) = (paths.set(join, way), set.members());
                for (path, verdict) in own.iter().zip(&mut verdicts[first as usize..]) {
                    let rival = rival(path, witnesses);
                    if rival < path.effect.most {
                        *verdict = (rival as f32).next_down().max(0.0);
                    }
                }
                found.push(&witnesses[..witnesses.len().min(MOST_WITNESSES)])?;
                set.clear();
            }
        }
    }
    Some(found)
}

/// A square table of the witnesses from each of the nodes above some node to each other.
#[derive(Default)]
struct Between {
    /// Their corner, and the number of their join.
    cells: Vec<(Effect, u32)>,
}

impl Between {
    #[inline(always)]
    fn fill<'a>(&mut self, shape: &Shape, node: u32, run_of: impl Fn(u32) -> &'a Run<Effect>) {
        let (above, last_join) = (shape.above.row(node), shape.above.entries.len() as u32);
        let count = above.len();
        if self.cells.len() < count * count {
            self.cells.resize(count * count, (Effect::NOTHING, 0));
        }
        for (low, &lower) in above.iter().enumerate().take(count.saturating_sub(1)) {
            let (row, first) = (shape.above.row(lower), last_join - shape.joins(lower).end);
            let corners = &run_of(first).corners(first)[..row.len()];
            let mut place = 0;
            for (high, &higher) in above.iter().enumerate().skip(low + 1) {
                while row[place] != higher {
                    place += 1;
                }
                let back = row.len() - 1 - place;
                self.cells[low * count + high] = (corners[back][UP], first + back as u32);
                self.cells[high * count + low] = (corners[back][DOWN], first + back as u32);
                place += 1;
            }
        }
    }

    /// Extends the `paths` between the node and the one at `via` to each of the others.
    #[inline(always)]
    fn follow<'a>(
        &self,
        paths: &[Path],
        via: usize,
        way: usize,
        growing: &mut [[Growing<Effect>; 2]],
        run_of: impl Fn(u32) -> &'a Run<Effect>,
    ) {
        let (near, count) = (corner(paths), growing.len());
        for (slot, sets) in growing.iter_mut().enumerate() {
            let [from, to] = if way == UP { [via, slot] } else { [slot, via] };
            let (far, number) = self.cells[from * count + to];
            let best = if way == UP {
                near.then(far)
            } else {
                far.then(near)
            };
            if !sets[way].plainly_beats(best) & (slot != via) {
                let onward = run_of(number)
                    .set(number, if from < to { UP } else { DOWN })
                    .0;
                match way {
                    UP => sets[way].insert_composed(paths, onward, |effect, _| effect),
                    _ => sets[way].insert_composed(onward, paths, |effect, _| effect),
                }
            }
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
