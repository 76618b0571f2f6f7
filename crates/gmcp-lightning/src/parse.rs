//! Keys, channel ids, amounts and prices as people write them.

use alloc::format;
use core::str::FromStr;

use crate::{ChannelId, Error, NodeKey, Payment, Price};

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

/// A price is an amount, a share such as `0.5%` or `200ppm`, or a sum such as `50sat+1%`.
impl FromStr for Price {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (mut base, mut ppm) = (None, None);
        for term in text.to_ascii_lowercase().split('+').map(str::trim) {
            let is_repeated = match split_unit(term, &[("%", 4), ("ppm", 0)]) {
                Some((number, decimals)) => {
                    let share = scaled(number, decimals)
                        .ok()
                        .and_then(|it| it.try_into().ok());
                    ppm.replace(share.ok_or(Error::InvalidPrice)?).is_some()
                }
                None if term.ends_with(char::is_alphabetic) => {
                    base.replace(parse_msat(term)?).is_some()
                }
                None => return Err(Error::InvalidPrice),
            };
            if is_repeated {
                return Err(Error::InvalidPrice);
            }
        }
        Ok(Self::new(base.unwrap_or(0), ppm.unwrap_or(0)))
    }
}

/// Parses a [`Price`], or `auto` for [`Payment::ATTEMPT_COST`].
pub fn parse_attempt_cost(text: &str) -> Result<Price, Error> {
    match text.trim().eq_ignore_ascii_case("auto") {
        true => Ok(Payment::ATTEMPT_COST),
        false => text.parse(),
    }
}

/// Parses `1500msat`, `20sat` or `0.001btc` exactly, into millisatoshi.
pub fn parse_msat(text: &str) -> Result<u64, Error> {
    let text = text.trim().to_ascii_lowercase();
    let singular = text.strip_suffix('s').unwrap_or(&text);
    split_unit(singular, &[("msat", 0), ("sat", 3), ("btc", 11)])
        .ok_or("needs its unit, as in 1500msat, 20sat or 0.001btc")
        .and_then(|(number, decimals)| scaled(number, decimals))
        .map_err(|rule| Error::InvalidAmount { rule })
}

/// The number before the first of the `units` that ends `text`, and that unit's power of ten.
fn split_unit<'t>(text: &'t str, units: &[(&str, usize)]) -> Option<(&'t str, usize)> {
    let mut units = units.iter();
    units.find_map(|&(unit, decimals)| Some((text.strip_suffix(unit)?.trim_end(), decimals)))
}

/// `number` times 10 to the power of `decimals`, or the rule for amounts that it breaks.
fn scaled(number: &str, decimals: usize) -> Result<u64, &'static str> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
    if digits.peek().is_none() || !digits.all(|digit| digit.is_ascii_digit()) {
        return Err("is digits, perhaps with a decimal point, and then its unit");
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > decimals {
        return Err("is a whole number of millisatoshi");
    }
    let scaled = format!("0{whole}{fraction:0<decimals$}").parse();
    scaled.map_err(|_| "is below 2^64 msat")
}
