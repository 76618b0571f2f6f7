//! The list of nodes in JSON, and which of them the links mean.
//!
//! A link gives its ends by id or by place in the list, and the list may come after the links. So
//! each distinct end first gets a provisional id, which [`Nodes::resolve`] maps to a node.

use crate::base::digits::plain_number;
use crate::base::message::message;
use crate::escape::quoted;
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::network::number_cache::{NumberCache, UNKNOWN};
use crate::values::labels::{Labels, NodeTexts};
use crate::values::records::{Field, Syntax};
use crate::{LinkEnds, NodeId, ReadError, ReadOptions, Remedy, Warning};
use gmcp_graph::memory::reserved;

/// The members that can identify a node, the preferred first.
const KEYS: [&str; 8] = [
    "id", "node_id", "nodeId", "nodeid", "Id", "key", "name", "label",
];

/// [`KEYS`] from this index on do not rule out that links give places, as d3's links do.
const FIRST_WEAK_KEY: usize = 5;

/// A node's identifier and label. Its direct members win over those of an object inside it.
#[derive(Default)]
pub(super) struct NodeEntry {
    key: Option<((usize, bool), String)>,
    label: Option<String>,
}

pub(super) struct Nodes {
    link_ends: Option<LinkEnds>,
    keys: NodeTexts,
    has_ids: bool,
    labels: Labels,
    /// What links give as their ends.
    mentions: NameList,
    by_number: NumberCache,
    are_mentions_numbers: bool,
    pub(super) has_list: bool,
}

impl Nodes {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            link_ends: options.link_ends,
            keys: NodeTexts::default(),
            has_ids: false,
            labels: Labels::new(options, None),
            mentions: NameList::default(),
            by_number: NumberCache::default(),
            are_mentions_numbers: true,
            has_list: false,
        }
    }

    /// Whether a node's member of this name matters.
    pub(super) fn wants(&mut self, name: &str) -> bool {
        self.labels.wants(name) || KEYS.contains(&name)
    }

    pub(super) fn note(
        &mut self,
        entry: &mut NodeEntry,
        (name, is_inner): (&str, bool),
        field: &Field,
    ) -> Result<(), ReadError> {
        if name != "id" && (field.syntax == Syntax::Nested || field.text.is_empty()) {
            return Ok(());
        }
        let text = field.scalar()?;
        if self.labels.wants(name) && (entry.label.is_none() || !is_inner) {
            entry.label = Some(text.into());
        }
        if let Some(rank) = KEYS.iter().position(|&key| key == name)
            && (entry.key.as_ref()).is_none_or(|(best, _)| (rank, is_inner) < *best)
        {
            entry.key = Some(((rank, is_inner), text.into()));
        }
        Ok(())
    }

    pub(super) fn push(&mut self, entry: NodeEntry) -> Result<(), ReadError> {
        let node = NodeId::new(self.keys.len() as u32);
        let by_place = || ((usize::MAX, false), node.to_string());
        let ((rank, _), key) = entry.key.unwrap_or_else(by_place);
        self.has_ids |= rank < FIRST_WEAK_KEY;
        self.keys.push(node, &key)?;
        (entry.label).map_or(Ok(()), |label| self.labels.texts.push(node, &label))
    }

    /// Returns whether the first link's ends show that links give ids. If so, the listed nodes
    /// take the first provisional ids, which are then final.
    pub(super) fn settle_on_ids(&mut self, ends: [&Field; 2]) -> Result<bool, ReadError> {
        let is_place = |(node, key): (NodeId, &str)| plain_number(key) == Some(node.get());
        let are_ids = match self.link_ends {
            Some(ends) => ends == LinkEnds::Ids,
            None => {
                ends.iter().any(|end| end.syntax != Syntax::Number)
                    || self.keys.iter().all(is_place)
            }
        };
        if are_ids && self.has_ids {
            self.link_ends = Some(LinkEnds::Ids);
            (self.keys.iter()).try_for_each(|(_, key)| self.mentions.push(key))?;
        }
        Ok(are_ids && self.has_ids)
    }

    /// The provisional id of a link's end.
    #[inline]
    pub(super) fn mention(&mut self, end: &Field) -> Result<NodeId, ReadError> {
        self.are_mentions_numbers &= end.syntax == Syntax::Number;
        let Some(number) = plain_number(&end.text) else {
            if end.syntax == Syntax::Number && end.text == "NaN" {
                return Err(ReadError::malformed("the node is missing: it is NaN"));
            }
            return self.mentions.intern(&end.text);
        };
        let mut node = self.by_number.get(number);
        if node == UNKNOWN {
            node = self.mentions.intern(&end.text)?;
            self.by_number.remember(number, node, self.mentions.len())?;
        }
        Ok(node)
    }

    /// The names of all nodes, and the node for each provisional id. `means_ids` says that the
    /// file is from a program that never gives places.
    pub(super) fn resolve(
        self,
        means_ids: bool,
        notes: &mut Notes,
    ) -> Result<(NameList, Vec<NodeId>), ReadError> {
        let count = self.keys.len();
        let place = |text: &str| plain_number(text).filter(|&place| (place as usize) < count);
        let could_be_places = self.mentions.iter().all(|text| place(text).is_some());
        let goes_by_place = match self.link_ends {
            None => could_be_places && !self.has_ids,
            Some(ends) => ends == LinkEnds::Places && !self.has_ids,
        };
        let mut ids = NameList::default();
        for (node, key) in self.keys.iter() {
            match goes_by_place {
                true => ids.push(itoa::Buffer::new().format(node.get()))?,
                false => ids.push(key)?,
            }
        }
        let ends = match self.link_ends {
            Some(ends) => ends,
            None if could_be_places && self.are_mentions_numbers => {
                self.guess(&ids, means_ids, notes)
            }
            None => LinkEnds::Ids,
        };
        let mut nodes = reserved(self.mentions.len())?;
        for text in self.mentions.iter() {
            let no_place = || {
                let text = quoted(text);
                format!("{text} is not a place in the list of {count} nodes")
            };
            nodes.push(match ends {
                LinkEnds::Ids => ids.intern(text)?,
                _ => (place(text).ok_or_else(|| ReadError::malformed(no_place()))?).into(),
            });
        }
        if ends == LinkEnds::Places {
            notes.describe("link ends", "places in the list of nodes");
        }
        if self.has_list {
            notes
                .warnings
                .extend(Warning::unlisted(ids.iter().skip(count)));
        }
        Ok((self.labels.name(ids, notes)?, nodes))
    }

    /// Decides for links whose ends are all numbers that could be places.
    fn guess(&self, ids: &NameList, means_ids: bool, notes: &mut Notes) -> LinkEnds {
        let found = || (self.mentions.iter()).map(|text| (ids.find(text), plain_number(text)));
        if found().all(|(node, place)| node.map(NodeId::get) == place) {
            return LinkEnds::Ids;
        }
        let are_ids = found().all(|(node, _)| node.is_some());
        let (ends, other) = match are_ids {
            true => (LinkEnds::Ids, LinkEnds::Places),
            false => (LinkEnds::Places, LinkEnds::Ids),
        };
        if !(are_ids && means_ids) && ids.iter().any(|id| plain_number(id).is_some()) {
            notes.warn(Warning::assumed_layout(message!(
                "the links' numbers could be the nodes' ids or their places in the list; they are \
                 read as {}, unless {}",
                ends,
                Remedy::LinkEnds(Some(other))
            )));
        }
        ends
    }
}
