//! The two things that the search from both ends can seek. They mirror each other.
//!
//! | Goal | Known | Labels | Stretches | Value of a route |
//! |---|---|---|---|---|
//! | [`Most`] | The supply | What a node holds | To the target | What it delivers |
//! | [`Least`] | The demand | The efficiency to the target | From the source | Its efficiency |

use gmcp_graph::Real;

use super::stretches::Stretch;
use super::tier::{RankedArc, Wanted};
use crate::ties::{arc_penalty, penalised};

/// The arithmetic of a search that maximises a value. `best` is the best value so far.
pub(super) trait Goal<F: Real>: Copy {
    /// Whether labels start at the source.
    const LABELS_GO_FORWARD: bool;

    /// The first label, the `most` of the empty stretch, and a value below every route's.
    fn start(self) -> [F; 3];

    /// What an arc's factor counts for in a value.
    fn weigh(factor: F) -> F;

    /// What `arc` makes of a label that has `hops` arcs behind it.
    fn cross(self, label: F, hops: u32, arc: &RankedArc<F>) -> F;

    /// The `most` of `stretch` with `arc` added.
    fn lengthen(stretch: &Stretch<F>, arc: &RankedArc<F>) -> F;

    /// The value of the route that a stretch and a label make.
    fn join(self, stretch: &Stretch<F>, label: F, hops: u32) -> F;

    /// A bound on [`join`](Self::join) for all labels up to `ceiling`.
    fn bound(self, stretch: &Stretch<F>, ceiling: F) -> F;

    /// Whether `one` is as good as `other` wherever that could beat `best`.
    fn dominates(self, one: &Stretch<F>, other: &Stretch<F>, ceiling: F, best: F) -> bool;

    fn wanted_after_label(self, label: F, best: F) -> Wanted<F>;

    fn wanted_after_stretch(self, stretch: &Stretch<F>, ceiling: F, best: F) -> Wanted<F>;
}

#[derive(Clone, Copy)]
pub(super) struct Most<F> {
    pub(super) supply: F,
}

fn transfer<F: Real>(stretch: &Stretch<F>, amount: F) -> F {
    (stretch.efficiency * amount)
        .greater(F::FLOOR)
        .lesser(stretch.most)
}

impl<F: Real> Goal<F> for Most<F> {
    const LABELS_GO_FORWARD: bool = true;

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
    fn lengthen(stretch: &Stretch<F>, arc: &RankedArc<F>) -> F {
        transfer(stretch, arc.most)
    }

    #[inline(always)]
    fn join(self, stretch: &Stretch<F>, label: F, _: u32) -> F {
        transfer(stretch, label)
    }

    #[inline(always)]
    fn bound(self, stretch: &Stretch<F>, ceiling: F) -> F {
        transfer(stretch, ceiling)
    }

    #[inline(always)]
    fn dominates(self, one: &Stretch<F>, other: &Stretch<F>, ceiling: F, _: F) -> bool {
        one.efficiency >= other.efficiency && one.most >= transfer(other, ceiling)
    }

    #[inline(always)]
    fn wanted_after_label(self, label: F, best: F) -> Wanted<F> {
        Wanted {
            most_weight: F::one(),
            most_threshold: best,
            factor_weight: label,
            factor_threshold: best,
            amount: label,
        }
    }

    #[inline(always)]
    fn wanted_after_stretch(self, stretch: &Stretch<F>, ceiling: F, best: F) -> Wanted<F> {
        Wanted {
            most_weight: stretch.efficiency,
            factor_weight: stretch.efficiency * ceiling,
            ..self.wanted_after_label(ceiling, best)
        }
    }
}

/// Efficiencies bear the penalty for each arc, so the shortest of routes that tie is the best.
#[derive(Clone, Copy)]
pub(super) struct Least<F> {
    demand: F,
    supply: F,
    /// Less than the demand by more than the penalties of any path.
    lenient: F,
}

impl<F: Real> Least<F> {
    pub(super) fn new(demand: F, supply: F, node_count: usize) -> Self {
        let lenient = penalised(
            demand.lesser(F::max_value()),
            (node_count as u32).saturating_add(2),
        );
        Self {
            demand,
            supply,
            lenient,
        }
    }

    /// Whether `held` meets the demand at a node with this label.
    #[inline(always)]
    fn is_met(self, held: F, label: F, hops: u32) -> bool {
        held * label >= penalised(self.demand, hops)
    }

    #[inline(always)]
    fn wanted(self, most_weight: F, factor_weight: F, best: F) -> Wanted<F> {
        Wanted {
            most_weight,
            most_threshold: self.lenient,
            factor_weight,
            factor_threshold: best,
            amount: self.demand / most_weight,
        }
    }
}

impl<F: Real> Goal<F> for Least<F> {
    const LABELS_GO_FORWARD: bool = false;

    fn start(self) -> [F; 3] {
        [F::one(), self.supply, self.lenient / self.supply]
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
    fn lengthen(stretch: &Stretch<F>, arc: &RankedArc<F>) -> F {
        arc.transfer(stretch.most)
    }

    #[inline(always)]
    fn join(self, stretch: &Stretch<F>, label: F, hops: u32) -> F {
        if self.is_met(stretch.most, label, hops) {
            (stretch.efficiency * label).greater(F::FLOOR)
        } else {
            F::zero()
        }
    }

    #[inline(always)]
    fn bound(self, stretch: &Stretch<F>, ceiling: F) -> F {
        if stretch.most * ceiling >= self.lenient {
            (stretch.efficiency * ceiling).greater(F::FLOOR)
        } else {
            F::zero()
        }
    }

    /// `other` beats `best` only with a label above `best / efficiency`.
    #[inline(always)]
    fn dominates(self, one: &Stretch<F>, other: &Stretch<F>, _: F, best: F) -> bool {
        let always_serves = one.most * (best / other.efficiency) >= self.demand;
        one.efficiency >= other.efficiency && (one.most >= other.most || always_serves)
    }

    #[inline(always)]
    fn wanted_after_label(self, label: F, best: F) -> Wanted<F> {
        self.wanted(label, label, best)
    }

    #[inline(always)]
    fn wanted_after_stretch(self, stretch: &Stretch<F>, ceiling: F, best: F) -> Wanted<F> {
        self.wanted(ceiling, stretch.efficiency * ceiling, best)
    }
}
