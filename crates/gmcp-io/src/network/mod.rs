//! A network in memory: its graph, its names, and its links as a file has them.

pub(crate) mod links;
pub(crate) mod name_list;
pub(crate) mod names;
pub(crate) mod number_cache;

use std::borrow::Cow;

use gmcp_graph::{Graph, GraphError, NodeId, Query};

use names::{Naming, NodeNames};

use crate::{NameError, UnknownNode, Warning};

/// A graph with names for its nodes, and what else its file said.
///
/// ```
/// use gmcp_io::{Graph, Network, NodeNames};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.9)])?;
/// let network = Network::new(graph, NodeNames::new(["mine", "mill"])?)?;
/// assert_eq!(network.name(network.node("mill")?), "mill");
/// assert_eq!(network.node("Mil").unwrap_err().suggestions(), ["mill"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) graph: Graph,
    pub(crate) names: NodeNames,
    pub(crate) has_capacities: bool,
    pub(crate) source: Option<NodeId>,
    pub(crate) target: Option<NodeId>,
    pub(crate) notes: Notes,
}

/// What a reader has to say about a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) description: Vec<(&'static str, String)>,
    pub(crate) warnings: Vec<Warning>,
    /// An attribute that could have named the nodes.
    pub(crate) label_attribute: Option<&'static str>,
}

impl Notes {
    pub(crate) fn describe(&mut self, label: &'static str, value: impl ToString) {
        self.description.push((label, value.to_string()));
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }
}

impl Network {
    /// A graph with one name for each of its nodes.
    pub fn new(graph: Graph, names: NodeNames) -> Result<Self, NameError> {
        if names.len() == graph.node_count() {
            Ok(Self::assemble(graph, names.0))
        } else {
            let (names, nodes) = (names.len(), graph.node_count());
            Err(NameError::WrongCount { names, nodes })
        }
    }

    /// A graph whose nodes are called `0` to `n - 1`. The names take no memory.
    pub fn numbered(graph: Graph) -> Self {
        let count = graph.node_count();
        Self::assemble(graph, Naming::Numbered { first: 0, count })
    }

    pub(crate) fn assemble(graph: Graph, naming: Naming) -> Self {
        Self {
            graph,
            names: NodeNames(naming),
            has_capacities: true,
            source: None,
            target: None,
            notes: Notes::default(),
        }
    }

    /// `clone`, but running out of memory is an error.
    #[doc(hidden)]
    pub fn try_clone(&self) -> Result<Self, GraphError> {
        Ok(Self {
            graph: self.graph.try_clone()?,
            names: match &self.names.0 {
                Naming::Listed(names) => NodeNames(Naming::Listed(names.try_clone()?)),
                Naming::Numbered { .. } => self.names.clone(),
            },
            notes: self.notes.clone(),
            ..*self
        })
    }

    /// The graph, with its values as the file gave them.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The graph, without the rest.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// The names of all nodes.
    pub fn names(&self) -> &NodeNames {
        &self.names
    }

    /// The node with this name. The error suggests similar names, which takes O(n).
    pub fn node(&self, name: &str) -> Result<NodeId, UnknownNode> {
        self.names
            .find(name)
            .ok_or_else(|| self.names.unknown(name, self.notes.label_attribute))
    }

    /// The name of `node`, or `#` and its id if it is not in the network. Pass it through
    /// [`escape`](crate::escape) before showing it.
    pub fn name(&self, node: NodeId) -> Cow<'_, str> {
        let name = self.names.get(node);
        name.unwrap_or_else(|| format!("#{node}").into())
    }

    /// The supply when none is asked for: 1 if the file has no capacities, so that what is
    /// delivered is a route's reliability, and otherwise infinity.
    pub fn default_supply(&self) -> f64 {
        if self.has_capacities {
            f64::INFINITY
        } else {
            1.0
        }
    }

    /// The source that the file names, as DIMACS does.
    pub fn default_source(&self) -> Option<NodeId> {
        self.source
    }

    /// The target that the file names, as DIMACS does.
    pub fn default_target(&self) -> Option<NodeId> {
        self.target
    }

    /// The network with these nodes as its default source and target.
    pub fn with_default_ends(mut self, source: NodeId, target: NodeId) -> Result<Self, GraphError> {
        Query::new(source, target).check(self.graph.view())?;
        (self.source, self.target) = (Some(source), Some(target));
        Ok(self)
    }

    /// What the reader assumed or left unused. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.notes.warnings
    }

    /// How the file was understood, as labels and values that are safe for a terminal.
    pub fn description(&self) -> &[(&'static str, String)] {
        &self.notes.description
    }

    /// The network with its graph changed and all else kept.
    ///
    /// `change` is to keep the nodes. If it returns another number of them, the names no longer
    /// apply, and the result is [`numbered`](Self::numbered).
    #[must_use]
    pub fn map_graph(self, change: impl FnOnce(Graph) -> Graph) -> Self {
        let graph = change(self.graph);
        if graph.node_count() == self.names.len() {
            Self { graph, ..self }
        } else {
            Self::numbered(graph)
        }
    }
}
