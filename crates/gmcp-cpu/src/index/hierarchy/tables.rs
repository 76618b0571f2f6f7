//! The paths that survive pruning, laid out for queries.

use alloc::vec::Vec;

use gmcp_graph::ArcId;

use super::customise::{Path, Sets};
use super::prune::Verdicts;
use super::shape::Shape;
use super::{DOWN, UP};
use crate::cores;
use crate::rows::Rows;
use crate::search::{NONE, prefetch};

/// Marks a piece that is one arc, not a place in `Tables::halves`.
const ARC: u32 = 1 << 31;

const DEPTH_BITS: u32 = 12;

/// More than any depth.
pub(super) const DEPTHS: usize = 1 << DEPTH_BITS;

/// A path between a node and one of its ancestors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    pub(super) efficiency: f64,
    pub(super) most: f64,
    /// A better path delivers this much, so this one matters only for more.
    pub(super) threshold: f32,
    hops_and_depth: u32,
}

impl Shortcut {
    fn new(path: &Path, threshold: f32, depth: u32) -> Option<Self> {
        let hops = path.hops.checked_mul(DEPTHS as u32)?;
        let (efficiency, most) = (path.effect.efficiency, path.effect.most);
        Some(Self {
            efficiency,
            most,
            threshold,
            hops_and_depth: hops | depth,
        })
    }

    /// The ancestor's depth.
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.hops_and_depth as usize % DEPTHS
    }

    #[inline(always)]
    pub(super) fn hops(&self) -> u32 {
        self.hops_and_depth >> DEPTH_BITS
    }
}

#[derive(Debug)]
pub(super) struct Tables {
    /// By the lower node's place in the [`Tree`](super::shape::Tree), and then by rising threshold.
    /// A shortcut is named by its place among the entries.
    pub(super) shortcuts: [Rows<Shortcut>; 2],
    /// The piece that each shortcut is, and the two that each piece of several arcs is made of.
    pieces: [Vec<u32>; 2],
    halves: Vec<[u32; 2]>,
}

impl Tables {
    pub(super) fn new(shape: &Shape, sets: &Sets, verdicts: &Verdicts) -> Option<Self> {
        let ranks = shape.ranks();
        let lay_out = |way: usize| lay_out(shape, &ranks, sets, verdicts, way);
        let (up, down) = cores::join(shape.above.entries.len(), || lay_out(UP), || lay_out(DOWN));
        let ((up, mut up_pieces), (down, mut down_pieces)) = (up?, down?);
        // Parents come first, so the pieces of a long path lie together.
        let mut halves = Vec::new();
        let mut made = Vec::with_capacity(sets.member_count as usize);
        for run in &sets.runs {
            made.extend(run.sets.entries.iter().map(|path| match path.parts(run) {
                [arc, _] if path.hops == 1 => [arc | ARC, NONE],
                halves => halves,
            }));
        }
        for path in up_pieces.iter_mut().chain(&mut down_pieces) {
            *path = piece(&mut halves, &mut made, *path);
        }
        halves.shrink_to_fit();
        (halves.len() < ARC as usize).then_some(Self {
            shortcuts: [up, down],
            pieces: [up_pieces, down_pieces],
            halves,
        })
    }

    /// The arcs of `shortcuts`, each given with its way, in order.
    pub(super) fn unpack(&self, shortcuts: &[(usize, u32)], stack: &mut Vec<u32>) -> Vec<ArcId> {
        let mut hops = 0;
        for &(way, id) in shortcuts.iter().rev() {
            hops += self.shortcuts[way].entries[id as usize].hops() as usize;
            stack.push(self.pieces[way][id as usize]);
            prefetch(&self.halves, self.pieces[way][id as usize] as usize);
        }
        let mut arcs = Vec::with_capacity(hops);
        while let Some(mut piece) = stack.pop() {
            while piece & ARC == 0 {
                let [first, second] = self.halves[piece as usize];
                prefetch(
                    &self.halves,
                    (second & (second >> 31).wrapping_sub(1)) as usize,
                );
                stack.push(second);
                piece = first;
            }
            arcs.push(ArcId::new(piece & !ARC));
        }
        arcs
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let of_way =
            |way: usize| self.shortcuts[way].memory_bytes() + size_of_val(&self.pieces[way][..]);
        of_way(UP) + of_way(DOWN) + size_of_val(&self.halves[..])
    }
}

/// The shortcuts of one way, and the path that each is.
fn lay_out(
    shape: &Shape,
    ranks: &[u32],
    sets: &Sets,
    verdicts: &Verdicts,
    way: usize,
) -> Option<(Rows<Shortcut>, Vec<u32>)> {
    // Enough for both ways; what is not written takes no memory.
    let count = verdicts.iter().filter(|verdict| !verdict.is_nan()).count();
    let (mut shortcuts, mut paths) = (
        Rows::with_capacity(ranks.len(), count),
        Vec::with_capacity(count),
    );
    let mut row = Vec::new();
    for node in &shape.tree.nodes {
        let rank = ranks[node.id as usize];
        let (joins, above) = (shape.joins(rank), shape.above.row(rank));
        let run = sets.run_of(joins.start);
        for (join, &higher) in joins.zip(above) {
            let (set, first) = run.set(join, way);
            for (name, path) in (run.first_member + first..).zip(set) {
                let threshold = verdicts[name as usize];
                if !threshold.is_nan() {
                    row.push((
                        Shortcut::new(path, threshold, shape.depth(higher) as u32)?,
                        name,
                    ));
                }
            }
        }
        row.sort_unstable_by_key(|(shortcut, place)| (shortcut.threshold.to_bits(), *place));
        paths.extend(row.iter().map(|&(_, place)| place));
        shortcuts.push_row(row.drain(..).map(|(shortcut, _)| shortcut));
    }
    shortcuts.entries.shrink_to_fit();
    paths.shrink_to_fit();
    Some((shortcuts, paths))
}

/// The piece for a path. `made` has each path's parts, or its piece and `NONE` once it has one. The
/// recursion is no deeper than the tree is high.
fn piece(halves: &mut Vec<[u32; 2]>, made: &mut [[u32; 2]], path: u32) -> u32 {
    let [first, second] = made[path as usize];
    if second == NONE {
        return first;
    }
    let own = halves.len() as u32;
    made[path as usize] = [own, NONE];
    halves.push([NONE; 2]);
    halves[own as usize] = [piece(halves, made, first), piece(halves, made, second)];
    own
}
