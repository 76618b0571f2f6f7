use super::escape::{quoted, quoted_list};
use super::message::{Message, Remedy, message};

/// Why some texts cannot name a graph's nodes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum NameError {
    /// A name is empty.
    #[error("a node's name is empty")]
    Empty,

    /// Two nodes have one name.
    #[error("two nodes are called {}", quoted(.name))]
    #[non_exhaustive]
    Duplicate { name: String },

    /// There is not one name for each node.
    #[error("there are {names} names for {nodes} nodes")]
    #[non_exhaustive]
    WrongCount { names: usize, nodes: usize },

    /// The names are past the [`limits`](crate::limits), or do not fit in memory.
    #[error("the node names are too many or too long")]
    TooLarge,
}

/// No node has the name that was asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.message())]
pub struct UnknownNode {
    pub(crate) name: String,
    pub(crate) suggestions: Vec<String>,
    pub(crate) examples: Vec<String>,
    pub(crate) label_attribute: Option<&'static str>,
}

impl UnknownNode {
    /// The name that was asked for.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Up to three similar names, nearest first.
    pub fn suggestions(&self) -> &[String] {
        &self.suggestions
    }

    /// The error, for a front end that spells options in its own way.
    pub fn message(&self) -> Message {
        let message = message!("there is no node {}{}", quoted(&self.name), self.hint());
        let Some(name) = self.label_attribute else {
            return message;
        };
        let remedy = Remedy::NodeNames(Some(name));
        message.followed_by(message!("; {} calls nodes by their `{}`", remedy, name))
    }

    fn hint(&self) -> String {
        if !self.suggestions.is_empty() {
            format!("; did you mean {}?", quoted_list(&self.suggestions))
        } else if self.examples.is_empty() {
            "; the network has no nodes".into()
        } else {
            format!("; the nodes include {}", quoted_list(&self.examples))
        }
    }
}
