use gmcp_graph::NodeId;

use crate::ClaimedHop;

/// A flow from an untrusted source, to be judged by [`Model::check`](super::Model::check).
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub(super) sent: f64,
    pub(super) delivered: f64,
    pub(super) sources: Vec<(NodeId, f64)>,
    pub(super) targets: Vec<(NodeId, f64)>,
    pub(super) arcs: Vec<ClaimedHop>,
}

impl Claim {
    /// The claim that this much is sent and delivered in all.
    pub fn new(sent: f64, delivered: f64) -> Self {
        Self {
            sent,
            delivered,
            sources: Vec::new(),
            targets: Vec::new(),
            arcs: Vec::new(),
        }
    }

    /// States what each source sends, and what each target receives.
    #[must_use]
    pub fn with_terminals(
        mut self,
        sources: impl IntoIterator<Item = (impl Into<NodeId>, f64)>,
        targets: impl IntoIterator<Item = (impl Into<NodeId>, f64)>,
    ) -> Self {
        (self.sources, self.targets) = (listed(sources), listed(targets));
        self
    }

    /// States the flows on arcs, in any order. Flows on the same arc add up.
    #[must_use]
    pub fn with_arcs(mut self, arcs: impl IntoIterator<Item = ClaimedHop>) -> Self {
        self.arcs = arcs.into_iter().collect();
        self
    }
}

fn listed(amounts: impl IntoIterator<Item = (impl Into<NodeId>, f64)>) -> Vec<(NodeId, f64)> {
    let amounts = amounts.into_iter();
    amounts
        .map(|(node, amount)| (node.into(), amount))
        .collect()
}
