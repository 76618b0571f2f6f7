//! Lists whose growth fails with an error if memory runs out.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::memory::{push, reserved};
use crate::{Error, Result};

/// Collects items that may themselves be errors.
pub(crate) fn try_collected<T, E>(source: impl Iterator<Item = Result<T, E>>) -> Result<Vec<T>>
where
    Error: From<E>,
{
    let mut items = reserved(source.size_hint().0)?;
    for item in source {
        push(&mut items, item?).map_err(|_| Error::OutOfMemory)?;
    }
    Ok(items)
}

/// For serde's `deserialize_with`, in place of what `Vec` does.
pub(crate) fn read<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    from.deserialize_seq(Items(PhantomData))
}

/// The same for a list that may be `null`.
pub(crate) fn read_optional<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Option<Vec<T>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent, bound = "T: Deserialize<'de>")]
    struct List<T>(#[serde(deserialize_with = "read")] Vec<T>);
    Ok(Option::<List<T>>::deserialize(from)?.map(|list| list.0))
}

struct Items<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Vec<T>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = source.next_element()? {
            push(&mut items, item).map_err(|_| A::Error::custom(Error::OutOfMemory))?;
        }
        Ok(items)
    }
}
