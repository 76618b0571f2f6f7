//! Growth that fails with an error, where the standard collections would abort.

use alloc::string::String;
use alloc::vec::Vec;
use core::hash::Hash;

use hashbrown::HashMap;

use crate::Error;

pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Error> {
    // What is read piles up here, with names that are small allocations.
    #[cfg(feature = "std")]
    gmcp_io::memory::check()?;
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}

pub(crate) fn collect<T>(source: impl IntoIterator<Item = T>) -> Result<Vec<T>, Error> {
    let (source, mut items) = (source.into_iter(), Vec::new());
    items.try_reserve(source.size_hint().0)?;
    for item in source {
        push(&mut items, item)?;
    }
    Ok(items)
}

pub(crate) fn string(text: &str) -> Result<String, Error> {
    let mut owned = String::new();
    owned.try_reserve_exact(text.len())?;
    owned.push_str(text);
    Ok(owned)
}

/// Makes `items` at least `len` long.
pub(crate) fn grow<T: Clone>(items: &mut Vec<T>, len: usize, filler: T) -> Result<(), Error> {
    if len > items.len() {
        items.try_reserve(len - items.len())?;
        items.resize(len, filler);
    }
    Ok(())
}

pub(crate) fn insert<K: Eq + Hash, V>(
    map: &mut HashMap<K, V>,
    key: K,
    value: V,
) -> Result<Option<V>, Error> {
    map.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    Ok(map.insert(key, value))
}

/// The index of the item after `len` others.
pub(crate) fn index(len: usize) -> Result<u32, Error> {
    u32::try_from(len).map_err(|_| Error::OutOfMemory)
}
