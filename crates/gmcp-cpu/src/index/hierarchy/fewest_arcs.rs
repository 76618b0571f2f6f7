//! The rule for ties in a hierarchy: of the most efficient walks, the one with the fewest arcs.
//!
//! The sweeps have given each ancestor its best efficiency to the target. A shortcut is *tight* if a
//! walk over it can tie with the best. This pass follows those alone, up from the source and then
//! down to the target, and keeps the shortest walk to each ancestor.

use alloc::vec::Vec;

use super::chordal::{DOWN, UP};
use super::search_graph::{SearchGraph, Shortcut};
use crate::base::NONE;
use crate::engine::{Pair, just_below};

/// The ancestors of one end by depth: their places, and their best efficiencies to the target.
#[derive(Clone, Copy)]
pub(super) struct Swept<'a> {
    pub(super) places: &'a [u32],
    pub(super) efficiencies: &'a [f64],
}

/// A shortcut, and the depth of the end that a walk over it comes from.
#[derive(Clone, Copy)]
pub(super) struct Predecessor {
    pub(super) shortcut: u32,
    pub(super) depth: u32,
}

const NO_PREDECESSOR: Predecessor = Predecessor {
    shortcut: NONE,
    depth: NONE,
};

/// A walk from the source, whose `most` allows for the supply, and its last shortcut.
type Walk = Option<(Pair<f64>, Predecessor)>;

#[derive(Default)]
pub(super) struct FewestArcs {
    /// The downward shortcuts that may be tight, each with its lower depth, from the target up.
    pub(super) contenders: Vec<(u32, u32)>,
    /// By direction and depth.
    walks: [Vec<Walk>; 2],
}

impl FewestArcs {
    /// Fills `shortcuts` with those of the walk, last first, each with its direction. `None` if
    /// rounding leaves no walk that delivers the `demand`.
    pub(super) fn find(
        &mut self,
        search_graph: &SearchGraph,
        [source, target]: [Swept<'_>; 2],
        [supply, demand]: [f64; 2],
        shortcuts: &mut Vec<(usize, u32)>,
    ) -> Option<()> {
        let lowest = source.places.len() - 1;
        let enough = just_below(source.efficiencies[lowest]);
        // The sweeps multiplied in another order.
        let demand = demand * (1.0 - 32.0 * f64::EPSILON);
        let offer = |walk: &mut Walk, onward: f64, from: Pair<f64>, shortcut: &Shortcut, last| {
            let path = from.then(shortcut.pair());
            let is_tight = path.efficiency * onward >= enough && path.most * onward >= demand;
            let rank = |path: Pair<f64>| (!path.hops, path.efficiency);
            if is_tight && walk.is_none_or(|(old, _)| rank(path) > rank(old)) {
                *walk = Some((path, last));
            }
        };

        let [up, down] = &mut self.walks;
        up.clear();
        up.resize(lowest, None);
        up.push(Some((Pair::empty(supply), NO_PREDECESSOR)));
        let rows = &search_graph.shortcuts[UP];
        for (depth, &place) in source.places.iter().enumerate().rev() {
            let Some((from, _)) = up[depth] else { continue };
            for (id, shortcut) in (rows.offsets[place as usize]..).zip(rows.row(place)) {
                let last = Predecessor {
                    shortcut: id,
                    depth: depth as u32,
                };
                let onward = source.efficiencies[shortcut.depth()];
                offer(&mut up[shortcut.depth()], onward, from, shortcut, last);
            }
        }

        down.clear();
        down.extend(target.places.iter().enumerate().map(|(depth, place)| {
            let is_common = source.places.get(depth) == Some(place);
            Some((
                up.get(depth).filter(|_| is_common)?.as_ref()?.0,
                NO_PREDECESSOR,
            ))
        }));
        for &(id, depth) in self.contenders.iter().rev() {
            let shortcut = &search_graph.shortcuts[DOWN].entries[id as usize];
            if let Some((from, _)) = down[shortcut.depth()] {
                let last = Predecessor {
                    shortcut: id,
                    depth: shortcut.depth() as u32,
                };
                let onward = target.efficiencies[depth as usize];
                offer(&mut down[depth as usize], onward, from, shortcut, last);
            }
        }

        let mut depth = target.places.len() - 1;
        for direction in [DOWN, UP] {
            loop {
                let (_, last) = self.walks[direction][depth]?;
                if last.shortcut == NONE {
                    break;
                }
                shortcuts.push((direction, last.shortcut));
                depth = last.depth as usize;
            }
        }
        Some(())
    }
}
