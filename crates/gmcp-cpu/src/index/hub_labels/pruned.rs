//! Pruned labelling, after Akiba, Iwata and Yoshida (2013), with Pareto sets for distances.
//!
//! Nodes become hubs in order of rank, the most important first. Each searches both ways over the
//! nodes that come after it, and enters its paths in their labels. It drops a path that the labels
//! so far *cover*: they hold one through an earlier hub that dominates it. Whatever went on from
//! that path is then matched through the earlier hub too.
//!
//! For routes, a path with more arcs covers one with fewer only if their efficiencies do not tie.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use gmcp_graph::{GraphView, Real};

use super::query::{BACKWARD, Entry, FORWARD, HubLabels, Link};
use crate::base::{NONE, Rows, filled, push, reserve, reserved};
use crate::engine::exceeds;

/// A path covers another that is better by no more than rounding. Paths that share their last
/// bottleneck differ by that, and without it the labels would keep all of them.
const ROUNDING: f64 = 1.0 - 2e-15;

/// While labels grow they have spare room, and at the end they are copied.
const BYTES_PER_ENTRY: usize = 3 * size_of::<Entry>();

/// The arcs both ways, and the arrays that are indexed by node.
const BYTES_PER_ARC: usize = 2 * size_of::<Entry>();
const BYTES_PER_NODE: usize = 320;

/// Roughly the nanoseconds to read an arc or an entry, and to queue and settle a path.
const READING_COST: u64 = 6;
const QUEUING_COST: u64 = 200;

/// What building may take before it gives up.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budget {
    /// Roughly in nanoseconds, as [`Work::cost`](crate::Work::cost) is.
    pub(crate) cost: u64,
    pub(crate) bytes: usize,
}

/// `None` if the budget runs out, or a path underflows. The graph has no gains.
pub(in crate::index) fn build<F: Real, const ROUTES: bool>(
    graph: GraphView<'_, F>,
    budget: Budget,
) -> Option<HubLabels> {
    let fixed = BYTES_PER_ARC * graph.arc_count() + BYTES_PER_NODE * graph.node_count();
    let most_entries = budget.bytes.checked_sub(fixed)?
        / (BYTES_PER_ENTRY + usize::from(ROUTES) * 2 * size_of::<Link>());
    let ranks = ranks(graph)?;
    let open = || {
        graph
            .arcs()
            .filter(|arc| arc.transfer(F::one()) > F::zero())
    };
    let arcs = |direction: usize| {
        let keyed = open().map(|arc| {
            let ends = [arc.tail(), arc.head()].map(|node| ranks[node.index()]);
            let entry = Entry {
                efficiency: arc.factor().widen(),
                most: arc.transfer(F::infinity()).widen(),
                rank: ends[1 - direction],
                link: arc.id().get(),
            };
            (ends[direction], entry)
        });
        Rows::group(graph.node_count(), keyed).ok()
    };
    let arcs = [arcs(FORWARD)?, arcs(BACKWARD)?];
    label::<ROUTES>(
        &arcs,
        &ranks,
        budget.cost,
        most_entries.min(u32::MAX as usize),
    )
}

/// Each node's rank: by the sum of the square roots of its arcs' capacities, the largest first.
/// Best routes gather at nodes with many wide arcs.
fn ranks<F: Real>(graph: GraphView<'_, F>) -> Option<Vec<u32>> {
    let finite = graph.capacities().iter().filter(|it| it.is_finite());
    let widest = finite.fold(f64::FLOOR, |widest, it| it.widen().greater(widest));
    let mut weights = filled(graph.node_count(), 0.0).ok()?;
    for arc in graph.arcs() {
        let weight = (arc.capacity().widen() / widest).lesser(1.0).sqrt() as f32;
        weights[arc.tail().index()] += weight;
        weights[arc.head().index()] += weight;
    }
    // Ties go by a hash of the id. In order of id, a chain would give each node all before it.
    let shuffled = |node: u32| node.wrapping_mul(0x9E37_79B9);
    let key = |node: u32| {
        let weight: f32 = weights[node as usize];
        u64::from(!weight.to_bits()) << 32 | u64::from(shuffled(node))
    };
    let (mut keys, mut ranks) = (reserved(weights.len()).ok()?, reserved(weights.len()).ok()?);
    keys.extend((0..weights.len() as u32).map(key));
    keys.sort_unstable();
    let rank = |node| keys.partition_point(|&other| other < key(node)) as u32;
    ranks.extend((0..weights.len() as u32).map(rank));
    Some(ranks)
}

/// `arcs` are by rank, for each direction.
fn label<const ROUTES: bool>(
    arcs: &[Rows<Entry>; 2],
    ranks: &[u32],
    cost_left: u64,
    entries_left: usize,
) -> Option<HubLabels> {
    let count = ranks.len();
    let mut forward = filled(count, Vec::new()).ok()?;
    let mut backward = filled(count, Vec::new()).ok()?;
    let mut search = Search::<ROUTES> {
        links: Vec::new(),
        firsts: filled(count, u32::MAX).ok()?,
        seen: filled(count, Seen::NOTHING).ok()?,
        reached: reserved(count).ok()?,
        queue: BinaryHeap::new(),
        cost_left,
        entries_left,
    };
    for hub in 0..count {
        search.run::<FORWARD>(hub as u32, &forward[hub], &arcs[FORWARD], &mut backward)?;
        search.run::<BACKWARD>(hub as u32, &backward[hub], &arcs[BACKWARD], &mut forward)?;
    }
    let by_id = |labels: Vec<Vec<Entry>>| {
        let mut rows = Rows {
            offsets: reserved(count + 1).ok()?,
            entries: reserved(labels.iter().map(Vec::len).sum()).ok()?,
        };
        rows.offsets.push(0);
        for &rank in ranks {
            rows.push_row(labels[rank as usize].iter().copied());
        }
        Some(rows)
    };
    let rows = [by_id(forward)?, by_id(backward)?];
    let links = search.links;
    Some(HubLabels { rows, links })
}

/// What the present search knows of a node.
#[derive(Clone, Copy)]
struct Seen {
    /// The largest `most` of its settled paths, which are as efficient as any still to come.
    widest: f64,
    /// The last path that was queued or found to be covered.
    efficiency: f64,
    most: f64,
    hops: u32,
}

impl Seen {
    const NOTHING: Self = Self {
        widest: -1.0,
        efficiency: -1.0,
        most: -1.0,
        hops: 0,
    };
}

/// A path in the queue. The best is the largest, since the bits of positive numbers order as the
/// numbers do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    efficiency: u64,
    most: u64,
    hops: Reverse<u32>,
    node: u32,
    arc: u32,
    rest: u32,
}

struct Search<const ROUTES: bool> {
    links: Vec<Link>,
    /// By rank, the first entry with that hub in the present hub's own label, if there is one.
    firsts: Vec<u32>,
    seen: Vec<Seen>,
    reached: Vec<u32>,
    queue: BinaryHeap<Queued>,
    cost_left: u64,
    entries_left: usize,
}

impl<const ROUTES: bool> Search<ROUTES> {
    /// Adds the paths from `hub`, or to it, to the `labels` of their other ends. `own` is the hub's
    /// label in this direction. Paths are settled by falling efficiency, so each hub's entries in a
    /// label are in that order.
    fn run<const DIRECTION: usize>(
        &mut self,
        hub: u32,
        own: &[Entry],
        arcs: &Rows<Entry>,
        labels: &mut [Vec<Entry>],
    ) -> Option<()> {
        for (at, entry) in own.iter().enumerate().rev() {
            self.firsts[entry.rank as usize] = at as u32;
        }
        self.reached.push(hub);
        self.queue.push(Queued {
            efficiency: 1.0_f64.to_bits(),
            most: f64::INFINITY.to_bits(),
            hops: Reverse(0),
            node: hub,
            arc: NONE,
            rest: NONE,
        });
        while let Some(queued) = self.queue.pop() {
            let (node, hops) = (queued.node as usize, queued.hops.0);
            let path = Entry {
                efficiency: f64::from_bits(queued.efficiency),
                most: f64::from_bits(queued.most),
                rank: hub,
                link: self.links.len() as u32,
            };
            if self.is_outdone((&path, hops), node, labels) {
                continue;
            }
            if path.efficiency.lesser(path.most) < f64::FLOOR {
                return None;
            }
            self.seen[node].widest = path.most.greater(self.seen[node].widest);
            reserve(&mut labels[node], 1).ok()?;
            labels[node].push(path);
            if ROUTES {
                let Queued { arc, rest, .. } = queued;
                push(&mut self.links, Link { arc, rest, hops }).ok()?;
            }
            let (arcs, hops) = (arcs.row(node as u32), hops + u32::from(ROUTES));
            self.queue.try_reserve(arcs.len()).ok()?;
            let (mut read, queued) = (arcs.len(), self.queue.len());
            for arc in arcs.iter().filter(|arc| arc.rank > hub) {
                let (longer, head) = (join::<DIRECTION>(&path, arc), arc.rank as usize);
                let seen = self.seen[head];
                let is_beaten = (longer.efficiency <= seen.efficiency)
                    & (longer.most <= seen.most)
                    & (!ROUTES || hops >= seen.hops);
                if is_beaten || self.is_outdone((&longer, hops), head, labels) {
                    continue;
                }
                if seen.efficiency < 0.0 {
                    self.reached.push(arc.rank);
                }
                let (efficiency, most) = (longer.efficiency, longer.most);
                self.seen[head] = Seen {
                    efficiency,
                    most,
                    hops,
                    ..seen
                };
                if !self.covers::<DIRECTION>(own, &labels[head], (&longer, hops), &mut read) {
                    self.queue.push(Queued {
                        efficiency: efficiency.to_bits(),
                        most: most.to_bits(),
                        hops: Reverse(hops),
                        node: arc.rank,
                        arc: arc.link,
                        rest: path.link,
                    });
                }
            }
            let cost =
                READING_COST * read as u64 + QUEUING_COST * (self.queue.len() - queued) as u64;
            self.cost_left = self.cost_left.checked_sub(cost)?;
            self.entries_left = self.entries_left.checked_sub(1)?;
            if self.queue.len() > self.entries_left {
                return None;
            }
        }
        for node in self.reached.drain(..) {
            self.seen[node as usize] = Seen::NOTHING;
        }
        for entry in own {
            self.firsts[entry.rank as usize] = u32::MAX;
        }
        Some(())
    }

    fn hops(&self, entry: &Entry) -> u32 {
        self.links[entry.link as usize].hops
    }

    /// Whether a path that this search has settled at `node` dominates `path`.
    #[inline(always)]
    fn is_outdone(&self, (path, hops): (&Entry, u32), node: usize, labels: &[Vec<Entry>]) -> bool {
        let settled = || {
            labels[node]
                .iter()
                .rev()
                .take_while(|it| it.rank == path.rank)
        };
        let wins_a_tie =
            |it: &Entry| exceeds(it.efficiency, path.efficiency) || self.hops(it) <= hops;
        path.most <= self.seen[node].widest
            && (!ROUTES || settled().any(|it| it.most >= path.most && wins_a_tie(it)))
    }

    /// Whether an entry of the hub's `own` label and one of the `other` end's dominate `path`.
    #[inline(always)]
    fn covers<const DIRECTION: usize>(
        &self,
        own: &[Entry],
        other: &[Entry],
        (path, hops): (&Entry, u32),
        read: &mut usize,
    ) -> bool {
        let (efficiency, most) = (path.efficiency * ROUNDING, path.most * ROUNDING);
        for far in other {
            *read += 1;
            let same_hub = own.get(self.firsts[far.rank as usize] as usize..);
            for near in same_hub.unwrap_or_default() {
                let both = join::<DIRECTION>(near, far);
                if near.rank != far.rank || both.efficiency < efficiency {
                    break;
                }
                *read += 1;
                let is_as_short = || self.hops(near) + self.hops(far) <= hops;
                if both.most >= most
                    && (!ROUTES || exceeds(both.efficiency, path.efficiency) || is_as_short())
                {
                    return true;
                }
            }
        }
        false
    }
}

/// The path made of `near`, which has the hub as an end, and `far`.
#[inline(always)]
fn join<const DIRECTION: usize>(near: &Entry, far: &Entry) -> Entry {
    let (first, second) = if DIRECTION == FORWARD {
        (near, far)
    } else {
        (far, near)
    };
    Entry {
        efficiency: first.efficiency * second.efficiency,
        most: (first.most * second.efficiency).lesser(second.most),
        ..*near
    }
}
