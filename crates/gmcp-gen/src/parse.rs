//! Reads a distribution from text.

use std::str::FromStr;

use crate::{Distribution, GenerateError};

impl FromStr for Distribution {
    type Err = GenerateError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = match text.split_once(':') {
            Some(("whole", range)) => parse_range(range, Self::Whole),
            Some(("uniform", range)) => parse_range(range, Self::Uniform),
            Some(("constant", value)) => value.parse().ok().map(Self::Constant),
            Some(_) => None,
            None => text.parse().ok().map(Self::Constant),
        };
        parsed.ok_or_else(|| GenerateError::UnknownDistribution { text: text.into() })
    }
}

fn parse_range<T: FromStr>(range: &str, make: fn(T, T) -> Distribution) -> Option<Distribution> {
    // "0...5" could end at 5 or at .5.
    let (low, high) = range.split_once("..").filter(|_| !range.contains("..."))?;
    Some(make(low.parse().ok()?, high.parse().ok()?))
}
