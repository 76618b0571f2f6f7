//! ALT: A*, landmarks and the triangle inequality, after Goldberg and Harrelson (2005). It suits
//! graphs with long routes and no small separators.
//!
//! With `−log p` as an arc's length, the triangle inequality turns the distances to and from a few
//! far-flung nodes into an upper bound on the efficiency between any two. That is A*'s potential.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real};

use super::ranked::{Adjacency, PreparedSolver, RankedGraph};
use crate::base::{NONE, SolveError, Work, cores, filled, lazily, prefetch, reserved};
use crate::engine::{Engine, Found, Limits, Reach, just_below};
use crate::search::{
    AStarLabels, Frontier, Heap, Labels, Offer, QueuedLabels, settle, source_label,
};
use crate::solvers::fewest_arcs;

const LANDMARKS: usize = 8;

/// The distance where there is no path. Unlike infinity, it can be subtracted from itself.
const UNREACHABLE: f32 = 1e30;

/// A node's distances from each landmark, and its negated distances to each, in one cache line.
/// With those signs, no entry rises along a path by more than the path's length.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Distances([f32; 2 * LANDMARKS]);

#[derive(Debug)]
pub(super) struct Landmarks {
    distances_by_node: Vec<Distances>,
    /// The most that rounding can add to a difference of two distances.
    rounding_error: f32,
}

impl Landmarks {
    pub(super) fn new(ranked: &RankedGraph<f64>) -> Result<Self, SolveError> {
        let node_count = ranked.leaving.by_most.len();
        let size = ranked.leaving.by_most.entries.len();
        let lanes = choose(ranked)?
            .into_iter()
            .flat_map(|node| [(node, &ranked.leaving, 1.0), (node, &ranked.entering, -1.0)]);
        let lanes = cores::map(size, lanes.collect(), |(node, adjacency, sign)| {
            distances(adjacency, node, sign)
        })?;
        let mut distances_by_node = filled(node_count, Distances([0.0; _]))?;
        let mut farthest = 0.0_f32;
        for (lane, distances) in lanes.into_iter().enumerate() {
            for (own, distance) in distances_by_node.iter_mut().zip(distances?) {
                own.0[lane] = distance;
                if distance.abs() < UNREACHABLE {
                    farthest = farthest.max(distance.abs());
                }
            }
        }
        Ok(Self {
            distances_by_node,
            rounding_error: 4.0 * f32::EPSILON * farthest,
        })
    }

    pub(super) fn engine<'a>(
        &'a self,
        graph: GraphView<'a>,
        ranked: &'a RankedGraph<f64>,
    ) -> impl Engine + Send + 'a {
        AltQuery {
            landmarks: self,
            graph,
            ranked,
            labels: None,
            held: None,
            all_targets: PreparedSolver::new(graph, ranked),
            work: None,
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.distances_by_node[..])
    }

    /// `amount` times the potential: no path from one node to the other delivers more of it.
    #[inline(always)]
    fn bound(&self, amount: f64, from: u32, to: u32) -> f64 {
        let [from, to] = [from, to].map(|node| &self.distances_by_node[node as usize].0);
        let rises: [f32; 2 * LANDMARKS] = core::array::from_fn(|lane| to[lane] - from[lane]);
        // The maximum is taken by halves, which the compiler vectorises.
        let eight: [f32; 8] = core::array::from_fn(|lane| rises[lane].greater(rises[lane + 8]));
        let four: [f32; 4] = core::array::from_fn(|lane| eight[lane].greater(eight[lane + 4]));
        let distance =
            four.into_iter().fold(self.rounding_error, f32::greater) - self.rounding_error;
        if distance > UNREACHABLE / 2.0 {
            return 0.0;
        }
        (amount * f64::from(-distance).exp2().greater(f64::FLOOR)).greater(f64::FLOOR)
    }
}

/// Farthest selection: each landmark is the node that is most hops from those before it.
fn choose(ranked: &RankedGraph<f64>) -> Result<Vec<u32>, SolveError> {
    let rows = [&ranked.leaving.by_most, &ranked.entering.by_most];
    let (mut hops, mut queue) = (filled(rows[0].len(), NONE)?, reserved(rows[0].len())?);
    let mut farthest_with = |start: u32, hops: &mut [u32]| {
        hops[start as usize] = 0;
        queue.clear();
        queue.push(start);
        let mut place = 0;
        while let Some(&node) = queue.get(place) {
            for arc in rows.iter().flat_map(|rows| rows.row(node)) {
                if hops[arc.other_end as usize] > hops[node as usize] + 1 {
                    hops[arc.other_end as usize] = hops[node as usize] + 1;
                    queue.push(arc.other_end);
                }
            }
            place += 1;
        }
        let reached = (0..).zip(&*hops).filter(|(_, hops)| **hops != NONE);
        reached
            .max_by_key(|(_, hops)| **hops)
            .map_or(start, |(node, _)| node)
    };
    // Start at an arbitrary arc, which is most likely in the largest component.
    let arcs = &rows[0].entries;
    let first = farthest_with(
        arcs.get(arcs.len() / 2).map_or(0, |arc| arc.other_end),
        &mut hops,
    );
    hops.fill(NONE);
    let mut landmarks = alloc::vec![first];
    for last in 0..LANDMARKS - 1 {
        landmarks.push(farthest_with(landmarks[last], &mut hops));
    }
    Ok(landmarks)
}

/// The distances from `start` along the arcs of `adjacency`, times `sign`.
fn distances(adjacency: &Adjacency<f64>, start: u32, sign: f32) -> Result<Vec<f32>, SolveError> {
    let node_count = adjacency.by_most.len();
    let mut frontier = QueuedLabels::try_new(node_count, f64::NEG_INFINITY, Heap::FourAry)?;
    frontier.record(start, 0.0, NONE);
    frontier.enqueue(start, 0.0);
    settle(
        &mut frontier,
        |_, _, _| false,
        |node, label: f64| {
            let arcs = adjacency.by_most.row(node).iter();
            arcs.map(move |arc| Offer {
                node: arc.other_end,
                arc: arc.arc,
                label: label + arc.factor.log2(),
            })
        },
    );
    let mut distances = reserved(node_count)?;
    let labels = frontier.labels.values().iter();
    distances.extend(labels.map(|&label| sign * (-label as f32).min(UNREACHABLE)));
    Ok(distances)
}

struct AltQuery<'a> {
    landmarks: &'a Landmarks,
    graph: GraphView<'a>,
    ranked: &'a RankedGraph<f64>,
    labels: Option<AStarLabels<f64>>,
    /// For the route with the fewest arcs.
    held: Option<Labels<f64>>,
    all_targets: PreparedSolver<'a>,
    /// `None` if `all_targets` made the last search.
    work: Option<Work>,
}

impl AltQuery<'_> {
    /// Runs A* from `start` until `is_done` accepts a node, given its label and that of `goal`.
    /// `cross` gives `None` for an arc that is too narrow, which ends its ranked row.
    ///
    /// Returns false if rounding in the potentials made the search settle nodes again and again.
    fn search(
        &mut self,
        ([start, goal], first, adjacency): ([u32; 2], f64, &Adjacency<f64>),
        limits: &Limits,
        (key, is_done): (impl Fn(u32, f64) -> f64, impl Fn(u32, f64, f64) -> bool),
        cross: impl Fn(f64, f64, f64) -> Option<f64> + Copy,
    ) -> Result<bool, SolveError> {
        let (node_count, distances_by_node) =
            (self.graph.node_count(), &self.landmarks.distances_by_node);
        let labels = lazily(&mut self.labels, || AStarLabels::new(node_count))?;
        let mut steps_left = 2 * node_count;
        let key = |node, label| {
            prefetch(adjacency.by_most.row(node), 0);
            key(node, label)
        };
        let work = settle(
            &mut labels.start(start, first, key),
            |frontier, node, label| {
                steps_left -= 1;
                is_done(node, label, frontier.label(goal)) || steps_left == 0
            },
            |node, label| {
                let row = adjacency.by_most.row(node);
                row.iter()
                    .take(8)
                    .for_each(|arc| prefetch(distances_by_node, arc.other_end as usize));
                let offers = row.iter().map_while(move |arc| {
                    Some(Offer {
                        node: arc.other_end,
                        arc: arc.arc,
                        label: cross(label, arc.most, arc.factor)?,
                    })
                });
                offers.filter(|offer| limits.allows(ArcId::new(offer.arc), offer.node))
            },
        );
        self.work = Some(work);
        Ok(steps_left > 0)
    }
}

impl Engine for AltQuery<'_> {
    fn most(&mut self, query: Query, limits: &Limits) -> Result<Found, SolveError> {
        let (graph, landmarks, ranked) = (self.graph, self.landmarks, self.ranked);
        query.check(graph)?;
        let (source, target) = (query.source().get(), query.target().get());
        if query.supply() == 0.0 {
            return Ok(Found::Nothing);
        }
        // No route delivers more than the best arc into the target.
        let limit = ranked.entering.largest_most(target);
        let key = |node, held| landmarks.bound(held, node, target);
        let has_ended = self.search(
            (
                [source, target],
                source_label(query.supply()),
                &ranked.leaving,
            ),
            limits,
            (key, |node, _, delivered| {
                node == target || delivered >= limit
            }),
            |held, most, factor| Some((factor * held).lesser(most).greater(f64::FLOOR)),
        )?;
        let Some(labels) = self.labels.as_ref().filter(|_| has_ended) else {
            return Ok(Found::Undecided);
        };
        let tail = |arc| graph.arc(arc).map_or(source, |arc| arc.tail().get());
        let mut arcs = labels.trace(target, tail)?;
        arcs.reverse();
        Ok((labels.get(target) > 0.0).then_some(arcs).into())
    }

    /// A label is the efficiency from its node to the target.
    fn least(&mut self, query: Query, amount: f64, limits: &Limits) -> Result<Found, SolveError> {
        let (graph, landmarks, ranked) = (self.graph, self.landmarks, self.ranked);
        query.check(graph)?;
        let (source, target) = (query.source().get(), query.target().get());
        let (supply, amount) = (source_label(query.supply()), source_label(amount));
        let widest = graph
            .row(query.source())
            .capacities()
            .iter()
            .fold(0.0, |widest, &u| u.max(widest));
        // A route less efficient than this cannot deliver the amount from what the source can send.
        let too_low = just_below(amount.min(f64::MAX) / supply.min(widest));
        let key = |node, after| {
            let bound = landmarks.bound(after, source, node);
            if bound < too_low { 0.0 } else { bound }
        };
        // The search goes on until it has every route that ties with the best.
        let is_done = |node, after, best| best > 0.0 && key(node, after) < just_below(best);
        let has_ended = self.search(
            ([target, source], 1.0, &ranked.entering),
            limits,
            (key, is_done),
            |after, most, factor| {
                (most * after >= amount).then(|| (after * factor).greater(f64::FLOOR))
            },
        )?;
        // Efficiencies that were held at the floor cannot be told apart.
        let is_usable = |labels: &&AStarLabels<f64>| has_ended && labels.get(source) != f64::FLOOR;
        let Some(labels) = self.labels.as_ref().filter(is_usable) else {
            return Ok(Found::Undecided);
        };
        if labels.get(source) == 0.0 || supply * labels.get(source) < amount {
            return Ok(Found::Nothing);
        }
        let node_count = graph.node_count();
        let held = lazily(&mut self.held, || {
            Labels::new(node_count, f64::NEG_INFINITY)
        })?;
        let demand = if amount.is_finite() { amount } else { 1.0 };
        let need = |node| demand / labels.get(node);
        let arcs = fewest_arcs(graph, (query, amount, limits), need, held)?;
        // Rounding can close an arc that is exactly full.
        Ok(arcs.map_or(Found::Undecided, Found::Walk))
    }

    fn shortest_path_tree(
        &mut self,
        from: NodeId,
        supply: f64,
    ) -> Result<Option<Reach<'_>>, SolveError> {
        self.work = None;
        self.all_targets.reach(from, supply).map(Some)
    }

    fn last_work(&self) -> Work {
        self.work.unwrap_or(self.all_targets.work())
    }
}
