use std::borrow::Cow;

use gmcp_graph::NodeId;

use crate::base::digits::plain_number;
use crate::network::name_list::NameList;
use crate::{NameError, ReadErrorKind, UnknownNode};

/// The names of a network's nodes. They are distinct texts in Unicode's composed form (NFC):
/// `007` is not `7`.
///
/// ```
/// use gmcp_io::{NodeId, NodeNames};
///
/// let names = NodeNames::new(["Bern", "007"])?;
/// assert_eq!(names.find("007"), Some(NodeId::new(1)));
/// assert_eq!(names.find("7"), None);
/// # Ok::<(), gmcp_io::NameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct NodeNames(pub(crate) Naming);

#[derive(Clone, Debug)]
pub(crate) enum Naming {
    /// Consecutive numbers from `first`, which is 0 or 1.
    Numbered {
        first: u32,
        count: usize,
    },
    Listed(NameList),
}

const MOST_SUGGESTIONS: usize = 3;

impl NodeNames {
    /// The names of nodes 0, 1, 2 and so on.
    pub fn new(names: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, NameError> {
        let mut list = NameList::default();
        for name in names {
            list.push(name.as_ref()).map_err(|e| match e.kind() {
                ReadErrorKind::InvalidName(error) => error.clone(),
                _ => NameError::TooLarge,
            })?;
        }
        Ok(Self(Naming::Listed(list)))
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        match &self.0 {
            Naming::Numbered { count, .. } => *count,
            Naming::Listed(list) => list.len(),
        }
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name of `node`, if it is one of these nodes.
    pub fn get(&self, node: NodeId) -> Option<Cow<'_, str>> {
        match &self.0 {
            Naming::Numbered { first, count } => {
                (node.index() < *count).then(|| (node.get() + first).to_string().into())
            }
            Naming::Listed(list) => list.get(node).map(Cow::from),
        }
    }

    /// The node with this name, in O(1).
    pub fn find(&self, name: &str) -> Option<NodeId> {
        match &self.0 {
            Naming::Numbered { first, count } => {
                let node = NodeId::new(plain_number(name)?.checked_sub(*first)?);
                (node.index() < *count).then_some(node)
            }
            Naming::Listed(list) => list.find(name),
        }
    }

    /// Every name, in order of node id.
    pub fn iter(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.len() as u32).filter_map(|node| self.get(node.into()))
    }

    pub(crate) fn unknown(&self, name: &str, label_attribute: Option<&'static str>) -> UnknownNode {
        let suggestions = match &self.0 {
            Naming::Listed(list) => nearest(name, list),
            Naming::Numbered { .. } => {
                let respelled = name.trim().parse().ok().map(|n: u32| n.to_string());
                Vec::from_iter(respelled.filter(|name| self.find(name).is_some()))
            }
        };
        UnknownNode {
            name: name.to_owned(),
            suggestions,
            label_attribute,
            examples: self.iter().take(MOST_SUGGESTIONS).map(Cow::into).collect(),
        }
    }
}

/// The names that are a few edits from `wanted`, or that start with it.
fn nearest(wanted: &str, names: &NameList) -> Vec<String> {
    // Edit distance is quadratic in the length.
    const LONGEST_COMPARED: usize = 128;
    let simplified = |name: &str| name.trim().trim_start_matches('0').to_lowercase();
    let wanted = simplified(wanted);
    if wanted.len() > LONGEST_COMPARED {
        return Vec::new();
    }
    let length = wanted.chars().count();
    let tolerance = ((length + 1) / 3).min(3);
    let mut best: Vec<(usize, &str)> = Vec::new();
    for name in names.iter().filter(|name| name.len() <= LONGEST_COMPARED) {
        let candidate = simplified(name);
        let edits = (candidate.chars().count().abs_diff(length) <= tolerance)
            .then(|| strsim::osa_distance(&wanted, &candidate))
            .filter(|&edits| edits <= tolerance);
        let extends = length >= 3 && candidate.starts_with(&wanted);
        if let Some(distance) = edits.or(extends.then_some(tolerance + 1)) {
            let place = best.partition_point(|&(other, _)| other <= distance);
            best.insert(place, (distance, name));
            best.truncate(MOST_SUGGESTIONS);
        }
    }
    best.into_iter().map(|(_, name)| name.into()).collect()
}
