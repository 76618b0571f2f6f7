//! The ranks, the joins and the elimination tree: all that the arcs' values do not affect.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gmcp_graph::GraphView;

use super::order::{Neighbours, order};
use crate::memory::room_for;
use crate::rows::Rows;
use crate::search::NONE;

/// Per arc of the graph, the most joins, and triangles of them, that are worth customising. Roads
/// and power grids have under 30 triangles; a large grid has hundreds.
const JOINS_PER_ARC: usize = 3;
const TRIANGLES_PER_ARC: usize = 50;

/// Ordering takes no more than these bytes per node and arc at once.
const ORDERING_BYTES: usize = 96;

/// Nodes go by rank. A node's *level* is its height in the tree, and ranks rise with levels.
#[derive(Debug)]
pub(in crate::index) struct Shape {
    /// By node id, and back.
    pub(super) ranks: Vec<u32>,
    pub(super) nodes: Vec<u32>,
    /// The higher nodes that each is joined to, rising. They are its ancestors, and the first is
    /// its parent. A join is named by its place among these entries.
    pub(super) above: Rows<u32>,
    pub(super) depths: Vec<u32>,
    /// Where each level begins, then the number of nodes.
    levels: Vec<u32>,
}

impl Shape {
    /// Closed arcs count too, so that they can open again.
    pub(in crate::index) fn of(graph: GraphView<'_>) -> Option<Self> {
        let size = graph.node_count() + graph.arc_count();
        if size >= 1 << 28 {
            return None;
        }
        room_for(size.saturating_mul(ORDERING_BYTES)).ok()?;
        let neighbours = neighbours(graph)?;
        // A cut of c nodes brings about 5c³ triangles with those below it.
        let most_triangles = TRIANGLES_PER_ARC * graph.arc_count();
        let largest_cut = (most_triangles as f64 / 2.5).cbrt() as usize + 1;
        let order = order(&neighbours, largest_cut)?;
        let above = fill(
            &neighbours,
            &order,
            JOINS_PER_ARC * graph.arc_count(),
            most_triangles,
        )?;
        Some(Self::by_levels(&order, &above))
    }

    /// Ranks the nodes again, level by level, which changes no join.
    fn by_levels(order: &[u32], above: &Rows<u32>) -> Self {
        let count = order.len();
        let mut heights = vec![0; count];
        for node in 0..count {
            if let Some(&parent) = above.row(node as u32).first() {
                heights[parent as usize] = (heights[node] + 1).max(heights[parent as usize]);
            }
        }
        let mut old_ranks: Vec<u32> = (0..count as u32).collect();
        old_ranks.sort_by_key(|&old| heights[old as usize]);
        let new_ranks = inverse(&old_ranks);
        let mut shape = Self {
            ranks: Vec::new(),
            nodes: old_ranks.iter().map(|&old| order[old as usize]).collect(),
            above: Rows::with_capacity(count, above.entries.len()),
            depths: vec![0; count],
            levels: vec![0],
        };
        shape.ranks = inverse(&shape.nodes);
        for level in
            old_ranks.chunk_by(|&one, &other| heights[one as usize] == heights[other as usize])
        {
            for &old in level {
                shape.above.push_row(
                    above
                        .row(old)
                        .iter()
                        .map(|&other| new_ranks[other as usize]),
                );
            }
            shape.levels.push(shape.above.len() as u32);
        }
        for node in (0..count).rev() {
            shape.depths[node] = shape
                .parent(node as u32)
                .map_or(0, |parent| shape.depths[parent as usize] + 1);
        }
        shape
    }

    #[inline(always)]
    pub(super) fn parent(&self, node: u32) -> Option<u32> {
        self.above.row(node).first().copied()
    }

    /// The joins of `node` to higher nodes.
    #[inline(always)]
    pub(super) fn joins(&self, node: u32) -> Range<u32> {
        self.above.offsets[node as usize]..self.above.offsets[node as usize + 1]
    }

    /// The depth of the higher node of `join`, which tells it from the lower one's other ancestors.
    #[inline(always)]
    pub(super) fn depth_above(&self, join: u32) -> usize {
        self.depths[self.above.entries[join as usize] as usize] as usize
    }

    /// More than any depth.
    pub(super) fn height(&self) -> usize {
        self.levels.len()
    }

    /// Each level in pieces for threads, from the lowest, with a guess at the work that it takes.
    /// The nodes of a level do not depend on each other.
    pub(super) fn levels(&self) -> impl DoubleEndedIterator<Item = (usize, Vec<Range<u32>>)> {
        self.levels.windows(2).map(|level| {
            let (start, end) = (level[0], level[1]);
            let work = (start..end)
                .map(|node| 8 + 4 * self.joins(node).len().pow(2))
                .sum();
            let length = (end - start).div_ceil(32);
            let pieces = (start..end)
                .step_by(length as usize)
                .map(|from| from..end.min(from + length));
            (work, pieces.collect())
        })
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.above.memory_bytes() + 3 * size_of_val(&self.ranks[..])
    }
}

fn neighbours(graph: GraphView<'_>) -> Option<Neighbours> {
    let ends = graph.arcs().map(|arc| (arc.tail().get(), arc.head().get()));
    let both_ways = ends.flat_map(|(tail, head)| [(tail, head), (head, tail)]);
    let repeated = Rows::group(graph.node_count(), both_ways).ok()?;
    let mut neighbours = Rows::with_capacity(graph.node_count(), graph.arc_count());
    let mut last_listed_by = vec![NONE; graph.node_count()];
    for node in 0..graph.node_count() as u32 {
        last_listed_by[node as usize] = node;
        let others = repeated.row(node).iter().copied();
        neighbours.push_row(others.filter(|&other| {
            core::mem::replace(&mut last_listed_by[other as usize], node) != node
        }));
    }
    Some(neighbours)
}

/// Each rank's higher neighbours once all below it are eliminated: its own, and its children's.
fn fill(
    neighbours: &Neighbours,
    order: &[u32],
    most_joins: usize,
    most_triangles: usize,
) -> Option<Rows<u32>> {
    let ranks = inverse(order);
    let mut above = Rows::with_capacity(order.len(), neighbours.entries.len());
    let (mut last_child, mut elder_sibling) = (vec![NONE; order.len()], vec![NONE; order.len()]);
    let (mut last_listed_by, mut row, mut triangles) = (vec![NONE; order.len()], Vec::new(), 0);
    for (rank, &node) in (0..).zip(order) {
        let some = |child: u32| (child != NONE).then_some(child);
        let children = core::iter::successors(some(last_child[rank as usize]), |&child| {
            some(elder_sibling[child as usize])
        });
        let own = neighbours
            .row(node)
            .iter()
            .map(|&other| ranks[other as usize]);
        let all = own.chain(children.flat_map(|child| above.row(child).iter().copied()));
        row.extend(all.filter(|&other| {
            other > rank && core::mem::replace(&mut last_listed_by[other as usize], rank) != rank
        }));
        row.sort_unstable();
        if let Some(&parent) = row.first() {
            elder_sibling[rank as usize] =
                core::mem::replace(&mut last_child[parent as usize], rank);
        }
        triangles += row.len() * row.len().saturating_sub(1) / 2;
        above.push_row(row.drain(..));
        if triangles > most_triangles || above.entries.len() > most_joins {
            return None;
        }
    }
    Some(above)
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    for (place, &item) in (0..).zip(permutation) {
        inverse[item as usize] = place;
    }
    inverse
}
