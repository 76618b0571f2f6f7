//! ALT: A*, landmarks and the triangle inequality, after Goldberg and Harrelson (2005). It suits
//! graphs with long routes and no small separators.
//!
//! With `−log p` as an arc's length, the triangle inequality turns the distances to and from a few
//! far-flung nodes into an upper bound on the efficiency between any two. That is A*'s potential.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real};

use super::ranked::{Adjacency, PreparedSolver, RankedGraph};
use crate::base::{NONE, SolveError, Work, cores, filled, lazily, prefetch, reserved};
use crate::engine::{Engine, Found, Limits, Reach};
use crate::search::{
    AStarLabels, Frontier, Heap, HopLabel, Offer, QueuedLabels, penalised, settle, source_label,
};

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
        });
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
    all_targets: PreparedSolver<'a>,
    /// `None` if `all_targets` made the last search.
    work: Option<Work>,
}

impl AltQuery<'_> {
    /// Runs A* from `start` to `goal`, and stops early if the goal's label reaches `limit`. `cross`
    /// gives `None` for an arc that is too narrow, which ends its ranked row.
    ///
    /// The result is `None` if rounding in the potentials made the search settle nodes again and
    /// again.
    fn search(
        &mut self,
        ([start, goal], first, adjacency): ([u32; 2], f64, &Adjacency<f64>),
        (limits, limit): (&Limits, f64),
        key: impl Fn(u32, HopLabel<f64>) -> f64,
        cross: impl Fn(HopLabel<f64>, f64, f64) -> Option<HopLabel<f64>> + Copy,
    ) -> Result<Option<&AStarLabels<f64>>, SolveError> {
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
            |frontier, node, _| {
                steps_left -= 1;
                node == goal || frontier.label(goal).value >= limit || steps_left == 0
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
        Ok((steps_left > 0).then_some(labels))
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
        let labels = self.search(
            (
                [source, target],
                source_label(query.supply()),
                &ranked.leaving,
            ),
            (limits, limit),
            |node, held| landmarks.bound(held.value, node, target),
            |held, most, factor| {
                Some(HopLabel::new(
                    (factor * held.value).lesser(most).greater(f64::FLOOR),
                ))
            },
        )?;
        Ok(labels.map_or(Found::Undecided, |labels| {
            let mut arcs = labels.trace(target, |arc| {
                graph.arc(arc).map_or(source, |arc| arc.tail().get())
            });
            arcs.reverse();
            (labels.get(target).value > 0.0).then_some(arcs).into()
        }))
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
        let too_low = penalised(
            amount.min(f64::MAX) / supply.min(widest),
            graph.node_count() as u32 + 1,
        );
        let key = |node, after: HopLabel<f64>| {
            let bound = landmarks.bound(after.score(), source, node);
            if bound < too_low { 0.0 } else { bound }
        };
        let labels = self.search(
            ([target, source], 1.0, &ranked.entering),
            (limits, f64::INFINITY),
            key,
            |after, most, factor| (most * after.value >= amount).then(|| after.times(factor)),
        )?;
        // Efficiencies that were held at the floor cannot be told apart.
        let labels = labels.filter(|labels| labels.get(source).value != f64::FLOOR);
        Ok(labels.map_or(Found::Undecided, |labels| {
            let arrives = supply * labels.get(source).value >= amount;
            arrives
                .then(|| labels.trace(source, |arc| graph.heads()[arc.index()]))
                .into()
        }))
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
