//! Fills each join's sets, from the lowest node up.
//!
//! A path between two nodes that passes only lower ones is an arc, or has a highest inner node.
//! That one is joined to both, and its sets are ready.

use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};

use gmcp_graph::{GraphView, Real};

use super::pareto::{Effect, Growing, Member};
use super::shape::Shape;
use super::store::{Run, Store};
use super::tables::DEPTHS;
use super::{DOWN, UP};
use crate::cores;
use crate::memory::room_for;
use crate::rows::Rows;

/// Where capacities stay binding over many hops, as on a nearly lossless grid, sets blow up. On
/// roads and power grids they hold 1 to 2 paths on average, and some dozens at most.
const PATHS_PER_SET: usize = 2;
const LARGEST_SET: usize = 256;

/// Marks a part that goes by its place in the same run, whose own place was not yet known.
const OWN: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    pub(super) effect: Effect,
    pub(super) hops: u32,
    /// For one hop, the arc. Otherwise its two halves: a path down, and then one up.
    parts: [u32; 2],
}

impl Path {
    /// Its `parts`, if it is in `run`.
    pub(super) fn parts(&self, run: &Run<Self>) -> [u32; 2] {
        self.parts.map(|part| match part.checked_sub(OWN) {
            Some(place) => run.first_member + place,
            None => part,
        })
    }
}

impl Member for Path {
    #[inline(always)]
    fn effect(&self) -> Effect {
        self.effect
    }
}

pub(super) type Sets = Store<Path>;

pub(super) fn customise(graph: GraphView<'_>, shape: &Shape) -> Option<Sets> {
    let join_count = shape.above.entries.len();
    let most_paths = PATHS_PER_SET * join_count + graph.arc_count();
    if shape.node_count() != graph.node_count() {
        return None;
    }
    // This covers the later steps too.
    room_for((4 * size_of::<Path>()).saturating_mul(most_paths)).ok()?;
    let (arcs, below) = cores::join(
        join_count,
        || arcs_by_lower_end(graph, shape),
        || joins_from_below(shape),
    );
    let inputs = Inputs {
        graph,
        shape,
        arcs: arcs?,
        below: below?,
        paths_left: AtomicUsize::new(2 * most_paths),
    };
    let mut sets = Sets::EMPTY;
    for runs in &shape.stages {
        for run in cores::map(join_count, runs.clone(), |nodes| inputs.fill(&sets, nodes)) {
            sets.push(run?);
        }
    }
    Some(sets)
}

struct Inputs<'a> {
    graph: GraphView<'a>,
    shape: &'a Shape,
    /// Per node, the arcs to or from higher nodes, each with its set among the node's.
    arcs: Rows<(u32, u32)>,
    /// Per node, the joins that end there, each with the end of its lower node's joins.
    below: Rows<(u32, u32)>,
    paths_left: AtomicUsize,
}

fn arcs_by_lower_end(graph: GraphView<'_>, shape: &Shape) -> Option<Rows<(u32, u32)>> {
    let arcs = graph
        .arcs()
        .filter(|arc| arc.tail() != arc.head() && arc.transfer(1.0) > 0.0);
    let ranks = shape.ranks();
    let mut keyed = Vec::with_capacity(graph.arc_count());
    for arc in arcs {
        let [tail, head] = [arc.tail(), arc.head()].map(|node| ranks[node.index()]);
        let (lower, way) = if tail < head {
            (tail, UP)
        } else {
            (head, DOWN)
        };
        // An arc that has no join belongs to another graph.
        let slot = shape.above.row(lower).binary_search(&tail.max(head)).ok()?;
        keyed.push((lower, (arc.id().get(), (2 * slot + way) as u32)));
    }
    Rows::group(graph.node_count(), keyed.iter().copied()).ok()
}

fn joins_from_below(shape: &Shape) -> Option<Rows<(u32, u32)>> {
    let keyed = (0..shape.node_count() as u32).flat_map(|node| {
        let joins = shape.joins(node);
        // The last join of a node begins no triangle.
        let end = joins.end;
        (joins.start..end.saturating_sub(1))
            .map(move |join| (shape.above.entries[join as usize], (join, end)))
    });
    Rows::group(shape.node_count(), keyed).ok()
}

impl Inputs<'_> {
    /// The sets of the joins of a run of `nodes`, given those of the lower stages.
    fn fill(&self, lower: &Sets, nodes: Range<u32>) -> Option<Run<Path>> {
        let shape = self.shape;
        let mut own = Run::new(shape.joins_of_all(nodes.clone()));
        let (mut growing, mut slots) = (Vec::new(), [0u16; DEPTHS]);
        let mut reported = 0;
        for node in nodes.clone() {
            let above = shape.above.row(node);
            if growing.len() < above.len() {
                growing.resize(above.len(), [Growing::EMPTY; 2]);
            }
            for (slot, &higher) in (0..).zip(above) {
                slots[shape.depth(higher)] = slot;
            }
            self.add_arcs(node, growing.as_flattened_mut())?;
            for &(to_node, end) in self.below.row(node).iter().rev() {
                let run = lower.run_or(&own, to_node);
                let first_name = if own.is_after(to_node) {
                    run.first_member
                } else {
                    OWN
                };
                let (near, corners) = run.corners(to_node).split_first()?;
                let others = &shape.above.entries[to_node as usize + 1..end as usize];
                for ((to_other, &other), far) in (to_node + 1..).zip(others).zip(corners) {
                    let [up, down] = &mut growing[usize::from(slots[shape.depth(other)])];
                    if !up.plainly_beats(near[DOWN].then(far[UP])) {
                        add_triangle(up, run, first_name, [to_node, to_other])?;
                    }
                    if !down.plainly_beats(far[DOWN].then(near[UP])) {
                        add_triangle(down, run, first_name, [to_other, to_node])?;
                    }
                }
            }
            for set in growing[..above.len()].as_flattened_mut() {
                own.push(set.members())?;
                set.clear();
            }
            let new = &own.sets.entries[reported..];
            if new.len() > 1024 || node + 1 == nodes.end {
                reported += new.len();
                self.account_for(new)?;
            }
        }
        Some(own)
    }

    fn add_arcs(&self, node: u32, sets: &mut [Growing<Path>]) -> Option<()> {
        for &(arc, set) in self.arcs.row(node) {
            let (capacity, factor) = (
                self.graph.capacities()[arc as usize],
                self.graph.factors()[arc as usize],
            );
            let (effect, set) = (
                Effect::of_arc(capacity * factor, factor),
                &mut sets[set as usize],
            );
            set.insert(Path {
                effect,
                hops: 1,
                parts: [arc, 0],
            });
            if set.members().len() > LARGEST_SET {
                return None;
            }
        }
        Some(())
    }

    /// `None` if there are too many paths now, or one underflows: such could not be told apart.
    fn account_for(&self, new: &[Path]) -> Option<()> {
        let take = |left: usize| left.checked_sub(new.len());
        (self
            .paths_left
            .try_update(Ordering::Relaxed, Ordering::Relaxed, take))
        .ok()?;
        let is_normal = |path: &Path| path.effect.rank.lesser(path.effect.most) >= f64::FLOOR;
        new.iter().all(is_normal).then_some(())
    }
}

/// Adds the paths that go `down` one join of `run` and `up` another.
#[inline(never)]
fn add_triangle(
    set: &mut Growing<Path>,
    run: &Run<Path>,
    first_name: u32,
    [down, up]: [u32; 2],
) -> Option<()> {
    let ((firsts, first_place), (seconds, second_place)) = (run.set(down, DOWN), run.set(up, UP));
    set.insert_composed(firsts, seconds, |effect, [first, second]| Path {
        effect,
        hops: firsts[first].hops.saturating_add(seconds[second].hops),
        parts: [
            first_name + first_place + first as u32,
            first_name + second_place + second as u32,
        ],
    });
    (set.members().len() <= LARGEST_SET).then_some(())
}
