//! Turns a table's names into node ids, a batch at a time.
//!
//! In a large network nearly every look-up misses the cache. Between the parsing of two rows the
//! processor would wait for each miss in turn; in a tight loop over a batch it overlaps them.

use crate::base::digits::plain_number;
use crate::network::name_list::{NameList, PREFETCHED_NAMES};
use crate::network::number_cache::{NumberCache, UNKNOWN};
use crate::{NameError, NodeId, ReadError};

#[derive(Clone, Copy)]
enum Name {
    Number(u32),
    /// A part of [`NameQueue::text`].
    Text {
        start: u32,
        end: u32,
    },
}

/// Names that wait for their ids.
#[derive(Default)]
pub(super) struct NameQueue {
    names: Vec<Name>,
    text: String,
}

impl NameQueue {
    /// Even, so that a row's two names stay together.
    pub(super) const MOST_NAMES: usize = 1 << 14;

    /// Takes the memory for a full queue, so that adding to it cannot fail.
    pub(super) fn reserve(&mut self) -> Result<(), ReadError> {
        Ok(self.names.try_reserve_exact(Self::MOST_NAMES)?)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, name: &str) -> Result<(), ReadError> {
        let name = match plain_number(name) {
            Some(number) => Name::Number(number),
            None if name.is_empty() => return Err(NameError::Empty.into()),
            None => {
                let start = self.text.len() as u32;
                self.text.try_reserve(name.len())?;
                self.text.push_str(name);
                let end = self.text.len() as u32;
                Name::Text { start, end }
            }
        };
        self.names.push(name);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn push_number(&mut self, number: u32) {
        self.names.push(Name::Number(number));
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.names.len() >= Self::MOST_NAMES || self.text.len() >= 1 << 18
    }

    #[inline]
    fn spell<'a>(&'a self, place: usize, digits: &'a mut itoa::Buffer) -> &'a str {
        match self.names[place] {
            Name::Number(number) => digits.format(number),
            Name::Text { start, end } => &self.text[start as usize..end as usize],
        }
    }
}

#[derive(Default)]
pub(super) struct Interner {
    names: NameList,
    by_number: NumberCache,
}

impl Interner {
    /// Empties the queue and returns its nodes. New names get ids in the order they came.
    pub(super) fn resolve(&mut self, queue: &mut NameQueue) -> Result<Vec<NodeId>, ReadError> {
        let cached = queue.names.iter().map(|name| match *name {
            Name::Number(number) => self.by_number.get(number),
            Name::Text { .. } => UNKNOWN,
        });
        let (mut nodes, mut open) = (Vec::new(), Vec::new());
        nodes.try_reserve_exact(queue.names.len())?;
        open.try_reserve_exact(queue.names.len())?;
        nodes.extend(cached);
        open.extend((0..nodes.len()).filter(|&i| nodes[i] == UNKNOWN));

        let mut digits = itoa::Buffer::new();
        for places in open.chunks(PREFETCHED_NAMES) {
            let hashes = (places.iter()).map(|&i| self.names.hash(queue.spell(i, &mut digits)));
            self.names.prefetch(hashes);
            for &place in places {
                nodes[place] = self.names.intern(queue.spell(place, &mut digits))?;
                if let Name::Number(number) = queue.names[place] {
                    self.by_number
                        .remember(number, nodes[place], self.names.len())?;
                }
            }
        }
        queue.names.clear();
        queue.text.clear();
        Ok(nodes)
    }

    pub(super) fn into_names(self) -> NameList {
        self.names
    }
}
