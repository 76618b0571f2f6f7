//! The cost of an arc is `−ln p`, so the shortest path is the most efficient. Costs are whole
//! numbers of 2⁻⁴⁸, which makes the search exact.
//!
//! A forward residual arc costs `−ln p` plus 3 units, and its reverse costs `ln p` minus 1 unit.
//! The two small terms change a factor by 1e-14, and break all ties:
//!
//! - The reverse arcs of a cycle of flow would form a negative cycle, even without losses.
//!   Augmenting along shortest paths never makes a negative cycle, so the flow has no cycles.
//! - An arc and its reverse together cost 2. So an arc can be saturated again only once its tail is
//!   farther from the source, as in the method of Edmonds and Karp, and the augmentations end.
//!
//! The simplex knows no such terms. On its flows a reverse arc therefore costs 1 unit more, not less,
//! which keeps its potentials valid and still makes the augmentations end.

pub(crate) type Cost = i64;

const UNITS_PER_NEPER: f64 = (1u64 << 48) as f64;

/// The cost of an efficiency of 1e-304, close to the least that `f64` holds at full precision.
pub(crate) const MAX_COST: Cost = 700 << 48;

/// Stands for "no path", with room to add costs to it.
pub(crate) const UNREACHED: Cost = Cost::MAX / 2;

/// What an arc and its reverse cost together: at first, and on a flow from the simplex.
pub(crate) const ROUND_TRIP: Cost = 2;
pub(crate) const SIMPLEX_ROUND_TRIP: Cost = 4;

/// `−ln p`, without a term to break ties.
#[inline]
pub(crate) fn length(factor: f64) -> Cost {
    (0.5 - libm::log(factor) * UNITS_PER_NEPER) as Cost
}

#[inline]
pub(crate) fn of_factor(factor: f64) -> Cost {
    length(factor) + 3
}

pub(crate) fn efficiency(cost: Cost) -> f64 {
    libm::exp(-cost as f64 / UNITS_PER_NEPER)
}
