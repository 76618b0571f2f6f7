//! The names by which columns and attributes announce their roles.

use super::unit::{AMOUNTS, Unit};
use crate::{Column, ReadError, ReadErrorKind, ReadOptions, Role};

impl Column {
    /// The columns with exactly this name, or else with this name in any case and with any unit,
    /// or else with this number.
    pub(crate) fn matches(&self, names: &[String]) -> Vec<usize> {
        let wanted = simplified(&self.0);
        let exact = positions(names, |name| name == self.0);
        let alike = positions(names, |n| !wanted.is_empty() && simplified(n) == wanted);
        let numbered = Vec::from_iter(self.index().filter(|&index| index < names.len()));
        let mut by_preference = [exact, alike, numbered].into_iter();
        by_preference.find(|m| !m.is_empty()).unwrap_or_default()
    }
}

impl Role {
    /// The names in [`simplified`] form. The first is the one that gmcp writes, and wins over the
    /// others in a file. In memory, an earlier name wins over a later one.
    #[rustfmt::skip]
    fn usual_names(self) -> &'static [&'static str] {
        match self {
            Self::From => &[
                "from", "source", "src", "tail", "origin", "start", "node1", "bus0", "fromnode",
                "fromid", "fromnodeid", "frombus", "fbus", "sourceid", "sourcenode", "startnode",
                "initnode", "vertex1",
            ],
            Self::To => &[
                "to", "target", "dst", "head", "destination", "end", "sink", "node2", "bus1", "dest",
                "tonode", "toid", "tonodeid", "tobus", "tbus", "targetid", "targetnode", "endnode",
                "termnode", "vertex2",
            ],
            Self::Capacity => &["capacity", "cap", "bandwidth", "bw", "maxflow", "maxcapacity"],
            Self::Factor => &[
                "factor", "lossfactor", "gainfactor", "efficiency", "reliability", "probability",
                "multiplier", "sourcetq",
            ],
            Self::Loss => &["loss", "losses", "lossrate", "lossratio", "packetloss"],
            Self::ReverseCapacity | Self::ReverseFactor | Self::ReverseLoss => &[],
        }
    }

    /// The place of a [`simplified`] name among the usual ones.
    pub(super) fn rank(self, name: &str) -> Option<usize> {
        let name = match self {
            Self::Factor | Self::Loss => Unit::strip(name),
            _ => name,
        };
        self.usual_names().iter().position(|&usual| usual == name)
    }

    /// Whether a [`simplified`] name suggests the role, though too weakly to rival a usual name.
    pub(crate) fn is_last_resort(self, name: &str) -> bool {
        match self {
            // osmnx calls the ends `u` and `v`. So are many nodes, so these do not mark a header.
            Self::From => name == "u",
            Self::To => name == "v",
            Self::Capacity => (AMOUNTS.iter()).any(|unit| {
                name.strip_suffix(unit)
                    .and_then(|stem| self.rank(stem))
                    .is_some()
            }),
            _ => false,
        }
    }

    /// Whether a column of this name announces the role, by custom or by an option.
    pub(crate) fn is_named(self, name: &str, options: &ReadOptions) -> bool {
        let name = simplified(name);
        let chosen = options.column(self).filter(|c| c.index().is_none());
        self.rank(&name).is_some()
            || !name.is_empty() && chosen.is_some_and(|column| simplified(&column.0) == name)
    }

    /// The column that an option chooses, or else the one with a usual name that no option takes.
    pub(crate) fn find(
        self,
        names: &[String],
        options: &ReadOptions,
    ) -> Result<Option<usize>, ReadError> {
        let chosen_for = |role| options.column(role).map(|column| column.matches(names));
        let others = Self::ALL.into_iter().filter(|&role| role != self);
        let taken = Vec::from_iter(others.filter_map(|role| Some((role, chosen_for(role)?))));
        let owner = |column| Some(taken.iter().find(|it| it.1.contains(&column))?.0);
        let free = |is_match: &dyn Fn(&str) -> bool| {
            let mut columns = positions(names, |name| is_match(&simplified(name)));
            columns.retain(|&column| owner(column).is_none());
            Some(columns).filter(|columns| !columns.is_empty())
        };
        let candidates = chosen_for(self)
            .or_else(|| free(&|name| self.rank(name) == Some(0)))
            .or_else(|| free(&|name| self.rank(name).is_some()))
            .or_else(|| free(&|name| self.is_last_resort(name)).filter(|it| it.len() == 1));
        match *candidates.unwrap_or_default() {
            [] => Ok(None),
            [column] => match owner(column) {
                None => Ok(Some(column)),
                Some(second) => Err(ReadErrorKind::ReusedColumn {
                    name: names[column].clone(),
                    first: self,
                    second,
                }),
            },
            ref several => Err(ReadErrorKind::AmbiguousColumn {
                role: self,
                candidates: several.iter().map(|&i| names[i].clone()).collect(),
            }),
        }
        .map_err(ReadError::from)
    }

    pub(crate) fn missing(self, names: &[String], options: &ReadOptions) -> ReadError {
        ReadError::from(ReadErrorKind::MissingColumn {
            role: self,
            wanted: options.column(self).map(Column::to_string),
            found: names.to_vec(),
        })
    }
}

/// The one column with this name. `from` and `to` also go by their other usual names.
pub(crate) fn find_named(name: &str, names: &[String]) -> Result<Option<usize>, ReadError> {
    match (name, &*Column::from(name).matches(names)) {
        ("from", _) => Role::From.find(names, &ReadOptions::new()),
        ("to", _) => Role::To.find(names, &ReadOptions::new()),
        (_, []) => Ok(None),
        (_, &[column]) => Ok(Some(column)),
        _ => Err(ReadError::malformed(format!(
            "several columns are called `{name}`"
        ))),
    }
}

/// A name without case, punctuation or unit: `Loss Factor (%)` becomes `lossfactor`.
pub(crate) fn simplified(name: &str) -> String {
    let without_unit = name.split(['(', '[', '（', '［']).next().unwrap_or(name);
    let letters = without_unit.chars().filter(|c| c.is_alphanumeric());
    let name: String = letters.flat_map(char::to_lowercase).collect();
    let shorter = ["percentage", "percent", "pct"]
        .iter()
        .find_map(|w| name.strip_suffix(w));
    shorter.map(str::to_owned).unwrap_or(name)
}

pub(super) fn positions(names: &[String], is_match: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..names.len()).filter(|&i| is_match(&names[i])).collect()
}
