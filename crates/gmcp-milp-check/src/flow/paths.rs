//! Whether some paths are the same flow as a claim's arcs.

use super::fault::Audit;
use super::feasibility::{NamedArcs, Tally, add};
use super::{Claim, Error, Fault, Model};
use crate::Place;
use crate::arithmetic::times;

/// Splitting a flow may move the rounding of all a node's arcs to one of them.
const PATHS: f64 = 1e-9;

impl Model<'_> {
    /// What is wrong with `paths` as a split of `claim`: each must be a route whose statements
    /// hold, and together they must add up to the claim. They are then simple, if the claim passes
    /// [`check`](Self::check).
    pub fn check_paths(
        &self,
        claim: &Claim,
        paths: impl IntoIterator<Item = crate::Claim>,
    ) -> Result<Vec<Fault>, Error> {
        let arcs = NamedArcs::new(self.graph, claim)?;
        let whole = Tally::of(self.graph, claim, &arcs, &mut Audit::new(PATHS))?;
        let (mut parts, mut audit) = (Tally::empty(self.graph)?, Audit::new(PATHS));
        for (number, path) in paths.into_iter().enumerate() {
            audit.path = Some(number);
            self.graph.check_node(path.query.source())?;
            self.graph.check_node(path.query.target())?;
            follow(&path, &arcs, &mut parts, &mut audit);
        }
        audit.path = None;
        let complaint = "the paths do not add up to the flow";
        for (arc, (&found, &stated)) in self.graph.arcs().zip(parts.flows.iter().zip(&whole.flows))
        {
            audit.equal(found, stated, Place::of(arc), complaint);
        }
        for node in self.graph.nodes() {
            let (place, node) = (Place::Node(node), node.index());
            audit.equal(parts.sent[node], whole.sent[node], place, complaint);
            audit.equal(parts.received[node], whole.received[node], place, complaint);
        }
        Ok(audit.faults)
    }
}

fn follow(path: &crate::Claim, arcs: &NamedArcs, tally: &mut Tally, audit: &mut Audit) {
    let (source, target) = (path.query.source(), path.query.target());
    let unbalanced = "what leaves is not what arrives";
    audit.require(path.delivered > 0.0, Place::Whole, "it delivers nothing");
    let (mut node, mut amount, mut efficiency) = (source, path.sent, 1.0);
    for hop in &path.hops {
        audit.require(
            hop.from == node,
            Place::Node(node),
            "the next arc does not start here",
        );
        audit.equal(hop.flow_in, amount, Place::Node(node), unbalanced);
        if let Some(arc) = arcs.enter(hop, "the flow has no such arc", tally, audit) {
            efficiency = times(efficiency, arc.factor());
        }
        (node, amount) = (hop.to, hop.flow_out);
    }
    audit.require(
        node == target,
        Place::Node(node),
        "it ends here, not at its target",
    );
    audit.equal(path.delivered, amount, Place::Node(node), unbalanced);
    let stated = path.efficiency.unwrap_or(efficiency);
    audit.equal(
        stated,
        efficiency,
        Place::Whole,
        "the efficiency is not the product of the factors",
    );
    let nodes = std::iter::once(source).chain(path.hops.iter().map(|hop| hop.to));
    audit.require(
        nodes.eq(path.path.iter().copied()),
        Place::Whole,
        "it does not list the nodes of its arcs",
    );
    add(&mut tally.sent[source.index()], path.sent);
    add(&mut tally.received[target.index()], path.delivered);
}
