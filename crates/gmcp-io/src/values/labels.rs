//! Calls nodes by one of their attributes, in place of their ids.

use crate::base::message::message;
use crate::escape::{quoted, quoted_list};
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::{NodeId, ReadError, ReadOptions, Remedy, Warning};
use gmcp_graph::memory::collected;

/// How many of the nodes' attributes an error lists.
const MOST_NAMES: usize = 12;

/// Texts that may repeat, each of which belongs to a node.
#[derive(Default)]
pub(crate) struct NodeTexts {
    text: String,
    /// Each text's node and end.
    ends: Vec<(NodeId, usize)>,
}

impl NodeTexts {
    pub(crate) fn push(&mut self, node: NodeId, text: &str) -> Result<(), ReadError> {
        self.text.try_reserve(text.len())?;
        self.ends.try_reserve(1)?;
        self.text.push_str(text);
        self.ends.push((node, self.text.len()));
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (NodeId, &str)> {
        let mut start = 0;
        (self.ends.iter())
            .map(move |&(node, end)| (node, &self.text[std::mem::replace(&mut start, end)..end]))
    }

    /// Each node's last text that is not empty, or else its id.
    fn by_node<'a>(&'a self, ids: &'a NameList) -> Result<Vec<&'a str>, ReadError> {
        let mut texts = collected(ids.iter())?;
        for (node, text) in self.iter().filter(|(_, text)| !text.is_empty()) {
            texts[node.index()] = text;
        }
        Ok(texts)
    }
}

/// The attribute that names the nodes: the one that an option asks for, or else a format's usual one.
pub(crate) struct Labels {
    attribute: Option<String>,
    is_asked_for: bool,
    pub(crate) texts: NodeTexts,
    /// The first attributes that nodes have.
    found: Vec<String>,
    /// An attribute that a user may expect nodes to go by.
    likely: Option<&'static str>,
}

impl Labels {
    pub(crate) fn new(options: &ReadOptions, usual: Option<&str>) -> Self {
        Self {
            attribute: options.node_names.as_deref().or(usual).map(str::to_owned),
            is_asked_for: options.node_names.is_some(),
            texts: NodeTexts::default(),
            found: Vec::new(),
            likely: None,
        }
    }

    pub(crate) fn is_asked_for(&self) -> bool {
        self.is_asked_for
    }

    /// Notes that nodes have this attribute, and returns whether it holds their labels.
    pub(crate) fn wants(&mut self, attribute: &str) -> bool {
        if self.found.len() < MOST_NAMES && !self.found.iter().any(|name| name == attribute) {
            self.found.push(attribute.into());
        }
        let is_this = |name: &str| name.eq_ignore_ascii_case(attribute);
        self.likely = (self.likely).or_else(|| ["label", "name"].into_iter().find(|n| is_this(n)));
        self.attribute.as_deref().is_some_and(is_this)
    }

    /// The names of the nodes. Labels that nobody asked for are used only if each node has its own.
    pub(crate) fn name(self, ids: NameList, notes: &mut Notes) -> Result<NameList, ReadError> {
        let attribute = self.attribute.as_deref().unwrap_or_default();
        let labelled = self.texts.iter().filter(|it| !it.1.is_empty()).count();
        if self.is_asked_for && labelled == 0 && attribute != "id" && ids.len() > 0 {
            return Err(ReadError::advising(message!(
                "no node has the attribute {} that {} asks for (found: {})",
                quoted(attribute),
                Remedy::NodeNames(None),
                quoted_list(&self.found)
            )));
        }
        if labelled > 0 && (self.is_asked_for || labelled == ids.len()) {
            let texts = self.texts.by_node(&ids)?;
            let (distinct, repeated) = repeats(&texts)?;
            if self.is_asked_for || repeated.len() == 0 {
                notes.describe("node names", format!("the {} attribute", quoted(attribute)));
                if let count @ 1.. = ids.len().saturating_sub(labelled) {
                    let name = attribute.into();
                    notes.warn(Warning::UnlabelledNodes { name, count });
                }
                return match repeated.len() {
                    0 => Ok(distinct),
                    _ => told_apart(&texts, &repeated, &ids, notes),
                };
            }
        }
        notes.describe("node names", "the ids");
        notes.label_attribute = self.likely.filter(|_| !self.is_asked_for);
        Ok(ids)
    }
}

/// The distinct texts, and those that come more than once.
fn repeats(texts: &[&str]) -> Result<(NameList, NameList), ReadError> {
    let (mut distinct, mut repeated) = (NameList::default(), NameList::default());
    for text in texts {
        let known = distinct.len();
        if distinct.intern(text)?.index() < known {
            repeated.intern(text)?;
        }
    }
    Ok((distinct, repeated))
}

/// Puts its id after each label that repeats, so that none of those nodes passes for another.
fn told_apart(
    texts: &[&str],
    repeated: &NameList,
    ids: &NameList,
    notes: &mut Notes,
) -> Result<NameList, ReadError> {
    let (mut names, mut count, mut example) = (NameList::default(), 0, None);
    for (text, id) in texts.iter().zip(ids.iter()) {
        if repeated.find(text).is_some() {
            let name = format!("{text}#{id}");
            names.push(&name)?;
            count += 1;
            example.get_or_insert(name);
        } else {
            names.push(text)?;
        }
    }
    let example = example.unwrap_or_default();
    notes.warn(Warning::RepeatedLabels { count, example });
    Ok(names)
}
