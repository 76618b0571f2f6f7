//! The metric-independent part of the hierarchy: ranks, chordal supergraph and elimination tree.

use alloc::vec::Vec;
use core::ops::Range;

use gmcp_graph::GraphView;

use super::dissection::order;
use super::separator::Neighbours;
use crate::base::{NONE, Rows, collected, extend, filled, push, reserve};

/// The two directions of an edge, as array indices. `UP` leads from its lower node to its higher.
pub(super) const UP: usize = 0;
pub(super) const DOWN: usize = 1;

pub(super) const DEPTH_BITS: u32 = 12;

/// The elimination tree must be less deep than this, so that labels fit in arrays indexed by depth.
pub(super) const DEPTHS: usize = 1 << DEPTH_BITS;

/// Per arc of the graph, the most edges and triangles that are worth customising. Roads and power
/// grids have under 30 triangles; a large grid has hundreds.
const EDGES_PER_ARC: usize = 3;
const TRIANGLES_PER_ARC: usize = 50;

/// Subtrees with less than one in this many of the nodes make the first level.
const SMALL_SUBTREE: usize = 32;

/// The graph without directions, and with the edges that contracting its nodes in order adds. Nodes
/// are numbered by rank.
#[derive(Debug)]
pub(in crate::index) struct ChordalSupergraph {
    /// Each rank's node id.
    nodes: Vec<u32>,
    /// Each node's higher neighbours, rising. They are ancestors of it, and the first is its
    /// parent. An edge's id is its place among these entries.
    pub(super) upward: Rows<u32>,
    depths: Vec<u16>,
    /// The schedule for threads, from the lowest level up. A level is made of blocks of consecutive
    /// ranks. Each block depends only on itself and on lower levels, so a thread can take one.
    pub(super) levels: Vec<Vec<Range<u32>>>,
    pub(super) tree: EliminationTree,
}

/// The elimination tree in preorder, where most of a node's ancestors lie side by side. A node's
/// *place* is its position in that order.
#[derive(Debug)]
pub(super) struct EliminationTree {
    pub(super) nodes: Vec<TreeNode>,
    pub(super) depths: Vec<u16>,
    /// Each node's place, by node id.
    pub(super) places: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TreeNode {
    pub(super) id: u32,
    /// Its parent's place, or `NONE`.
    pub(super) parent: u32,
}

impl ChordalSupergraph {
    /// Orders and contracts `graph`. Arcs of capacity 0 count too, so that new values can open
    /// them.
    pub(in crate::index) fn of(graph: GraphView<'_>) -> Option<Self> {
        let size = graph.node_count() + graph.arc_count();
        if size >= 1 << 27 {
            return None;
        }
        let neighbours = neighbours(graph)?;
        // A cut of c nodes brings about 5c³ triangles with those below it.
        let most_triangles = TRIANGLES_PER_ARC * graph.arc_count();
        let largest_cut = (most_triangles as f64 / 2.5).cbrt() as usize + 1;
        let order = order(&neighbours, largest_cut)?;
        let above = contract(
            &neighbours,
            &order,
            EDGES_PER_ARC * graph.arc_count(),
            most_triangles,
        )?;
        Self::in_levels(&order, &above)
    }

    /// Ranks the nodes again, children still before parents, which changes no edge. They are sorted
    /// into levels by the logarithm of their subtrees' sizes, and then subtree by subtree, so that
    /// work on them stays in the cache.
    fn in_levels(order: &[u32], above: &Rows<u32>) -> Option<Self> {
        let count = order.len();
        let parent = |old: u32| above.row(old).first().copied();
        let mut sizes = filled(count, 1).ok()?;
        for (old, parent) in (0..count).filter_map(|old| Some((old, parent(old as u32)?))) {
            sizes[parent as usize] += sizes[old];
        }
        let tree = EliminationTree::new(order, &sizes, parent)?;
        let place = |old: u32| tree.places[order[old as usize] as usize];
        let level = |old: u32| {
            sizes[old as usize]
                .max((count / SMALL_SUBTREE) as u32)
                .ilog2()
        };
        let key = |old: u32| (u64::from(level(old)) << 32 | u64::from(!place(old)), old);
        let mut keyed = collected((0..count as u32).map(key)).ok()?;
        keyed.sort_unstable();
        let old_ranks = collected(keyed.into_iter().map(|(_, old)| old)).ok()?;

        let new_ranks = inverse(&old_ranks)?;
        let mut rows = Rows::with_capacity(count, above.entries.len())?;
        let mut levels = Vec::new();
        for nodes in old_ranks.chunk_by(|&one, &other| level(one) == level(other)) {
            let (mut blocks, mut start) = (Vec::new(), rows.len() as u32);
            for (left, &old) in (0..nodes.len()).rev().zip(nodes) {
                rows.push_row(
                    above
                        .row(old)
                        .iter()
                        .map(|&other| new_ranks[other as usize]),
                );
                let end = rows.len() as u32;
                let is_top = parent(old).is_none_or(|parent| level(parent) != level(old));
                let is_enough =
                    !levels.is_empty() || (end - start) as usize > count / (4 * SMALL_SUBTREE);
                if left == 0 || is_top && is_enough {
                    push(&mut blocks, core::mem::replace(&mut start, end)..end).ok()?;
                }
            }
            levels.push(blocks);
        }
        Some(Self {
            nodes: collected(old_ranks.iter().map(|&old| order[old as usize])).ok()?,
            upward: rows,
            depths: collected(
                old_ranks
                    .iter()
                    .map(|&old| tree.depths[place(old) as usize]),
            )
            .ok()?,
            levels,
            tree,
        })
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Each node's rank, by node id.
    pub(super) fn ranks(&self) -> Option<Vec<u32>> {
        inverse(&self.nodes)
    }

    /// The ids of the edges from `node` to higher nodes.
    #[inline(always)]
    pub(super) fn edges(&self, node: u32) -> Range<u32> {
        self.upward.offsets[node as usize]..self.upward.offsets[node as usize + 1]
    }

    pub(super) fn edges_of_all(&self, nodes: Range<u32>) -> Range<u32> {
        self.upward.offsets[nodes.start as usize]..self.upward.offsets[nodes.end as usize]
    }

    /// The depth in the elimination tree, which differs between any two ancestors of a node.
    #[inline(always)]
    pub(super) fn depth(&self, node: u32) -> usize {
        usize::from(self.depths[node as usize]) % DEPTHS
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.upward.memory_bytes()
            + 2 * size_of_val(&self.depths[..])
            + 2 * size_of_val(&self.nodes[..])
            + size_of_val(&self.tree.nodes[..])
    }
}

impl EliminationTree {
    /// Builds the tree from each rank's node id, subtree size and parent. `None` if it is too deep.
    fn new(ids: &[u32], sizes: &[u32], parent: impl Fn(u32) -> Option<u32>) -> Option<Self> {
        let count = ids.len();
        let mut tree = Self {
            nodes: filled(
                count,
                TreeNode {
                    id: 0,
                    parent: NONE,
                },
            )
            .ok()?,
            depths: filled(count, 0).ok()?,
            places: filled(count, 0).ok()?,
        };
        // The place of each node's next child, and last that of the next root.
        let mut next_places = filled(count + 1, 0).ok()?;
        for (rank, &id) in ids.iter().enumerate().rev() {
            let parent = parent(rank as u32).map(|parent| parent as usize);
            let place = next_places[parent.unwrap_or(count)];
            next_places[parent.unwrap_or(count)] += sizes[rank];
            next_places[rank] = place + 1;
            let parent = parent.map_or(NONE, |parent| tree.places[ids[parent] as usize]);
            let depth = tree
                .depths
                .get(parent as usize)
                .map_or(0, |depth| depth + 1);
            if usize::from(depth) == DEPTHS {
                return None;
            }
            tree.places[id as usize] = place;
            (tree.nodes[place as usize], tree.depths[place as usize]) =
                (TreeNode { id, parent }, depth);
        }
        Some(tree)
    }
}

fn neighbours(graph: GraphView<'_>) -> Option<Neighbours> {
    let ends = graph.arcs().map(|arc| (arc.tail().get(), arc.head().get()));
    let both_ways = ends.flat_map(|(tail, head)| [(tail, head), (head, tail)]);
    let repeated = Rows::group(graph.node_count(), both_ways).ok()?;
    let mut neighbours = Rows::with_capacity(graph.node_count(), graph.arc_count())?;
    let mut last_listed_by = filled(graph.node_count(), NONE).ok()?;
    for node in 0..graph.node_count() as u32 {
        last_listed_by[node as usize] = node;
        let others = repeated.row(node).iter().copied();
        reserve(&mut neighbours.entries, others.len()).ok()?;
        neighbours.push_row(others.filter(|&other| {
            core::mem::replace(&mut last_listed_by[other as usize], node) != node
        }));
    }
    Some(neighbours)
}

/// Contracts the nodes in `order`, and returns each rank's higher neighbours in the chordal
/// supergraph: its own, and those of its children in the elimination tree.
fn contract(
    neighbours: &Neighbours,
    order: &[u32],
    most_edges: usize,
    most_triangles: usize,
) -> Option<Rows<u32>> {
    let ranks = inverse(order)?;
    let mut above = Rows::with_capacity(order.len(), neighbours.entries.len())?;
    let (mut last_child, mut elder_sibling) = (
        filled(order.len(), NONE).ok()?,
        filled(order.len(), NONE).ok()?,
    );
    let (mut last_listed_by, mut row, mut triangles) =
        (filled(order.len(), NONE).ok()?, Vec::new(), 0);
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
        extend(
            &mut row,
            all.filter(|&other| {
                other > rank
                    && core::mem::replace(&mut last_listed_by[other as usize], rank) != rank
            }),
        )
        .ok()?;
        row.sort_unstable();
        if let Some(&parent) = row.first() {
            elder_sibling[rank as usize] =
                core::mem::replace(&mut last_child[parent as usize], rank);
        }
        triangles += row.len() * row.len().saturating_sub(1) / 2;
        reserve(&mut above.entries, row.len()).ok()?;
        above.push_row(row.drain(..));
        if triangles > most_triangles || above.entries.len() > most_edges {
            return None;
        }
    }
    Some(above)
}

fn inverse(permutation: &[u32]) -> Option<Vec<u32>> {
    let mut inverse = filled(permutation.len(), 0).ok()?;
    for (place, &item) in (0..).zip(permutation) {
        inverse[item as usize] = place;
    }
    Some(inverse)
}
