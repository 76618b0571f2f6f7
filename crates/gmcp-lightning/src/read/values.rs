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
