//! Checks a flow decomposition: that some paths add up to the flow on a claim's arcs.

use super::fault::Audit;
use super::feasibility::{Tally, UNBALANCED, add};
use super::{Claim, Error, Fault, Model};
use crate::Place;
use crate::arithmetic::times;
use crate::named_arcs::NamedArcs;

/// The tolerance for the paths against the arcs. It is wider than that of the constraints, since
/// splitting a flow may move the rounding errors of all a node's arcs to one of them.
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
        let arcs = NamedArcs::new(self.graph, &claim.arcs)?;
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
            audit.place = Place::of(arc);
            audit.equal(found, stated, complaint);
        }
        for node in self.graph.nodes() {
            audit.place = Place::Node(node);
            let node = node.index();
            audit.equal(parts.sent[node], whole.sent[node], complaint);
            audit.equal(parts.received[node], whole.received[node], complaint);
        }
        Ok(audit.faults)
    }
}

/// Tests what `path` states, hop by hop, and adds its flow to `tally`.
fn follow(path: &crate::Claim, arcs: &NamedArcs, tally: &mut Tally, audit: &mut Audit) {
    let (source, target) = (path.query.source(), path.query.target());
    audit.place = Place::Whole;
    audit.require(path.delivered > 0.0, "it delivers nothing");
    let (mut node, mut amount, mut efficiency) = (source, path.sent, 1.0);
    for hop in &path.hops {
        audit.place = Place::Node(node);
        audit.require(hop.from == node, "the next arc does not start here");
        audit.equal(hop.flow_in, amount, UNBALANCED);
        audit.place = hop.place();
        if let Some(arc) = arcs.get(hop) {
            tally.enter(hop, arc, audit);
            efficiency = times(efficiency, arc.factor());
        } else {
            audit.require(false, "the flow has no such arc");
        }
        (node, amount) = (hop.to, hop.flow_out);
    }
    audit.place = Place::Node(node);
    audit.require(node == target, "it ends here, not at its target");
    audit.equal(path.delivered, amount, UNBALANCED);
    audit.place = Place::Whole;
    let complaint = "the efficiency is not the product of the factors";
    audit.equal(path.efficiency.unwrap_or(efficiency), efficiency, complaint);
    let nodes = std::iter::once(source).chain(path.hops.iter().map(|hop| hop.to));
    let is_listed = nodes.eq(path.path.iter().copied());
    audit.require(is_listed, "it does not list the nodes of its arcs");
    add(&mut tally.sent[source.index()], path.sent);
    add(&mut tally.received[target.index()], path.delivered);
}
