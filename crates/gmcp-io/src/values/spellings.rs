//! Finds names that are likely no node, such as `NA`, or one node spelled in two ways: `Dam` and
//! `dam`, `2` and `2.0`.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use super::number::is_missing;
use crate::network::name_list::NameList;
use crate::{ReadError, Warning};
use gmcp_graph::memory::collected;

/// What a spreadsheet shows where a formula has failed.
pub(crate) fn is_failed_formula(name: &str) -> bool {
    let errors = [
        "N/A", "REF!", "VALUE!", "NAME?", "DIV/0!", "NUM!", "NULL!", "SPILL!", "CALC!",
    ];
    name.strip_prefix('#')
        .is_some_and(|error| errors.contains(&error))
}

pub(super) fn placeholder(names: &NameList) -> Option<Warning> {
    let name = names
        .iter()
        .find(|name| is_missing(name) || is_failed_formula(name))?;
    Some(Warning::PlaceholderName { name: name.into() })
}

/// Takes O(n) if every name is in its simplest spelling, and otherwise O(n log n).
pub(super) fn warning(names: &NameList) -> Result<Option<Warning>, ReadError> {
    if names.iter().all(is_simplest) {
        return Ok(None);
    }
    let (hasher, mut scratch) = (DefaultHashBuilder::default(), String::new());
    let mut hash = |name: &str| hasher.hash_one(respelled(name, &mut scratch));
    let mut hashes = collected(names.iter().map(&mut hash))?;
    hashes.sort_unstable();
    let count = hashes.windows(2).filter(|two| two[0] == two[1]).count();
    if count == 0 {
        return Ok(None);
    }
    let is_shared =
        |hash: u64| hashes.get(hashes.partition_point(|&h| h < hash) + 1) == Some(&hash);
    let first = names.iter().map(&mut hash).find(|&hash| is_shared(hash));
    let mut alike = names.iter().filter(|name| Some(hash(name)) == first);
    let example = alike.next().zip(alike.next());
    Ok(example.map(|(one, other)| Warning::SimilarNames {
        count,
        one: one.into(),
        other: other.into(),
    }))
}

/// Whether a name is a plain whole number, or has no capitals and cannot be a number.
fn is_simplest(name: &str) -> bool {
    match name.as_bytes() {
        [b'0'] => true,
        digits @ [b'1'..=b'9', ..] => digits.iter().all(u8::is_ascii_digit),
        letters @ [b'a'..=b'z', ..] => {
            (letters.iter()).all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase())
        }
        _ => false,
    }
}

/// The name in lower case and without padding, or if it is a number, its sign, its digits and
/// their power of ten. Long ids would collide as `f64`.
fn respelled<'a>(name: &str, text: &'a mut String) -> (&'a str, Option<i64>) {
    let name = name.trim();
    text.clear();
    if let Some(power) = push_digits(name, text) {
        return (text, Some(power));
    }
    text.clear();
    if name.is_ascii() {
        text.push_str(name);
        text.make_ascii_lowercase();
    } else {
        text.extend(name.chars().flat_map(char::to_lowercase));
    }
    (text, None)
}

fn push_digits(name: &str, text: &mut String) -> Option<i64> {
    let unsigned = name.strip_prefix(['+', '-']).unwrap_or(name);
    unsigned.bytes().next().filter(u8::is_ascii_digit)?;
    let (mantissa, power) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, power)) => (mantissa, power.parse::<i32>().ok()?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.chars().chain(fraction.chars());
    digits().all(|digit| digit.is_ascii_digit()).then_some(())?;
    text.extend(digits().skip_while(|&digit| digit == '0'));
    let zeros = text.len() - text.trim_end_matches('0').len();
    text.truncate(text.len() - zeros);
    if text.is_empty() {
        return Some(0);
    }
    text.extend(name.starts_with('-').then_some('-'));
    Some(i64::from(power) + zeros as i64 - fraction.len() as i64)
}
