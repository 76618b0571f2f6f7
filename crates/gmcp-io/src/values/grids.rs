//! Column names that ask for more than a reader does: switches, and the buses of a power grid.

use super::roles::simplified;

/// In [`simplified`] form, and without a leading `is`.
#[rustfmt::skip]
const STATUS_NAMES: [&str; 21] = [
    "inservice", "outofservice", "outserv", "status", "brstatus", "branchstatus", "linestatus",
    "linkstatus", "operstatus", "active", "inactive", "enabled", "disabled", "open", "closed",
    "available", "operational", "energized", "online", "outage", "underconstruction",
];

/// Whether a column of this name may say that some links cannot be used.
pub(crate) fn is_status(name: &str) -> bool {
    let name = simplified(name);
    STATUS_NAMES.contains(&name.strip_prefix("is").unwrap_or(&name))
}

/// Whether the columns of a link's ends are named for buses, as `bus0` and `bus1` are. The lines
/// between buses go both ways, though tables list them once.
///
/// ```
/// assert!(gmcp_io::in_memory::are_buses(["from_bus", "to_bus"]));
/// assert!(!gmcp_io::in_memory::are_buses(["from_bus_stop", "to_bus_stop"]));
/// ```
pub fn are_buses(ends: [&str; 2]) -> bool {
    ends.into_iter().map(simplified).all(|name| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = ["id", "name", "number", "num", "no"]
            .iter()
            .find_map(|suffix| stem.strip_suffix(suffix))
            .unwrap_or(stem);
        let is_side = |side| ["from", "to", "a", "b", "i", "j"].contains(&side);
        stem.ends_with("bus") || stem.strip_prefix("bus").is_some_and(is_side)
    })
}
