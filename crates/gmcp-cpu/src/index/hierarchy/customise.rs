//! Basic customisation: fills each edge's Pareto sets, from the lowest node up.
//!
//! A path between two nodes that passes only lower ones is an arc, or has a highest inner node.
//! That node forms a *lower triangle* with the two, and the sets of its two edges are ready.

use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use gmcp_graph::{GraphView, Real};

use super::chordal::{ChordalSupergraph, DEPTHS, DOWN, UP};
use super::pareto::{Member, ParetoSet, Weight};
use super::store::{Block, Store};
use crate::base::{Rows, cores, reserved};
use crate::engine::tolerance;

/// Where capacities stay binding over many hops, as on a nearly lossless grid, sets blow up. On
/// roads and power grids they hold 1 to 2 paths on average, and some dozens at most.
const PATHS_PER_SET: usize = 2;
const LARGEST_SET: usize = 256;

/// Marks the id of a path as relative to its own block, whose first id is not known while it is
/// being filled.
const OWN: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    pub(super) weight: Weight,
    pub(super) hops: u32,
    /// For one hop, the arc. Otherwise its two halves: a path down, and then one up.
    parts: [u32; 2],
}

impl Path {
    /// The ids of its two halves, given the `block` that it is in.
    pub(super) fn parts(&self, block: &Block<Self>) -> [u32; 2] {
        self.parts.map(|part| match part.checked_sub(OWN) {
            Some(place) => block.first_member + place,
            None => part,
        })
    }
}

impl Member for Path {
    #[inline(always)]
    fn weight(&self) -> Weight {
        self.weight
    }
}

pub(super) type Sets = Store<Path>;

/// The sets when each arc bears this `penalty`, and whether all their regret is well within the
/// tolerance.
pub(super) fn customise(
    graph: GraphView<'_>,
    chordal: &ChordalSupergraph,
    penalty: f64,
) -> Option<(Sets, bool)> {
    let edge_count = chordal.upward.entries.len();
    let most_paths = PATHS_PER_SET * edge_count + graph.arc_count();
    if chordal.node_count() != graph.node_count() {
        return None;
    }
    let (arcs, below) = cores::join(
        edge_count,
        || arcs_by_lower_end(graph, chordal),
        || edges_from_below(chordal),
    );
    let customiser = Customiser {
        graph,
        chordal,
        arcs: arcs?,
        below: below?,
        paths_left: AtomicUsize::new(2 * most_paths),
        penalty,
        regret: AtomicU64::new(0),
    };
    let mut sets = Sets::EMPTY;
    for blocks in &chordal.levels {
        for block in cores::map(edge_count, blocks.clone(), |nodes| {
            customiser.fill(&sets, nodes)
        })
        .ok()?
        {
            sets.push(block?);
        }
    }
    let regret = customiser.regret.into_inner() as f64 * f64::EPSILON;
    Some((sets, regret < tolerance::<f64>() / 2.0))
}

struct Customiser<'a> {
    graph: GraphView<'a>,
    chordal: &'a ChordalSupergraph,
    /// Per node, the arcs to or from higher nodes, each with the index of its set among the node's.
    arcs: Rows<(u32, u32)>,
    /// Per node, its edges from lower nodes, each with the id at which that lower node's edges end.
    below: Rows<(u32, u32)>,
    paths_left: AtomicUsize,
    penalty: f64,
    /// In whole epsilons, so that the order of the threads does not change the sum.
    regret: AtomicU64,
}

fn arcs_by_lower_end(
    graph: GraphView<'_>,
    chordal: &ChordalSupergraph,
) -> Option<Rows<(u32, u32)>> {
    let arcs = graph
        .arcs()
        .filter(|arc| arc.tail() != arc.head() && arc.transfer(1.0) > 0.0);
    let ranks = chordal.ranks()?;
    let mut keyed = reserved(graph.arc_count()).ok()?;
    for arc in arcs {
        let [tail, head] = [arc.tail(), arc.head()].map(|node| ranks[node.index()]);
        let (lower, direction) = if tail < head {
            (tail, UP)
        } else {
            (head, DOWN)
        };
        // An arc with no edge means that the supergraph was built for another graph.
        let slot = chordal
            .upward
            .row(lower)
            .binary_search(&tail.max(head))
            .ok()?;
        keyed.push((lower, (arc.id().get(), (2 * slot + direction) as u32)));
    }
    Rows::group(graph.node_count(), keyed.iter().copied()).ok()
}

fn edges_from_below(chordal: &ChordalSupergraph) -> Option<Rows<(u32, u32)>> {
    let keyed = (0..chordal.node_count() as u32).flat_map(|node| {
        let edges = chordal.edges(node);
        // A triangle needs a second edge to a still higher node, so skip each node's last.
        let end = edges.end;
        (edges.start..end.saturating_sub(1))
            .map(move |edge| (chordal.upward.entries[edge as usize], (edge, end)))
    });
    Rows::group(chordal.node_count(), keyed).ok()
}

impl Customiser<'_> {
    /// The sets of the edges of a block of `nodes`, given those of the lower levels.
    fn fill(&self, lower: &Sets, nodes: Range<u32>) -> Option<Block<Path>> {
        let chordal = self.chordal;
        let mut own = Block::new(chordal.edges_of_all(nodes.clone()))?;
        let (mut open_sets, mut slots) = (Vec::new(), [0u16; DEPTHS]);
        let mut reported = 0;
        for node in nodes.clone() {
            let above = chordal.upward.row(node);
            if open_sets.len() < above.len() {
                open_sets.resize(above.len(), [ParetoSet::EMPTY; 2]);
            }
            for (slot, &higher) in (0..).zip(above) {
                slots[chordal.depth(higher)] = slot;
            }
            self.add_arcs(node, open_sets.as_flattened_mut())?;
            for &(to_node, end) in self.below.row(node).iter().rev() {
                let block = lower.block_or(&own, to_node);
                let first_id = if own.is_after(to_node) {
                    block.first_member
                } else {
                    OWN
                };
                let (near, ideals) = block.ideals(to_node).split_first()?;
                let others = &chordal.upward.entries[to_node as usize + 1..end as usize];
                for ((to_other, &other), far) in (to_node + 1..).zip(others).zip(ideals) {
                    let [up, down] = &mut open_sets[usize::from(slots[chordal.depth(other)])];
                    if !up.ends_dominate(near[DOWN].then(far[UP])) {
                        add_triangle(up, block, first_id, [to_node, to_other])?;
                    }
                    if !down.ends_dominate(far[DOWN].then(near[UP])) {
                        add_triangle(down, block, first_id, [to_other, to_node])?;
                    }
                }
            }
            for set in open_sets[..above.len()].as_flattened_mut() {
                own.push(set.members())?;
                set.clear();
            }
            let new = &own.sets.entries[reported..];
            if new.len() > 1024 || node + 1 == nodes.end {
                reported += new.len();
                self.account_for(new)?;
            }
        }
        let regret: f64 = open_sets.as_flattened().iter().map(|set| set.regret).sum();
        let epsilons = (regret / f64::EPSILON) as u32;
        self.regret.fetch_add(epsilons.into(), Ordering::Relaxed);
        Some(own)
    }

    fn add_arcs(&self, node: u32, sets: &mut [ParetoSet<Path>]) -> Option<()> {
        for &(arc, set) in self.arcs.row(node) {
            let capacity = self.graph.capacities()[arc as usize];
            let factor = self.graph.factors()[arc as usize];
            let weight = Weight::of_arc(capacity * factor, factor, self.penalty);
            let set = &mut sets[set as usize];
            set.insert(Path {
                weight,
                hops: 1,
                parts: [arc, 0],
            });
            if set.members().len() > LARGEST_SET {
                return None;
            }
        }
        Some(())
    }

    /// Charges `new` to the budget of paths. `None` if that is used up, or if a path underflows,
    /// since paths that do cannot be compared.
    fn account_for(&self, new: &[Path]) -> Option<()> {
        let take = |left: usize| left.checked_sub(new.len());
        (self
            .paths_left
            .try_update(Ordering::Relaxed, Ordering::Relaxed, take))
        .ok()?;
        let is_normal = |path: &Path| path.weight.score.lesser(path.weight.most) >= f64::FLOOR;
        new.iter().all(is_normal).then_some(())
    }
}

/// Adds the paths through a lower triangle: `down` one edge of `block`, and `up` another.
#[inline(never)]
fn add_triangle(
    set: &mut ParetoSet<Path>,
    block: &Block<Path>,
    first_id: u32,
    [down, up]: [u32; 2],
) -> Option<()> {
    let ((firsts, first_place), (seconds, second_place)) =
        (block.set(down, DOWN), block.set(up, UP));
    set.insert_composed(firsts, seconds, |weight, [first, second]| Path {
        weight,
        hops: firsts[first].hops.saturating_add(seconds[second].hops),
        parts: [
            first_id + first_place + first as u32,
            first_id + second_place + second as u32,
        ],
    });
    (set.members().len() <= LARGEST_SET).then_some(())
}
