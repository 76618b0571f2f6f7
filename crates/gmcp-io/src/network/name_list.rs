//! Stores node names compactly, and gives each distinct one the next id.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::hint::black_box;

use gmcp_graph::memory::{copied, foreign};
use gmcp_graph::{GraphError, NodeId};
use hashbrown::{DefaultHashBuilder, HashTable};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::limits::{self, MAX_NAME_BYTES, MAX_NODES};
use crate::{NameError, ReadError};

/// How many look-ups are prefetched at once: few enough that all they touch stays in the cache.
pub(crate) const PREFETCHED_NAMES: usize = 512;

/// Distinct names in one string, found by id or by text.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<u32>,
    index: HashTable<Entry>,
    hasher: DefaultHashBuilder,
}

/// Holds its name's hash, so that neither growth nor a near miss has to visit the text.
#[derive(Clone, Copy, Debug)]
struct Entry {
    hash: u32,
    node: NodeId,
}

/// The table takes its buckets from the low bits of a hash, and its tags from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl NameList {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// All names, one after another.
    pub(crate) fn try_clone(&self) -> Result<Self, GraphError> {
        let mut text = String::new();
        text.try_reserve_exact(self.text.len())?;
        text.push_str(&self.text);
        Ok(Self {
            text,
            ends: copied(&self.ends)?,
            index: foreign(self.index.allocation_size(), || self.index.clone())?,
            hasher: self.hasher.clone(),
        })
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Where each name ends in [`text`](Self::text).
    pub(crate) fn ends(&self) -> &[u32] {
        &self.ends
    }

    #[inline]
    pub(crate) fn get(&self, node: NodeId) -> Option<&str> {
        let end = *self.ends.get(node.index())?;
        let start = node.index().checked_sub(1).map_or(0, |i| self.ends[i]);
        self.text.get(start as usize..end as usize)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).filter_map(|node| self.get(node.into()))
    }

    pub(crate) fn find(&self, name: &str) -> Option<NodeId> {
        let name = composed(name);
        self.find_hashed(&name, self.hash(&name))
    }

    pub(crate) fn reserve(&mut self, names: usize) -> Result<(), GraphError> {
        self.ends.try_reserve(names)?;
        let reserved = self.index.try_reserve(names, |entry| spread(entry.hash));
        reserved.map_err(|_| GraphError::OutOfMemory)
    }

    /// The node of this name, which is added if it is new.
    pub(crate) fn intern(&mut self, name: &str) -> Result<NodeId, ReadError> {
        let name = composed(name);
        let hash = self.hash(&name);
        if let Some(node) = self.find_hashed(&name, hash) {
            return Ok(node);
        }
        if name.is_empty() {
            return Err(NameError::Empty.into());
        }
        let end = self.text.len() as u64 + name.len() as u64;
        limits::check("bytes of node names", end, MAX_NAME_BYTES)?;
        limits::check("nodes", self.len() as u64 + 1, MAX_NODES)?;
        self.reserve(1)?;
        self.text.try_reserve(name.len())?;
        let node = NodeId::new(self.len() as u32);
        self.text.push_str(&name);
        self.ends.push(end as u32);
        let rehash = |entry: &Entry| spread(entry.hash);
        self.index
            .insert_unique(spread(hash), Entry { hash, node }, rehash);
        Ok(node)
    }

    /// Adds a name that must be new.
    pub(crate) fn push(&mut self, name: &str) -> Result<(), ReadError> {
        let next = self.len();
        if self.intern(name)?.index() == next {
            Ok(())
        } else {
            let name = name.to_owned();
            Err(NameError::Duplicate { name }.into())
        }
    }

    /// Pulls into the cache what looking up these hashes will visit. Each step of a look-up has
    /// its own short loop, in which the processor overlaps the misses.
    pub(crate) fn prefetch(&self, hashes: impl Iterator<Item = u32>) {
        let (mut known, mut places) = ([0; PREFETCHED_NAMES], [0; PREFETCHED_NAMES]);
        let count = overwrite(&mut known, hashes);
        let find = |&hash| self.index.find(spread(hash), |entry| entry.hash == hash);
        let entries = known[..count].iter().filter_map(find);
        let count = overwrite(&mut places, entries.map(|entry| entry.node.index()));
        let places = &mut places[..count];
        for place in places.iter_mut() {
            *place = self.ends[*place] as usize - 1;
        }
        let last_bytes = places.iter().map(|&place| self.text.as_bytes()[place]);
        black_box(last_bytes.fold(0, |any, byte| any | byte));
    }

    #[inline]
    pub(crate) fn hash(&self, name: &str) -> u32 {
        self.hasher.hash_one(name) as u32
    }

    fn find_hashed(&self, name: &str, hash: u32) -> Option<NodeId> {
        let is_match = |entry: &Entry| entry.hash == hash && self.get(entry.node) == Some(name);
        Some(self.index.find(spread(hash), is_match)?.node)
    }
}

/// Fills `slots` from the start, and returns how many were filled.
#[inline]
fn overwrite<T>(slots: &mut [T], values: impl Iterator<Item = T>) -> usize {
    let pairs = slots.iter_mut().zip(values);
    pairs.map(|(slot, value)| *slot = value).count()
}

/// `ü` is one name whether it is stored as one character or, as macOS does, as two.
#[inline]
fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) {
        name.into()
    } else {
        name.nfc().collect()
    }
}
