//! Values that nodes spell in several ways.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::string::{String, ToString};

use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};

use crate::{ChannelId, NodeKey};

/// A value that is written as a string or as a whole number.
pub(super) trait Spelling: Sized {
    const EXPECTED: &str;

    fn parse(text: &str) -> Option<Self>;

    fn from_number(number: i128) -> Option<Self> {
        Self::parse(&number.to_string())
    }

    /// A float has lost digits, so few values can be read from one.
    fn from_float(_: f64) -> Option<Self> {
        None
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Value<T>(pub(super) T);

macro_rules! integers {
    ($($type:ty: $expected:literal,)*) => {$(
        impl Spelling for $type {
            const EXPECTED: &str = $expected;

            fn parse(text: &str) -> Option<Self> {
                text.parse().ok()
            }

            fn from_number(number: i128) -> Option<Self> {
                number.try_into().ok()
            }
        }
    )*};
}

integers! {
    u16: "a whole number from 0 to 65535",
    u32: "a whole number from 0 to 4294967295",
    u64: "a whole number of 64 bits",
    i32: "a whole number of 32 bits with a sign",
}

/// Millisatoshi, which old versions of Core Lightning write as `"123msat"`.
#[derive(Clone, Copy, Default)]
pub(super) struct Msat {
    pub(super) msat: u64,
}

impl Spelling for Msat {
    const EXPECTED: &str = "a whole number of millisatoshi below 2^64";

    fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_suffix("msat").unwrap_or(text);
        digits.parse().ok().map(|msat| Self { msat })
    }

    fn from_number(number: i128) -> Option<Self> {
        number.try_into().ok().map(|msat| Self { msat })
    }
}

/// An upper bound on an amount or a count. There is none by default.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cap {
    pub(super) most: u64,
}

impl Default for Cap {
    fn default() -> Self {
        Self { most: u64::MAX }
    }
}

impl Cap {
    /// Protobuf cannot tell 0 from a value that was never set.
    pub(super) fn unless_zero(self) -> Self {
        if self.most == 0 {
            Self::default()
        } else {
            self
        }
    }
}

impl Spelling for Cap {
    const EXPECTED: &str = "a limit, as a whole number";

    fn parse(text: &str) -> Option<Self> {
        Msat::parse(text).map(|it| Self { most: it.msat })
    }

    /// Nodes write 2⁶⁴ − 1 for no limit, which jq and JavaScript round up to a float.
    fn from_float(number: f64) -> Option<Self> {
        (number >= u64::MAX as f64).then(Self::default)
    }
}

/// lnd's record of an inbound fee: the base and the rate, each as 32 bits with a sign.
#[derive(Clone, Copy)]
pub(super) struct InboundFee(pub(super) Option<(i32, i32)>);

impl Spelling for InboundFee {
    const EXPECTED: &str = "a custom record";

    /// Any node may put anything in the record, and that must not fail the whole dump.
    fn parse(text: &str) -> Option<Self> {
        let bits = u64::from_str_radix(text, 16)
            .ok()
            .filter(|_| text.len() == 16);
        Some(Self(bits.map(|bits| ((bits >> 32) as i32, bits as i32))))
    }
}

/// An amount that is written in satoshi.
#[derive(Clone, Copy, Default)]
pub(super) struct Sat {
    pub(super) msat: u64,
}

impl Spelling for Sat {
    const EXPECTED: &str = "a whole number of satoshi";

    fn parse(text: &str) -> Option<Self> {
        // These amounts are upper bounds, and no payment exceeds `u64::MAX`, so saturating is safe.
        let msat = text.parse::<u64>().ok()?.saturating_mul(1000);
        Some(Self { msat })
    }
}

impl Spelling for NodeKey {
    const EXPECTED: &str = "a node's key of 66 hexadecimal digits";

    fn parse(text: &str) -> Option<Self> {
        Self::from_str(text).ok()
    }
}

impl Spelling for ChannelId {
    const EXPECTED: &str = "a short channel id";

    fn parse(text: &str) -> Option<Self> {
        Self::from_str(text).ok()
    }
}

impl<'de, T: Spelling> Deserialize<'de> for Value<T> {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(Spelled(PhantomData)).map(Self)
    }
}

struct Spelled<T>(PhantomData<T>);

impl<T: Spelling> Visitor<'_> for Spelled<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        T::parse(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_u64<E: de::Error>(self, n: u64) -> Result<T, E> {
        T::from_number(n.into()).ok_or_else(|| E::invalid_value(Unexpected::Unsigned(n), &self))
    }

    fn visit_i64<E: de::Error>(self, n: i64) -> Result<T, E> {
        T::from_number(n.into()).ok_or_else(|| E::invalid_value(Unexpected::Signed(n), &self))
    }

    fn visit_f64<E: de::Error>(self, n: f64) -> Result<T, E> {
        T::from_float(n).ok_or_else(|| E::invalid_type(Unexpected::Float(n), &self))
    }
}

/// A node's alias. Its owner may choose any bytes, and bad UTF-8 must not fail the whole dump.
#[derive(Default)]
pub(super) struct Alias(pub(super) String);

impl<'de> Deserialize<'de> for Alias {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_bytes(Self::default())
    }
}

impl Visitor<'_> for Alias {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an alias")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self, E> {
        // Old versions of lnd print the zeros that fill it to 32 bytes.
        let alias = String::from_utf8_lossy(bytes);
        Ok(Self(alias.trim_end_matches('\0').into()))
    }
}
