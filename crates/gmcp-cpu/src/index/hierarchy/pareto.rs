//! Pareto sets of paths between two nodes. One path dominates another if it is as good in both
//! `score` and `most`. A *wider* path has the larger `most`.
//!
//! The score prefers a short path to a far longer one that is slightly more efficient. What that
//! forgoes is *regret*, and each set adds it up.

use alloc::vec::Vec;

use gmcp_graph::Real;

use crate::search::arc_penalty;

/// The weight of a path, which turns `x` into `min(most, efficiency·x)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weight {
    pub(super) efficiency: f64,
    pub(super) most: f64,
    /// The efficiency less the penalty for each arc, so that the shorter of two that tie wins.
    pub(super) score: f64,
}

impl Weight {
    /// The ideal point of an empty set. Its efficiency is positive, to keep NaN out of products.
    pub(super) const NOTHING: Self = Self {
        efficiency: 1e-100,
        most: f64::NEG_INFINITY,
        score: f64::NEG_INFINITY,
    };

    pub(super) fn of_arc(most: f64, factor: f64, penalty: f64) -> Self {
        Self {
            efficiency: factor,
            most,
            score: factor * (1.0 - penalty),
        }
    }

    /// The share of efficiency that is lost by preferring this path to `other`, beyond the four
    /// epsilons for each arc that rounding can explain.
    #[inline(always)]
    pub(super) fn regret(self, other: Self) -> f64 {
        if other.efficiency <= self.efficiency {
            return 0.0;
        }
        let hops = (1.0 - self.score / self.efficiency) / arc_penalty::<f64>();
        (other.efficiency / self.efficiency - 1.0 - 4.0 * f64::EPSILON * hops).greater(0.0)
    }

    /// The weight of this path followed by `next`.
    #[inline(always)]
    pub(super) fn then(self, next: Self) -> Self {
        Self {
            efficiency: self.efficiency * next.efficiency,
            most: (self.most * next.efficiency).lesser(next.most),
            score: self.score * next.score,
        }
    }
}

/// What a set holds: a weight, and perhaps how the path is made.
pub(super) trait Member: Copy {
    fn weight(&self) -> Weight;
}

impl Member for Weight {
    #[inline(always)]
    fn weight(&self) -> Weight {
        *self
    }
}

/// A set's ideal point: its best score with its largest `most`. It bounds every member.
#[inline(always)]
pub(super) fn ideal(set: &[impl Member]) -> Weight {
    match (set.first(), set.last()) {
        (Some(first), Some(last)) => Weight {
            most: last.weight().most,
            ..first.weight()
        },
        _ => Weight::NOTHING,
    }
}

/// A Pareto set that is being filled, in order of falling score and rising `most`.
#[derive(Clone)]
pub(super) struct ParetoSet<M> {
    /// Copies from the first and the last member. An empty set dominates only [`Weight::NOTHING`].
    scores: [f64; 2],
    mosts: [f64; 2],
    efficiencies: [f64; 2],
    members: Vec<M>,
    /// The sum over all its comparisons, which clearing keeps.
    pub(super) regret: f64,
}

impl<M: Member> ParetoSet<M> {
    pub(super) const EMPTY: Self = Self {
        scores: [-1.0; 2],
        mosts: [-1.0; 2],
        efficiencies: [f64::INFINITY; 2],
        members: Vec::new(),
        regret: 0.0,
    };

    #[inline(always)]
    pub(super) fn members(&self) -> &[M] {
        &self.members
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.members.clear();
        (self.scores, self.efficiencies) = (Self::EMPTY.scores, Self::EMPTY.efficiencies);
    }

    /// Whether the first or the last member dominates `new` with no regret. It has no branch, and
    /// rules out most paths.
    #[inline(always)]
    pub(super) fn ends_dominate(&self, new: Weight) -> bool {
        let beats = |end: usize| {
            (self.scores[end] >= new.score)
                & (self.mosts[end] >= new.most)
                & (self.efficiencies[end] >= new.efficiency)
        };
        beats(0) | beats(1)
    }

    /// Fills an empty set with `members`, which are in order.
    #[inline(always)]
    pub(super) fn seed(&mut self, members: impl Iterator<Item = M>) {
        members.for_each(|member| self.members.push(member));
        self.note_ends();
    }

    pub(super) fn insert(&mut self, new: M) {
        self.insert_from(0, new.weight(), || new);
        self.note_ends();
    }

    /// Adds the paths made of one of `firsts` and then one of `seconds`. `make` is told the places
    /// of the parts.
    #[inline(always)]
    pub(super) fn insert_composed(
        &mut self,
        firsts: &[impl Member],
        seconds: &[impl Member],
        make: impl Fn(Weight, [usize; 2]) -> M,
    ) {
        let (mut places, mut place, mut widest) = ([0, 0], 0, f64::NEG_INFINITY);
        while let (Some(first), Some(second)) = (firsts.get(places[0]), seconds.get(places[1])) {
            // Scores only fall, so one pass over the set serves them all.
            let both = first.weight().then(second.weight());
            if both.most > widest {
                widest = both.most;
                place = self.insert_from(place, both, || make(both, places));
            }
            // Only widening the half that has the bottleneck can give a wider path, so advance that
            // one.
            places[usize::from(both.most == second.weight().most)] += 1;
        }
        self.note_ends();
    }

    /// Adds what `make` gives for `new`, unless a member dominates it. Returns its position: the
    /// number of members that are narrower and have a better score. The search for that starts at
    /// `place`.
    #[inline(always)]
    fn insert_from(&mut self, mut place: usize, new: Weight, make: impl FnOnce() -> M) -> usize {
        let set = &mut self.members;
        let at = |place: usize| set.get(place).map(M::weight);
        while at(place).is_some_and(|old| (old.score > new.score) & (old.most < new.most)) {
            place += 1;
        }
        let dominates = |old: &Weight| (old.score >= new.score) & (old.most >= new.most);
        if let Some(old) = at(place).filter(dominates) {
            self.regret += old.regret(new);
            return place;
        }
        let mut end = place;
        while at(end).is_some_and(|old| old.most <= new.most) {
            end += 1;
        }
        // Bounds and merges take the order of scores for that of efficiencies, so neighbours count
        // too.
        self.regret += at(place.wrapping_sub(1)).map_or(0.0, |old| old.regret(new));
        self.regret += (place..=end)
            .filter_map(at)
            .map(|old| new.regret(old))
            .sum::<f64>();
        if end == set.len() {
            set.truncate(place);
            set.push(make());
        } else if end == place {
            set.insert(place, make());
        } else {
            set[place] = make();
            if end > place + 1 {
                set.drain(place + 1..end);
            }
        }
        place
    }

    #[inline(always)]
    fn note_ends(&mut self) {
        if let (Some(first), Some(last)) = (self.members.first(), self.members.last()) {
            let ends = [first.weight(), last.weight()];
            (self.scores, self.mosts) = (ends.map(|end| end.score), ends.map(|end| end.most));
            self.efficiencies = ends.map(|end| end.efficiency);
        }
    }
}

#[cfg(test)]
mod tests {
    use gmcp_oracle::Rng;

    use super::*;

    fn values(set: &[Weight]) -> Vec<[f64; 2]> {
        set.iter().map(|path| [path.score, path.most]).collect()
    }

    /// By comparing every two.
    fn unbeaten(paths: &[Weight]) -> Vec<[f64; 2]> {
        let all = values(paths);
        let is_beaten = |one: &[f64; 2]| {
            (all.iter()).any(|other| other != one && other[0] >= one[0] && other[1] >= one[1])
        };
        let mut kept: Vec<_> = all.iter().copied().filter(|one| !is_beaten(one)).collect();
        kept.sort_by(|one, other| other[0].total_cmp(&one[0]));
        kept.dedup();
        kept
    }

    #[test]
    fn a_set_keeps_exactly_the_paths_that_no_other_beats() {
        let mut rng = Rng::new(1);
        for _ in 0..3000 {
            let [mut set, firsts, seconds] = [(); 3].map(|()| {
                let (mut set, mut paths) = (ParetoSet::EMPTY, Vec::new());
                for _ in 0..rng.below(9) {
                    // Eighths multiply exactly, and often tie.
                    let [efficiency, most] = [8, 12].map(|top| f64::from(1 + rng.below(top)) / 8.0);
                    paths.push(Weight {
                        efficiency,
                        most,
                        score: efficiency,
                    });
                    set.insert(paths[paths.len() - 1]);
                }
                assert_eq!(values(set.members()), unbeaten(&paths));
                set
            });
            let (firsts, seconds, mut all) =
                (firsts.members(), seconds.members(), set.members().to_vec());
            all.extend(
                firsts
                    .iter()
                    .flat_map(|first| seconds.iter().map(|&second| first.then(second))),
            );
            if !set.ends_dominate(ideal(firsts).then(ideal(seconds))) {
                set.insert_composed(firsts, seconds, |weight, _| weight);
            }
            assert_eq!(values(set.members()), unbeaten(&all));
        }
    }
}
