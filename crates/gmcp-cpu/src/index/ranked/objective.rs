//! The two objectives of the bidirectional search. They mirror each other: the end at which the
//! amount is known has scalar labels, and the other end has Pareto labels.
//!
//! | Objective | Known | Scalar label | Pareto labels | Value of a route |
//! |---|---|---|---|---|
//! | [`MaxDelivery`] | The supply | What a node holds | To the target | What it delivers |
//! | [`MinSend`] | The demand | The efficiency to the target | From the source | Its efficiency |

use gmcp_graph::Real;

use super::arcs::{ArcFilter, RankedArc};
use super::bags::ParetoLabel;
use crate::search::{arc_penalty, penalised};

/// The arithmetic of a search that maximises a value. `best` is the best value so far, `pair` is a
/// Pareto label, and `ceiling` bounds the scalar labels that it can still meet.
pub(super) trait Objective<F: Real>: Copy {
    /// Whether the scalar labels start at the source.
    const SCALAR_IS_FORWARD: bool;

    /// The first scalar label, the `most` of the first Pareto label, and a value below every
    /// route's.
    fn start(self) -> [F; 3];

    /// An arc's factor, less any penalty for the arc.
    fn weigh(factor: F) -> F;

    /// What `arc` makes of a label that has `hops` arcs behind it.
    fn cross(self, label: F, hops: u32, arc: &RankedArc<F>) -> F;

    /// The `most` of `pair` with `arc` added.
    fn extended_most(pair: &ParetoLabel<F>, arc: &RankedArc<F>) -> F;

    /// The value of the route that a Pareto label and a scalar label make where they meet.
    fn combine(self, pair: &ParetoLabel<F>, label: F, hops: u32) -> F;

    /// A bound on [`combine`](Self::combine) for all labels up to `ceiling`.
    fn bound(self, pair: &ParetoLabel<F>, ceiling: F) -> F;

    /// Whether `one` is as good as `other` wherever that could beat `best`.
    fn dominates(self, one: &ParetoLabel<F>, other: &ParetoLabel<F>, ceiling: F, best: F) -> bool;

    /// The arcs over which a scalar label can still beat `best`.
    fn filter_for_label(self, label: F, best: F) -> ArcFilter<F>;

    /// The same for a Pareto label.
    fn filter_for_pair(self, pair: &ParetoLabel<F>, ceiling: F, best: F) -> ArcFilter<F>;
}

#[derive(Clone, Copy)]
pub(super) struct MaxDelivery<F> {
    pub(super) supply: F,
}

fn transfer<F: Real>(pair: &ParetoLabel<F>, amount: F) -> F {
    (pair.efficiency * amount)
        .greater(F::FLOOR)
        .lesser(pair.most)
}

impl<F: Real> Objective<F> for MaxDelivery<F> {
    const SCALAR_IS_FORWARD: bool = true;

    fn start(self) -> [F; 3] {
        [self.supply, F::infinity(), F::zero()]
    }

    #[inline(always)]
    fn weigh(factor: F) -> F {
        factor
    }

    #[inline(always)]
    fn cross(self, label: F, _: u32, arc: &RankedArc<F>) -> F {
        arc.transfer(label)
    }

    #[inline(always)]
    fn extended_most(pair: &ParetoLabel<F>, arc: &RankedArc<F>) -> F {
        transfer(pair, arc.most)
    }

    #[inline(always)]
    fn combine(self, pair: &ParetoLabel<F>, label: F, _: u32) -> F {
        transfer(pair, label)
    }

    #[inline(always)]
    fn bound(self, pair: &ParetoLabel<F>, ceiling: F) -> F {
        transfer(pair, ceiling)
    }

    #[inline(always)]
    fn dominates(self, one: &ParetoLabel<F>, other: &ParetoLabel<F>, ceiling: F, _: F) -> bool {
        one.efficiency >= other.efficiency && one.most >= transfer(other, ceiling)
    }

    #[inline(always)]
    fn filter_for_label(self, label: F, best: F) -> ArcFilter<F> {
        ArcFilter {
            most_weight: F::one(),
            most_threshold: best,
            factor_weight: label,
            factor_threshold: best,
            amount: label,
        }
    }

    #[inline(always)]
    fn filter_for_pair(self, pair: &ParetoLabel<F>, ceiling: F, best: F) -> ArcFilter<F> {
        ArcFilter {
            most_weight: pair.efficiency,
            factor_weight: pair.efficiency * ceiling,
            ..self.filter_for_label(ceiling, best)
        }
    }
}

/// Efficiencies bear the penalty for each arc, so the shortest of routes that tie is the best.
#[derive(Clone, Copy)]
pub(super) struct MinSend<F> {
    demand: F,
    supply: F,
    /// Less than the demand by more than the penalties of any path.
    loose_demand: F,
}

impl<F: Real> MinSend<F> {
    pub(super) fn new(demand: F, supply: F, node_count: usize) -> Self {
        let loose_demand = penalised(
            demand.lesser(F::max_value()),
            (node_count as u32).saturating_add(2),
        );
        Self {
            demand,
            supply,
            loose_demand,
        }
    }

    /// Whether `held` meets the demand at a node with this label.
    #[inline(always)]
    fn is_met(self, held: F, label: F, hops: u32) -> bool {
        held * label >= penalised(self.demand, hops)
    }

    #[inline(always)]
    fn filter(self, most_weight: F, factor_weight: F, best: F) -> ArcFilter<F> {
        ArcFilter {
            most_weight,
            most_threshold: self.loose_demand,
            factor_weight,
            factor_threshold: best,
            amount: self.demand / most_weight,
        }
    }
}

impl<F: Real> Objective<F> for MinSend<F> {
    const SCALAR_IS_FORWARD: bool = false;

    fn start(self) -> [F; 3] {
        [F::one(), self.supply, self.loose_demand / self.supply]
    }

    #[inline(always)]
    fn weigh(factor: F) -> F {
        factor * (F::one() - arc_penalty())
    }

    #[inline(always)]
    fn cross(self, label: F, hops: u32, arc: &RankedArc<F>) -> F {
        if self.is_met(arc.most, label, hops) {
            (label * Self::weigh(arc.factor)).greater(F::FLOOR)
        } else {
            F::zero()
        }
    }

    #[inline(always)]
    fn extended_most(pair: &ParetoLabel<F>, arc: &RankedArc<F>) -> F {
        arc.transfer(pair.most)
    }

    #[inline(always)]
    fn combine(self, pair: &ParetoLabel<F>, label: F, hops: u32) -> F {
        if self.is_met(pair.most, label, hops) {
            (pair.efficiency * label).greater(F::FLOOR)
        } else {
            F::zero()
        }
    }

    #[inline(always)]
    fn bound(self, pair: &ParetoLabel<F>, ceiling: F) -> F {
        if pair.most * ceiling >= self.loose_demand {
            (pair.efficiency * ceiling).greater(F::FLOOR)
        } else {
            F::zero()
        }
    }

    /// `other` beats `best` only with a label above `best / efficiency`.
    #[inline(always)]
    fn dominates(self, one: &ParetoLabel<F>, other: &ParetoLabel<F>, _: F, best: F) -> bool {
        let always_serves = one.most * (best / other.efficiency) >= self.demand;
        one.efficiency >= other.efficiency && (one.most >= other.most || always_serves)
    }

    #[inline(always)]
    fn filter_for_label(self, label: F, best: F) -> ArcFilter<F> {
        self.filter(label, label, best)
    }

    #[inline(always)]
    fn filter_for_pair(self, pair: &ParetoLabel<F>, ceiling: F, best: F) -> ArcFilter<F> {
        self.filter(ceiling, pair.efficiency * ceiling, best)
    }
}
