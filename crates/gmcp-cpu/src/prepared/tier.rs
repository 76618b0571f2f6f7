//! The arcs that good routes are made of, by tail and by head, each row ranked by `u·p`.
//!
//! A route delivers no more than `u·p`, nor than `p·supply`, of any of its arcs. So if every arc
//! left out has `u·p ≤ θ` and `p ≤ φ`, a route that delivers more than `min(θ, φ·supply)` lies
//! wholly in the tier, and the best such route there is the best in the graph.

use alloc::vec::Vec;

use gmcp_graph::{GraphView, Real, transfer};

use crate::Simd;
use crate::rows::Rows;

/// How many arcs per node a dense graph keeps for their `u·p`; half as many again are kept for
/// their `p`. More costs time and memory; fewer sends more queries to the plain search.
pub(super) const ARCS_PER_NODE: usize = 128;

/// How many arcs are looked at to choose the thresholds.
const SAMPLES: usize = 1 << 15;

/// An arc as one of its ends sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link<F> {
    /// The most that it delivers: `u·p`, positive.
    pub(super) most: F,
    pub(super) factor: F,
    pub(super) other_end: u32,
    pub(super) arc: u32,
}

impl<F: Real> Link<F> {
    /// The same bits as [`transfer`] gives, since rounding keeps the order of products.
    #[inline(always)]
    pub(super) fn transfer(&self, amount: F) -> F {
        (self.factor * amount).lesser(self.most).greater(F::FLOOR)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tier<F> {
    pub(super) leaving: Rows<Link<F>>,
    pub(super) entering: Rows<Link<F>>,
    /// θ and φ; both are 0 if every arc is kept.
    most_left_out: F,
    factor_left_out: F,
}

impl<F: Real> Tier<F> {
    pub(super) fn new(graph: GraphView<'_, F>, arcs_per_node: usize) -> Self {
        let (most_left_out, factor_left_out) = thresholds(graph, arcs_per_node);
        let mut leaving = select(graph, most_left_out, factor_left_out, arcs_per_node);
        let reversed = graph.nodes().flat_map(|tail| {
            let other_end = tail.get();
            let links = leaving.row(other_end).iter();
            links.map(move |&link| (link.other_end, Link { other_end, ..link }))
        });
        let mut entering = Rows::group(graph.node_count(), reversed);
        rank(&mut leaving);
        rank(&mut entering);
        Self {
            leaving,
            entering,
            most_left_out,
            factor_left_out,
        }
    }

    /// The most that a route can deliver if it uses an arc outside the tier.
    pub(super) fn blind_spot(&self, supply: F) -> F {
        transfer(F::infinity(), self.factor_left_out, supply).lesser(self.most_left_out)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let bytes =
            |rows: &Rows<Link<F>>| size_of_val(&rows.offsets[..]) + size_of_val(&rows.entries[..]);
        bytes(&self.leaving) + bytes(&self.entering)
    }
}

/// About how many arcs the tier keeps. Thinning pays only if it leaves out at least half.
pub(super) fn expected_size<F: Real>(graph: GraphView<'_, F>, arcs_per_node: usize) -> usize {
    let thin = graph.node_count().saturating_mul(arcs_per_node * 3 / 2);
    if thin < graph.arc_count() / 2 {
        thin
    } else {
        graph.arc_count()
    }
}

/// θ and φ, as quantiles of a sample. A poor choice costs speed, never exactness.
fn thresholds<F: Real>(graph: GraphView<'_, F>, arcs_per_node: usize) -> (F, F) {
    let arc_count = graph.arc_count();
    if expected_size(graph, arcs_per_node) == arc_count {
        return (F::zero(), F::zero());
    }
    // Multiples of the golden ratio spread evenly, and do not fall in step with the rows.
    let samples = SAMPLES.min(arc_count);
    let fractions = (0..samples as u32).map(|step| u64::from(step.wrapping_mul(0x9E37_79B9)));
    let arcs = fractions.map(|fraction| ((fraction * arc_count as u64) >> 32) as usize);
    let quantile = |kept_per_node: usize, value: &dyn Fn(usize) -> F| {
        let mut values: Vec<F> = arcs.clone().map(value).collect();
        let kept = samples as u64 * (kept_per_node * graph.node_count()) as u64 / arc_count as u64;
        let (_, &mut threshold, _) = values.select_nth_unstable_by(kept as usize, descending);
        threshold.greater(F::FLOOR)
    };
    let (capacities, factors) = (graph.capacities(), graph.factors());
    let most = |arc: usize| transfer(capacities[arc], factors[arc], F::infinity());
    (
        quantile(arcs_per_node, &most),
        quantile(arcs_per_node / 2, &|arc| factors[arc]),
    )
}

/// One streaming pass. Arcs that carry nothing, and self-loops, are on no route.
fn select<F: Real>(
    graph: GraphView<'_, F>,
    theta: F,
    phi: F,
    arcs_per_node: usize,
) -> Rows<Link<F>> {
    let simd = Simd::default();
    let mut offsets = Vec::with_capacity(graph.node_count() + 1);
    let mut entries = Vec::with_capacity(expected_size(graph, arcs_per_node));
    offsets.push(0);
    for tail in graph.nodes() {
        let row = graph.row(tail);
        let is_kept = move |u: F, p: F| (u * p > theta) | (p > phi);
        simd.sift(row, is_kept, |at| {
            let (other_end, factor) = (row.heads()[at], row.factors()[at]);
            let most = transfer(row.capacities()[at], factor, F::infinity());
            if most > F::zero() && other_end != tail.get() {
                let arc = row.arc_id(at).get();
                entries.push(Link {
                    most,
                    factor,
                    other_end,
                    arc,
                });
            }
        });
        offsets.push(entries.len() as u32);
    }
    entries.shrink_to_fit();
    Rows { offsets, entries }
}

fn rank<F: Real>(rows: &mut Rows<Link<F>>) {
    for ends in rows.offsets.windows(2) {
        let row = &mut rows.entries[ends[0] as usize..ends[1] as usize];
        // Stable, so that ties fall the same way under any compiler.
        row.sort_by(|one, other| descending(&one.most, &other.most));
    }
}

fn descending<F: Real>(one: &F, other: &F) -> core::cmp::Ordering {
    other.partial_cmp(one).unwrap_or(core::cmp::Ordering::Equal)
}
