//! Feature bits (BOLT 9). An even bit is a requirement, which a payer must know or keep away from.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Unexpected, Visitor};

use super::values::Value;

/// The even bits that are assigned to nodes' features. None of them changes how a node forwards.
const KNOWN_OF_NODES: [u64; 26] = [
    0, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 34, 36, 38, 42, 44, 46, 50, 54, 56, 60,
    62,
];

/// lnd prints a map from each bit to what it knows of it, and Core Lightning hexadecimal digits.
#[derive(Clone, Copy, Default)]
pub(super) struct Features {
    /// No feature is assigned to channels, so for a channel any requirement is unknown.
    pub(super) requires_any: bool,
    pub(super) requires_unknown: bool,
}

#[derive(Deserialize)]
#[serde(expecting = "a feature")]
struct LndFeature {
    is_known: Option<bool>,
}

impl Features {
    /// If the node that made the dump says whether it knows the bit, its word counts.
    fn add(&mut self, bit: u64, is_known: Option<bool>) {
        if bit.is_multiple_of(2) {
            self.requires_any = true;
            self.requires_unknown |= !is_known.unwrap_or_else(|| KNOWN_OF_NODES.contains(&bit));
        }
    }
}

impl<'de> Deserialize<'de> for Features {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Features {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("feature bits")
    }

    fn visit_str<E: de::Error>(mut self, digits: &str) -> Result<Self, E> {
        for (place, digit) in (0..).zip(digits.chars().rev()) {
            let invalid = || E::invalid_value(Unexpected::Str(digits), &self);
            let bits = digit.to_digit(16).ok_or_else(invalid)?;
            for bit in (0..4).filter(|bit| bits >> bit & 1 == 1) {
                self.add(4 * place + bit, None);
            }
        }
        Ok(self)
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut bits: M) -> Result<Self, M::Error> {
        while let Some((Value(bit), LndFeature { is_known })) = bits.next_entry()? {
            self.add(bit, is_known);
        }
        Ok(self)
    }
}
