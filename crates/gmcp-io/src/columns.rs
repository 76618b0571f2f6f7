//! Finds which column, or which attribute, plays which role.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

use crate::{ReadError, ReadErrorKind, ReadOptions};

/// A column by its name, or by its number from 1. Where digits are also a name, the name wins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column(String);

impl From<&str> for Column {
    fn from(name: &str) -> Self {
        Self(name.to_owned())
    }
}

impl From<String> for Column {
    fn from(name: String) -> Self {
        Self(name)
    }
}

impl From<usize> for Column {
    fn from(number: usize) -> Self {
        Self(number.to_string())
    }
}

impl FromStr for Column {
    type Err = Infallible;

    fn from_str(name: &str) -> Result<Self, Infallible> {
        Ok(name.into())
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Column {
    pub(crate) fn index(&self) -> Option<usize> {
        self.0.parse::<usize>().ok()?.checked_sub(1)
    }

    /// The columns with exactly this name, or else with this name in any case and with any unit,
    /// or else with this number.
    fn matches(&self, names: &[String]) -> Vec<usize> {
        let wanted = simplified(&self.0);
        let exact = positions(names, |name| name == self.0);
        let alike = positions(names, |n| !wanted.is_empty() && simplified(n) == wanted);
        let numbered = Vec::from_iter(self.index().filter(|&index| index < names.len()));
        let mut by_preference = [exact, alike, numbered].into_iter();
        by_preference.find(|m| !m.is_empty()).unwrap_or_default()
    }
}

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The node that an arc leaves.
    From,
    /// The node that an arc enters.
    To,
    /// The most that may enter an arc.
    Capacity,
    /// The share that arrives.
    Factor,
    /// The share that is lost.
    Loss,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.usual_names()[0])
    }
}

impl Role {
    pub(crate) const ALL: [Self; 5] = [
        Self::From,
        Self::To,
        Self::Capacity,
        Self::Factor,
        Self::Loss,
    ];

    /// In [`simplified`] form. The first is our own, and wins over the others.
    #[rustfmt::skip]
    fn usual_names(self) -> &'static [&'static str] {
        match self {
            Self::From => &[
                "from", "source", "src", "tail", "origin", "start", "node1", "fromnode", "fromid",
                "fromnodeid", "frombus", "fbus", "sourceid", "sourcenode", "startnode", "initnode",
            ],
            Self::To => &[
                "to", "target", "dst", "dest", "head", "destination", "end", "sink", "node2",
                "tonode", "toid", "tonodeid", "tobus", "tbus", "targetid", "targetnode", "endnode",
                "termnode",
            ],
            Self::Capacity => &["capacity", "cap", "bandwidth", "bw", "maxflow", "maxcapacity"],
            Self::Factor => &[
                "factor", "lossfactor", "gainfactor", "efficiency", "reliability", "probability",
                "multiplier",
            ],
            Self::Loss => &["loss", "losses", "lossrate", "lossratio", "packetloss"],
        }
    }

    /// Whether a column of this name announces the role, by custom or by an option.
    pub(crate) fn is_named(self, name: &str, options: &ReadOptions) -> bool {
        let name = simplified(name);
        let chosen = options.column(self).filter(|c| c.index().is_none());
        self.usual_names().contains(&name.as_str())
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
        let taken = others.flat_map(|role| {
            let columns = chosen_for(role).unwrap_or_default();
            columns.into_iter().map(move |column| (role, column))
        });
        let taken: Vec<(Role, usize)> = taken.collect();
        let owner = |column| taken.iter().find(|taken| taken.1 == column).map(|t| t.0);
        let free = |usual: &[&str]| {
            let mut columns = positions(names, |name| usual.contains(&simplified(name).as_str()));
            columns.retain(|&column| owner(column).is_none());
            Some(columns).filter(|columns| !columns.is_empty())
        };
        let usual = self.usual_names();
        let candidates = chosen_for(self).or_else(|| free(&usual[..1]).or_else(|| free(usual)));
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

/// The columns of an arc's two values. The share is a factor, or a loss if the options say so.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ValueColumns {
    pub(crate) capacity: Option<usize>,
    pub(crate) share: Option<usize>,
}

impl ValueColumns {
    /// The columns among the names that are known so far.
    pub(crate) fn find(names: &[String], options: &ReadOptions) -> Result<Self, ReadError> {
        Ok(Self {
            capacity: Role::Capacity.find(names, options)?,
            share: options.share_role().find(names, options)?,
        })
    }

    /// Once all names are known, fails if an option found no column or a `loss` is unexplained.
    pub(crate) fn confirm(
        self,
        names: &[String],
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let roles = [Role::Capacity, options.share_role()];
        for (role, found) in roles.into_iter().zip([self.capacity, self.share]) {
            if found.is_none() && options.column(role).is_some() {
                return Err(role.missing(names, options));
            }
        }
        let column = match self.share {
            None => Role::Loss.find(names, options)?,
            share => share,
        };
        let Some(name) = column.and_then(|column| names.get(column)).cloned() else {
            return Ok(self);
        };
        if announces_decibels(&name) {
            return Err(ReadErrorKind::Decibels { name }.into());
        }
        // The paper's loss factor is the share kept; a power engineer's, in percent, is that lost.
        let is_engineers = simplified(&name) == "lossfactor" && announces_percent(&name);
        if self.share.is_none() || is_engineers && options.column(options.share_role()).is_none() {
            return Err(ReadErrorKind::AmbiguousLoss { name }.into());
        }
        Ok(self)
    }

    /// The names of the other columns, apart from those in `also_used`.
    pub(crate) fn unused(self, names: &[String], also_used: &[Option<usize>]) -> Vec<String> {
        let used = [&[self.capacity, self.share], also_used].concat();
        let columns = names.iter().enumerate();
        let unused = columns.filter(|(i, name)| !name.is_empty() && !used.contains(&Some(*i)));
        unused.map(|(_, name)| name.clone()).collect()
    }
}

const PERCENT_WORDS: [&str; 3] = ["percentage", "percent", "pct"];

/// Whether a column's name says that it holds percentages: `Efficiency (%)`, `loss_pct`.
pub(crate) fn announces_percent(name: &str) -> bool {
    let name = name.to_lowercase();
    let bare = name.trim_end_matches([')', ']', ' ']);
    name.contains('%') || PERCENT_WORDS.iter().any(|word| bare.ends_with(word))
}

/// Whether a column's name ends in the unit dB: `Loss (dB)`, `loss_db`.
fn announces_decibels(name: &str) -> bool {
    let last_word = name
        .rsplit(|c: char| !c.is_alphanumeric())
        .find(|word| !word.is_empty());
    last_word.is_some_and(|word| word.eq_ignore_ascii_case("db"))
}

/// A name without case, punctuation or unit: `Loss Factor (%)` becomes `lossfactor`.
fn simplified(name: &str) -> String {
    let without_unit = name.split(['(', '[']).next().unwrap_or(name);
    let letters = without_unit.chars().filter(|c| c.is_alphanumeric());
    let name: String = letters.flat_map(char::to_lowercase).collect();
    let shorter = PERCENT_WORDS.iter().find_map(|w| name.strip_suffix(w));
    shorter.map(str::to_owned).unwrap_or(name)
}

fn positions(names: &[String], is_match: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..names.len()).filter(|&i| is_match(&names[i])).collect()
}
