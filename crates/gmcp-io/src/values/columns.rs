//! Chooses the columns, or the attributes, that a link is read from.

use super::direction::DirectionKind;
use super::roles::simplified;
use super::unit::Unit;
use crate::base::message::message;
use crate::escape::quoted;
use crate::{ReadError, ReadErrorKind, ReadOptions, Remedy, Role, Warning};

/// The columns of `source` and `target`, if both are there and no option chooses an end.
pub(crate) fn source_and_target(names: &[String], options: &ReadOptions) -> Option<[usize; 2]> {
    let find = |wanted: &str| names.iter().position(|name| simplified(name) == wanted);
    let pair = [find("source")?, find("target")?];
    let is_taken = |role: &Role| match options.column(*role) {
        Some(_) if matches!(role, Role::From | Role::To) => true,
        Some(column) => column.matches(names).iter().any(|at| pair.contains(at)),
        None => false,
    };
    (!Role::ALL.iter().any(is_taken)).then_some(pair)
}

/// Says that the columns `ends` were taken, where `other` could have been meant.
pub(crate) fn other_ends(names: &[String], ends: [usize; 2], other: [usize; 2]) -> Warning {
    let [a, b, c, d] = [ends[0], ends[1], other[0], other[1]].map(|at| quoted(&names[at]));
    let taken = format!("links lead from {a} to {b}, not from {c} to {d}");
    let [from, to] = [Role::From, Role::To].map(|role| Remedy::Column(role, None));
    Warning::assumed_layout(message!("{}, unless {} and {} say so", taken, from, to))
}

/// The columns of a link's values. A share is a factor or a loss.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ValueColumns {
    pub(crate) capacity: Option<usize>,
    pub(crate) share: Option<usize>,
    pub(crate) reverse_capacity: Option<usize>,
    pub(crate) reverse_share: Option<usize>,
    pub(crate) direction: Option<usize>,
    pub(crate) share_is_loss: bool,
    pub(crate) reverse_is_loss: bool,
}

impl ValueColumns {
    /// The columns among the names that are known so far.
    pub(crate) fn find(names: &[String], options: &ReadOptions) -> Result<Self, ReadError> {
        let mut role = options.share_role();
        let mut share = role.find(names, options)?;
        if share.is_none() && options.column(role).is_none() {
            // Only in decibels is a `loss` surely what is lost.
            let in_decibels = |&at: &usize| Unit::named_in(&names[at]) == Some(Unit::Decibels);
            share = Role::Loss.find(names, options)?.filter(in_decibels);
            role = share.map_or(role, |_| Role::Loss);
        }
        let capacity = Role::Capacity.find(names, options)?;
        let reverse = |forward: Option<usize>, role, reverse| match options.column(reverse) {
            Some(_) => reverse.find(names, options),
            None => Ok(forward.and_then(|forward| counterpart(names, forward, role))),
        };
        let reverse_role = options.reverse_share_role();
        let mut columns = Self {
            capacity,
            share,
            reverse_capacity: reverse(capacity, Role::Capacity, Role::ReverseCapacity)?,
            reverse_share: reverse(share, role, reverse_role)?,
            direction: None,
            share_is_loss: role == Role::Loss,
            reverse_is_loss: match options.column(reverse_role) {
                Some(_) => reverse_role == Role::ReverseLoss,
                None => role == Role::Loss,
            },
        };
        let free = (0..names.len()).filter(|&at| !columns.all().contains(&Some(at)));
        let kinds = free.filter_map(|at| Some((DirectionKind::of(&names[at])?, at)));
        columns.direction = kinds.min().map(|(_, at)| at);
        Ok(columns)
    }

    /// In the order of a link's [`Cells`](super::collector::Cells).
    pub(crate) fn all(self) -> [Option<usize>; 5] {
        [
            self.capacity,
            self.share,
            self.reverse_capacity,
            self.reverse_share,
            self.direction,
        ]
    }

    /// The same columns under other numbers.
    pub(crate) fn map(self, renumber: impl Fn(usize) -> usize) -> Self {
        let [capacity, share, reverse_capacity, reverse_share, direction] =
            self.all().map(|column| column.map(&renumber));
        Self {
            capacity,
            share,
            reverse_capacity,
            reverse_share,
            direction,
            ..self
        }
    }

    /// Whether there is no column for directions and none for the way back.
    pub(crate) fn are_plain(self) -> bool {
        [self.reverse_capacity, self.reverse_share, self.direction] == [None; 3]
    }

    /// Once all names are known, fails if an option found no column or a `loss` is unexplained.
    pub(crate) fn confirm(self, names: &[String], options: &ReadOptions) -> Result<(), ReadError> {
        let roles = [
            Role::Capacity,
            options.share_role(),
            Role::ReverseCapacity,
            options.reverse_share_role(),
        ];
        for (role, found) in roles.into_iter().zip(self.all()) {
            if found.is_none() && options.column(role).is_some() {
                return Err(role.missing(names, options));
            }
        }
        let column = match self.share {
            None => Role::Loss.find(names, options)?,
            share => share,
        };
        let Some(name) = column.map(|column| names[column].clone()) else {
            return Ok(());
        };
        // In the paper a loss factor is the share kept. Power engineers, who give it in percent,
        // mean the share lost.
        let may_be_lost = Unit::strip(&simplified(&name)) == "lossfactor"
            && share_unit(&name, self.share_is_loss)? != Unit::Plain;
        if self.share.is_none() || may_be_lost && options.column(roles[1]).is_none() {
            return Err(ReadErrorKind::AmbiguousLoss { name }.into());
        }
        Ok(())
    }

    /// The names of the other columns, apart from those in `also_used`.
    pub(crate) fn unused(self, names: &[String], also_used: &[Option<usize>]) -> Vec<String> {
        let used = [&self.all(), also_used].concat();
        let columns = names.iter().enumerate();
        let unused = columns.filter(|(i, name)| !name.is_empty() && !used.contains(&Some(*i)));
        unused.map(|(_, name)| name.clone()).collect()
    }
}

/// The unit of a column of factors or losses.
pub(crate) fn share_unit(name: &str, is_loss: bool) -> Result<Unit, ReadError> {
    let says = |word| simplified(name).contains(word);
    match Unit::named_in(name) {
        Some(Unit::Decibels) if !is_loss && (says("loss") || says("atten")) => {
            Err(ReadErrorKind::Decibels { name: name.into() }.into())
        }
        Some(unit) => Ok(unit),
        None => Err(ReadError::malformed(format!(
            "column {} is a rate, such as per kilometre; multiply it out to each link's whole loss",
            quoted(name)
        ))),
    }
}

/// A word that marks a column as being for the way back, and the word for the way there.
type Marks = (&'static str, &'static str);

const PLAIN_MARKS: [Marks; 4] = [
    ("reverse", "forward"),
    ("backward", "forward"),
    ("bwd", "fwd"),
    // The link quality of mesh networks, as meshviewer writes it.
    ("targettq", "sourcetq"),
];

/// These could also mean a revision or a property of the nodes, so they only give a warning.
const WEAK_MARKS: [Marks; 10] = [
    ("return", "forward"),
    ("opposite", "forward"),
    ("rev", "fwd"),
    ("back", "forward"),
    ("target", "source"),
    ("source", "target"),
    ("ba", "ab"),
    ("21", "12"),
    ("down", "up"),
    ("up", "down"),
];

/// Whether `name` is `forward` marked for the way back: `cap_bwd` mirrors `cap` and `cap_fwd`.
fn mirrors(name: &str, forward: &str, marks: &[Marks]) -> bool {
    let (name, forward) = (simplified(name), simplified(forward));
    marks.iter().any(|(back, ahead)| {
        name.match_indices(back).any(|(at, _)| {
            let (before, after) = (&name[..at], &name[at + back.len()..]);
            forward == format!("{before}{after}") || forward == format!("{before}{ahead}{after}")
        })
    })
}

/// The column that plainly holds for the way back what `forward` holds for the way there.
fn counterpart(names: &[String], forward: usize, role: Role) -> Option<usize> {
    let mirror_of = |stem: &str| {
        (0..names.len()).find(|&at| at != forward && mirrors(&names[at], stem, &PLAIN_MARKS))
    };
    // `reverse_capacity` goes with `bandwidth`, unless there is a `capacity` for it to go with.
    let role = role.to_string();
    let is_free = names.iter().all(|name| simplified(name) != role);
    mirror_of(&names[forward]).or_else(|| mirror_of(&role).filter(|_| is_free))
}

/// Whether an unused column could hold for the way back what one of `used` holds.
pub(crate) fn could_be_reverse(name: &str, used: &[&str]) -> bool {
    let mut stems = used.iter().chain(&["capacity", "factor", "loss", "cost"]);
    stems.any(|stem| mirrors(name, stem, &PLAIN_MARKS))
        || used.iter().any(|stem| mirrors(name, stem, &WEAK_MARKS))
}
