//! The readers' rules for column names, for a program that takes links from a dataframe or another
//! library's graph. With these it can find the columns that a file's reader would, and warn of
//! those that such a reader would heed and it does not.

use super::columns::{could_be_reverse, source_and_target};
use super::direction::{DirectionKind, Way};
pub use super::grids::are_buses;
use super::grids::is_status;
use super::roles::{positions, simplified};
use super::unit::{Unit, has_foreign_unit};
use crate::{ReadOptions, Role};

/// The columns that may hold the sources, and those for the targets, the likeliest first. More
/// than one means that the choice deserves a warning.
///
/// ```
/// let names = ["start", "end", "From", "to_bus"].map(String::from);
/// assert_eq!(gmcp_io::in_memory::ends(&names), [vec![2], vec![1, 3]]);
/// ```
pub fn ends(names: &[String]) -> [Vec<usize>; 2] {
    let has_pair = source_and_target(names, &ReadOptions::new()).is_some();
    [Role::From, Role::To].map(|role| {
        let rank = |at: &usize| role.rank(&simplified(&names[*at]));
        let mut found = Vec::from_iter((0..names.len()).filter(|at| rank(at).is_some()));
        found.sort_by_key(rank);
        // `from` and `to` have rank 0, and `source` and `target` rank 1. Only these rival each other.
        if has_pair || found.first().and_then(rank) == Some(0) {
            found.retain(|at| rank(at) <= Some(1));
            found.sort_by_key(|at| has_pair && rank(at) == Some(0));
        }
        match found.is_empty() {
            true => positions(names, |name| role.is_last_resort(&simplified(name))),
            false => found,
        }
    })
}

/// What a file's reader would take from a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// The capacity, the factor or the loss.
    Value(Role),
    /// A value for the way back.
    WayBack,
    /// A direction other than the graph's for some link, or one that is not understood.
    Direction,
    /// A unit for its factors or losses, such as `%`.
    Unit,
    /// Whether a link is in service. No reader closes a link for it, but each gives a warning.
    Status,
}

/// What is missed if the column `name` is left unused, or read as plain numbers if it is among the
/// `used`. `cells` gives its distinct values, and is called only if the name suggests directions.
pub fn unheeded<E>(
    name: &str,
    used: &[(Role, &str)],
    is_directed: bool,
    cells: impl FnOnce() -> Result<Vec<String>, E>,
) -> Result<Option<Meaning>, E> {
    if let Some((role, _)) = used.iter().find(|(_, used)| *used == name) {
        let has_unit = Unit::named_in(name) != Some(Unit::Plain) || has_foreign_unit(name);
        let is_share = matches!(role, Role::Factor | Role::Loss);
        return Ok((is_share && has_unit).then_some(Meaning::Unit));
    }
    if let Some(kind) = DirectionKind::of(name) {
        let differs = |cell: &String| match kind.way(cell.trim()) {
            Some(Way::Unstated) => false,
            Some(way) => way != if is_directed { Way::Forward } else { Way::Both },
            None => is_directed && kind != DirectionKind::Type,
        };
        return Ok(cells()?.iter().any(differs).then_some(Meaning::Direction));
    }
    if is_status(name) {
        return Ok(Some(Meaning::Status));
    }
    let simple = simplified(name);
    let is_named = |role: &Role| role.rank(&simple).is_some() || role.is_last_resort(&simple);
    let role = [Role::Capacity, Role::Factor, Role::Loss]
        .into_iter()
        .find(is_named);
    let used = Vec::from_iter(used.iter().map(|(_, name)| *name));
    let way_back = could_be_reverse(name, &used).then_some(Meaning::WayBack);
    Ok(role.map(Meaning::Value).or(way_back))
}
