//! The roles that columns play, and how an option names a column.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

/// A column by its name, or by its number from 1. Where digits are also a name, the name wins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column(pub(crate) String);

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
    /// The capacity of the way back.
    ReverseCapacity,
    /// The share that arrives on the way back.
    ReverseFactor,
    /// The share that is lost on the way back.
    ReverseLoss,
}

impl Role {
    pub(crate) const ALL: [Self; 8] = [
        Self::From,
        Self::To,
        Self::Capacity,
        Self::Factor,
        Self::Loss,
        Self::ReverseCapacity,
        Self::ReverseFactor,
        Self::ReverseLoss,
    ];
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::From => "from",
            Self::To => "to",
            Self::Capacity => "capacity",
            Self::Factor => "factor",
            Self::Loss => "loss",
            Self::ReverseCapacity => "reverse-capacity",
            Self::ReverseFactor => "reverse-factor",
            Self::ReverseLoss => "reverse-loss",
        })
    }
}
