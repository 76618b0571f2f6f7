//! Keys, channel ids and amounts as people write them.

use alloc::format;
use core::str::FromStr;

use crate::{ChannelId, Error, NodeKey};

impl FromStr for NodeKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let key = Self::completing(text, 0).filter(|_| text.len() == 66);
        key.ok_or(Error::InvalidKey)
    }
}

impl FromStr for ChannelId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let from_parts = || {
            let mut parts = text.split(['x', ':']);
            let mut part = |bits: u32| parts.next()?.parse().ok().filter(|n: &u64| n >> bits == 0);
            let number = part(24)? << 40 | part(24)? << 16 | part(16)?;
            parts.next().is_none().then_some(number)
        };
        let number = text.parse().ok().or_else(from_parts);
        number.map(Self::new).ok_or(Error::InvalidChannel)
    }
}

/// Parses `1500msat`, `20sat` or `0.001btc` exactly, into millisatoshi.
pub fn parse_msat(text: &str) -> Result<u64, Error> {
    let invalid = |rule| Error::InvalidAmount { rule };
    let text = text.trim().to_ascii_lowercase();
    let units = [("msat", 0), ("sat", 3), ("btc", 11)];
    let singular = text.strip_suffix('s').unwrap_or(&text);
    let (number, decimals) = (units.into_iter())
        .find_map(|(unit, decimals)| Some((singular.strip_suffix(unit)?.trim_end(), decimals)))
        .ok_or(invalid("needs its unit, as in 1500msat, 20sat or 0.001btc"))?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
    if digits.peek().is_none() || !digits.all(|digit| digit.is_ascii_digit()) {
        let rule = "is digits, perhaps with a decimal point, and then its unit";
        return Err(invalid(rule));
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > decimals {
        return Err(invalid("is a whole number of millisatoshi"));
    }
    let msat = format!("0{whole}{fraction:0<decimals$}").parse();
    msat.map_err(|_| invalid("is below 2^64 msat"))
}
