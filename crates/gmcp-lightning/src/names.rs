use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::{Error, Graph, NodeKey, memory};

/// A name of at least this many hexadecimal digits, starting with 02 or 03, is meant as a key.
const KEY_LIKE_DIGITS: usize = 6;

/// Finds the nodes of a graph by key, unique key prefix or unique alias.
#[derive(Clone, Debug)]
pub struct Names<'g> {
    keys: Vec<NodeKey>,
    aliases: Vec<(Cow<'g, str>, NodeKey)>,
}

impl<'g> Names<'g> {
    /// Sorts the names, so that finding one takes O(log n) time.
    pub fn new(graph: &'g Graph) -> Result<Self, Error> {
        let mut keys = memory::collect(graph.keys.iter().copied())?;
        let aliases = graph.aliases.iter();
        let mut aliases = memory::collect(aliases.map(|(&key, alias)| (alias.into(), key)))?;
        keys.sort_unstable();
        aliases.sort_unstable();
        Ok(Self { keys, aliases })
    }

    /// Copies the aliases, so that the graph may change. Later nodes and aliases are not found.
    pub fn into_owned(self) -> Result<Names<'static>, Error> {
        let mut aliases = Vec::new();
        for (alias, key) in self.aliases {
            memory::push(&mut aliases, (memory::string(&alias)?.into(), key))?;
        }
        let keys = self.keys;
        Ok(Names { keys, aliases })
    }

    /// The one node that goes by `name`.
    ///
    /// Anyone can claim any alias. So a whole key is never read as an alias, nor are six or more
    /// hexadecimal digits that start with 02 or 03. Any other name that is one node's alias and
    /// another's prefix is ambiguous.
    pub fn find(&self, name: &str) -> Result<NodeKey, Error> {
        let by_prefix = self.with_prefix(name).unwrap_or_default();
        let is_key = looks_like_a_key(name);
        let start = self.aliases.partition_point(|(alias, _)| **alias < *name);
        let by_alias = self.aliases[start..]
            .iter()
            .take_while(|(alias, _)| alias == name && !is_key)
            .map(|(_, key)| key)
            .filter(|key| by_prefix.binary_search(key).is_err());
        let mut found = by_prefix.iter().chain(by_alias).copied();
        match (found.next(), found.next()) {
            (None, _) => Err(Error::UnknownName),
            (Some(key), None) => Ok(key),
            (Some(first), Some(second)) => Err(Error::AmbiguousName {
                count: 2 + found.count(),
                first,
                second,
            }),
        }
    }

    fn with_prefix(&self, prefix: &str) -> Option<&[NodeKey]> {
        let lowest = NodeKey::completing(prefix, 0).filter(|_| !prefix.is_empty())?;
        let highest = NodeKey::completing(prefix, 0xf)?;
        let start = self.keys.partition_point(|&key| key < lowest);
        Some(&self.keys[start..self.keys.partition_point(|&key| key <= highest)])
    }
}

fn looks_like_a_key(name: &str) -> bool {
    let is_prefix = name.len() >= KEY_LIKE_DIGITS
        && (name.starts_with("02") || name.starts_with("03"))
        && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_prefix || name.parse::<NodeKey>().is_ok()
}
