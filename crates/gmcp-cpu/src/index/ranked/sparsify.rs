//! Chooses the arcs that the ranked lists of a dense graph keep, in one streaming pass.
//!
//! Each node has a threshold for `u·p` and one for `p`, for its leaving arcs and for its entering
//! ones, and keeps the arcs above them. Thresholds are estimated from a sample of the node's arcs.
//! If nearly all nodes are alike, those share a quantile of the whole graph, which a larger sample
//! gives more precisely. A poor threshold costs speed, never exactness.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use gmcp_graph::{GraphView, NodeId, Real};

use super::arcs::{RankedArc, reversed};
use crate::base::{Ordered, SolveError, cores, filled, reserved};
use crate::search::Simd;

/// About how many arcs a node keeps on each side, for their `u·p` and for their `p`. More costs
/// time and memory; fewer makes searches read whole rows of the graph.
const KEPT: [usize; 2] = [96, 112];

/// One in so many of a node's arcs is in its sample.
const STRIDE: usize = 16;

/// The size of the graph's sample.
const SAMPLES: usize = 1 << 15;

/// The arcs that are kept from one range of tails, with their nodes.
type Kept<F> = Vec<(u32, RankedArc<F>)>;

/// The leaving or the entering arcs: those kept for `u·p` and for `p`, and each node's two
/// thresholds.
pub(super) struct Sparsified<F> {
    pub(super) kept: [Vec<Kept<F>>; 2],
    pub(super) omitted: Vec<[F; 2]>,
}

/// Whether to truncate the lists, which pays only if it omits at least half of the arcs.
pub(crate) fn is_dense<F: Real>(graph: GraphView<'_, F>) -> bool {
    kept_arcs(graph) < graph.arc_count()
}

/// About how many leaving arcs are kept in all, and as many entering ones.
pub(crate) fn kept_arcs<F: Real>(graph: GraphView<'_, F>) -> usize {
    let kept = graph.node_count().saturating_mul(KEPT[0] + KEPT[1]);
    if kept < graph.arc_count() / 2 {
        kept
    } else {
        graph.arc_count()
    }
}

/// Ranges of nodes for threads to take. They do not depend on the number of threads.
pub(super) fn chunks(node_count: usize) -> impl Iterator<Item = Range<usize>> {
    let length = node_count.div_ceil(256).max(1);
    (0..node_count)
        .step_by(length)
        .map(move |start| start..node_count.min(start + length))
}

/// What is kept of the leaving arcs, and of the entering ones.
pub(super) fn select_arcs<F: Real>(
    graph: GraphView<'_, F>,
) -> Result<[Sparsified<F>; 2], SolveError> {
    let mut quantiles = [0, 1].map(|key| Quantiles::of(graph, key));
    let of_heads = head_thresholds(graph, &mut quantiles)?;
    let pieces = cores::map(
        graph.arc_count(),
        chunks(graph.node_count()).collect(),
        |tails| select(graph, tails, &quantiles, &of_heads),
    )?;
    let side = |omitted| Sparsified {
        kept: [Vec::new(), Vec::new()],
        omitted,
    };
    let mut sides = [side(reserved(graph.node_count())?), side(of_heads)];
    for piece in pieces {
        let Piece { of_tails, kept } = piece?;
        sides[0].omitted.extend(of_tails);
        let lists = sides.iter_mut().flat_map(|side| &mut side.kept);
        lists
            .zip(kept.into_iter().flatten())
            .for_each(|(list, arcs)| list.push(arcs));
    }
    Ok(sides)
}

/// An arc's `u·p` and `p`; 0·∞ counts as 0.
#[inline(always)]
fn keys<F: Real>(capacity: F, factor: F) -> [F; 2] {
    [(capacity * factor).greater(F::zero()), factor]
}

/// Quantiles over the whole graph of one key: `u·p` or `p`.
struct Quantiles<F> {
    /// The threshold that keeps the intended number of arcs per node.
    usual: F,
    /// The range in which a typical node's own estimate almost always falls.
    plausible: [F; 2],
    nodes_are_alike: bool,
}

impl<F: Real> Quantiles<F> {
    fn of(graph: GraphView<'_, F>, key: usize) -> Self {
        let (arc_count, samples) = (graph.arc_count() as u64, SAMPLES.min(graph.arc_count()));
        let sample = |step| {
            let arc = ((u64::from(spread(step)) * arc_count) >> 32) as usize;
            keys(graph.capacities()[arc], graph.factors()[arc])[key]
        };
        let mut values: Vec<F> = (0..samples).map(sample).collect();
        let mut keeping = |per_node: usize| {
            let place = samples as u64 * (per_node * graph.node_count()) as u64 / arc_count;
            let place = (place as usize).min(samples - 1);
            *values
                .select_nth_unstable_by_key(place, |&value| Reverse(Ordered(value)))
                .1
        };
        Self {
            usual: keeping(KEPT[key]),
            plausible: [keeping(KEPT[key] * 5), keeping(KEPT[key] / 2)],
            nodes_are_alike: false,
        }
    }

    fn is_usual(&self, sample: &Sample<F>) -> bool {
        let (estimate, [low, high]) = (sample.least(), self.plausible);
        low <= estimate
            && estimate <= high
            && estimate > F::zero()
            && sample.values[0] >= self.usual
    }

    /// Decides whether nine nodes in ten are typical. If not, one that looks so may do it by
    /// chance.
    fn compare_with(&mut self, samples: &[Sample<F>]) {
        let usual = samples
            .iter()
            .filter(|sample| self.is_usual(sample))
            .count();
        self.nodes_are_alike = 10 * usual >= 9 * samples.len();
    }

    /// A node's threshold. It is at least [`Real::FLOOR`], so it bounds arcs whose `u·p` underflows
    /// too.
    fn threshold(&self, sample: &Sample<F>) -> F {
        let is_usual = self.nodes_are_alike && self.is_usual(sample);
        if is_usual { self.usual } else { sample.least() }.greater(F::FLOOR)
    }
}

/// Multiples of the golden ratio spread evenly, and do not fall in step with the rows.
fn spread(step: usize) -> u32 {
    (step as u32).wrapping_mul(0x9E37_79B9)
}

/// The largest values of a node's sample, falling. The last estimates a threshold that keeps twice
/// the intended number of arcs, since it may be off by that much.
#[derive(Clone, Copy)]
struct Sample<F> {
    values: [F; 2 * KEPT[1] / STRIDE],
    length: usize,
}

impl<F: Real> Sample<F> {
    fn pair() -> [Self; 2] {
        KEPT.map(|kept| Self {
            values: [F::zero(); _],
            length: 2 * kept / STRIDE,
        })
    }

    fn least(&self) -> F {
        self.values[self.length - 1]
    }

    #[inline(always)]
    fn add(&mut self, mut value: F) {
        if value > self.least() {
            for held in &mut self.values[..self.length] {
                (*held, value) = (held.greater(value), held.lesser(value));
            }
        }
    }
}

fn head_thresholds<F: Real>(
    graph: GraphView<'_, F>,
    quantiles: &mut [Quantiles<F>; 2],
) -> Result<Vec<[F; 2]>, SolveError> {
    let of_key = |key: usize| {
        let mut samples = filled(graph.node_count(), Sample::pair()[key])?;
        // A compact copy of each sample's least value, which stays in the cache.
        let mut leasts = filled(graph.node_count(), F::zero())?;
        let is_sampled = |tail: &NodeId| spread(tail.index()) < u32::MAX / STRIDE as u32;
        for row in graph.nodes().filter(is_sampled).map(|tail| graph.row(tail)) {
            for ((&head, &u), &p) in row.heads().iter().zip(row.capacities()).zip(row.factors()) {
                let (head, value) = (head as usize, keys(u, p)[key]);
                if value > leasts[head] {
                    samples[head].add(value);
                    leasts[head] = samples[head].least();
                }
            }
        }
        Ok::<_, SolveError>(samples)
    };
    let (by_most, by_factor) = cores::join(graph.arc_count(), || of_key(0), || of_key(1));
    let (by_most, by_factor) = (by_most?, by_factor?);
    quantiles[0].compare_with(&by_most);
    quantiles[1].compare_with(&by_factor);
    let both = |(most, factor)| {
        [
            quantiles[0].threshold(&most),
            quantiles[1].threshold(&factor),
        ]
    };
    let mut thresholds = reserved(graph.node_count())?;
    thresholds.extend(by_most.into_iter().zip(by_factor).map(both));
    Ok(thresholds)
}

/// The result for a range of tails: their thresholds, and the kept arcs by direction and key.
struct Piece<F> {
    of_tails: Vec<[F; 2]>,
    kept: [[Kept<F>; 2]; 2],
}

fn select<F: Real>(
    graph: GraphView<'_, F>,
    tails: Range<usize>,
    quantiles: &[Quantiles<F>; 2],
    of_heads: &[[F; 2]],
) -> Result<Piece<F>, SolveError> {
    let lower = |one: [F; 2], other: &[F; 2]| [0, 1].map(|key| one[key].lesser(other[key]));
    let of_any_head = of_heads.iter().fold([F::infinity(); 2], lower);
    let simd = Simd::default();
    let mut piece = Piece {
        of_tails: reserved(tails.len())?,
        kept: Default::default(),
    };
    for lists in &mut piece.kept {
        for (list, kept) in lists.iter_mut().zip(KEPT) {
            list.try_reserve(tails.len() * kept * 9 / 8)?;
        }
    }
    let mut is_out_of_memory = false;
    for tail in tails.map(|tail| NodeId::new(tail as u32)) {
        let row = graph.row(tail);
        let mut sample = Sample::pair();
        for (&u, &p) in row.capacities().iter().zip(row.factors()).step_by(STRIDE) {
            sample
                .iter_mut()
                .zip(keys(u, p))
                .for_each(|(sample, value)| sample.add(value));
        }
        let of_tail = [0, 1].map(|key| quantiles[key].threshold(&sample[key]));
        piece.of_tails.push(of_tail);
        let [most, factor] = lower(of_any_head, &of_tail);
        simd.filter_row(
            row,
            move |u, p| (u * p > most) | (p > factor),
            |at| {
                let Some(arc) = RankedArc::leaving(row, tail, at) else {
                    return;
                };
                let sides = [
                    (of_tail, (tail.get(), arc)),
                    (
                        of_heads[arc.other_end as usize],
                        reversed((tail.get(), arc)),
                    ),
                ];
                for (lists, (thresholds, entry)) in piece.kept.iter_mut().zip(sides) {
                    for ((list, threshold), value) in
                        lists.iter_mut().zip(thresholds).zip([arc.most, arc.factor])
                    {
                        if value > threshold {
                            match list.try_reserve(1) {
                                Ok(()) => list.push(entry),
                                Err(_) => is_out_of_memory = true,
                            }
                        }
                    }
                }
            },
        );
    }
    if is_out_of_memory {
        Err(SolveError::OutOfMemory)
    } else {
        Ok(piece)
    }
}
