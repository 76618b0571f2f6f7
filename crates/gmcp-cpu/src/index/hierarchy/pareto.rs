//! Sets of paths between two nodes, of which none beats another.

use alloc::vec::Vec;

use gmcp_graph::Real;

use crate::ties::arc_penalty;

/// A path that turns `x` into `min(most, efficiency·x)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effect {
    pub(super) efficiency: f64,
    pub(super) most: f64,
    /// The efficiency less the penalty for each arc, so that the shorter of two that tie wins.
    pub(super) rank: f64,
}

impl Effect {
    pub(super) fn of_arc(most: f64, factor: f64) -> Self {
        Self {
            efficiency: factor,
            most,
            rank: factor * (1.0 - arc_penalty::<f64>()),
        }
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self {
            efficiency: self.efficiency * next.efficiency,
            most: (self.most * next.efficiency).lesser(next.most),
            rank: self.rank * next.rank,
        }
    }
}

/// What a set holds: an effect, and perhaps how the path is made.
pub(super) trait Member: Copy {
    fn effect(&self) -> Effect;
}

impl Member for Effect {
    #[inline(always)]
    fn effect(&self) -> Effect {
        *self
    }
}

/// Adds what `make` gives for `new`, unless a member beats it. A set is in order of falling rank
/// and rising `most`.
#[inline(always)]
pub(super) fn insert<M: Member>(set: &mut Vec<M>, new: Effect, make: impl FnOnce() -> M) {
    let mut place = 0;
    while let Some(old) = set
        .get(place)
        .map(M::effect)
        .filter(|old| old.rank >= new.rank)
    {
        if old.most >= new.most {
            return;
        }
        if old.rank == new.rank {
            break;
        }
        place += 1;
    }
    let beaten = set[place..]
        .iter()
        .take_while(|old| old.effect().most <= new.most)
        .count();
    if beaten == 0 {
        set.insert(place, make());
    } else {
        set[place] = make();
        set.drain(place + 1..place + beaten);
    }
}

/// Adds the paths made of one of `firsts` and then one of `seconds`. `make` is told the places of
/// the parts.
#[inline(always)]
pub(super) fn insert_composed<M: Member>(
    set: &mut Vec<M>,
    firsts: &[impl Member],
    seconds: &[impl Member],
    make: impl Fn(Effect, [usize; 2]) -> M,
) {
    let (Some(first), Some(second)) = (corner(firsts), corner(seconds)) else {
        return;
    };
    // Nearly always, something there beats them all.
    let best = first.then(second);
    let beats = |old: Effect| (old.rank >= best.rank) & (old.most >= best.most);
    if set
        .iter()
        .fold(false, |is_beaten, old| is_beaten | beats(old.effect()))
    {
        return;
    }
    // Only a wider part where the path is narrowest can help.
    let mut places = [0, 0];
    while let (Some(first), Some(second)) = (firsts.get(places[0]), seconds.get(places[1])) {
        let both = first.effect().then(second.effect());
        insert(set, both, || make(both, places));
        places[usize::from(both.most == second.effect().most)] += 1;
    }
}

/// The best rank of a set, with its largest `most`.
#[inline(always)]
fn corner(set: &[impl Member]) -> Option<Effect> {
    Some(Effect {
        most: set.last()?.effect().most,
        ..set.first()?.effect()
    })
}
