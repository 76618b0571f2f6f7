//! Everything that can be wrong with a claimed route, except that a better one exists.

use std::collections::BTreeSet;

use gmcp_graph::{ArcRef, GraphView, Real};

use crate::arithmetic::{Tolerance, least_arriving, most_entering, times};
use crate::named_arcs::NamedArcs;
use crate::violation::Violations;
use crate::{CheckError, Claim, ClaimedHop, Model, Place, Point, Rule, Validity};

pub(crate) fn violations<F: Real>(
    graph: GraphView<'_, F>,
    claim: &Claim<F>,
) -> Result<Violations, CheckError> {
    let model = Model::new(graph, claim.query)?;
    if let Some(value) = claim.demand.map(F::widen)
        && (value.is_nan() || value < 0.0)
    {
        return Err(CheckError::InvalidDemand { value });
    }
    let mut violations = Violations::default();
    let mut point = Point::new(claim.sent, claim.delivered);
    let mut efficiency = Some(F::one());
    let arcs = NamedArcs::new(graph, &claim.hops)?;
    for hop in &claim.hops {
        gmcp_graph::memory::check()?;
        let arc = arcs.get(hop);
        if let Some(arc) = arc {
            check_statements(hop, arc, &mut violations);
            point = point.with_arc(arc.id(), hop.flow_in, F::one());
        } else {
            violations.add(Rule::ArcExists, hop.place());
        }
        efficiency = efficiency
            .zip(arc)
            .map(|(share, arc)| times(share, arc.factor()));
    }

    if let Validity::Infeasible(mut broken) = model.validate(&point)? {
        // A hop that names no arc is already reported. Its flow is missing from the point, so that
        // its ends do not balance is no further violation.
        let has_gaps = efficiency.is_none();
        broken.retain(|violation| !(has_gaps && violation.rule() == Rule::Balance));
        violations.0.append(&mut broken);
    }
    if claim.has_route() {
        check_path(claim, &mut violations);
        check_totals(claim, efficiency, &mut violations);
    } else if claim.query.source() == claim.query.target() && claim.delivered > F::zero() {
        // The amounts balance, but a claim that delivers something must state a path, here of one node.
        violations.add(Rule::StatedPath, Place::Whole);
    }
    Ok(violations)
}

/// Compares what a hop says about its arc with the graph.
fn check_statements<F: Real>(hop: &ClaimedHop<F>, arc: ArcRef<F>, violations: &mut Violations) {
    let (tolerance, place) = (Tolerance::of_flows(), hop.place());
    for (rule, stated, actual) in [
        (Rule::StatedCapacity, hop.capacity, arc.capacity()),
        (Rule::StatedFactor, hop.factor, arc.factor()),
    ] {
        if let Some(stated) = stated.filter(|&stated| !tolerance.equal(stated, actual)) {
            violations.add_values(rule, place, stated, actual);
        }
    }

    let arriving = times(arc.factor(), hop.flow_in);
    let least = least_arriving(arc.factor(), hop.flow_in);
    if !tolerance.between(least, hop.flow_out, arriving) {
        violations.add_values(Rule::StatedOutflow, place, hop.flow_out, arriving);
    }

    // Within rounding of the limit, the arc may be called saturated or not.
    let limit = most_entering(arc.capacity(), arc.factor());
    let is_wrong = match hop.saturated {
        Some(true) => limit.is_infinite() || !tolerance.at_most(limit, hop.flow_in),
        Some(false) => limit.is_finite() && hop.flow_in >= limit,
        None => false,
    };
    if is_wrong {
        violations.add_values(Rule::StatedSaturation, place, hop.flow_in, limit);
    }
}

/// The hops must form a simple path from source to target, which is the stated one.
fn check_path<F: Real>(claim: &Claim<F>, violations: &mut Violations) {
    let source = claim.query.source();
    let (mut node, mut visited) = (source, BTreeSet::from([source]));
    for hop in &claim.hops {
        if hop.from != node {
            violations.add(Rule::Connected, hop.place());
        }
        node = hop.to;
        if !visited.insert(node) {
            violations.add(Rule::Simple, Place::Node(node));
        }
    }
    if node != claim.query.target() {
        violations.add(Rule::EndsAtTarget, Place::Node(node));
    }
    let nodes = std::iter::once(source).chain(claim.hops.iter().map(|hop| hop.to));
    if !nodes.eq(claim.path.iter().copied()) {
        violations.add(Rule::StatedPath, Place::Whole);
    }
}

fn check_totals<F: Real>(claim: &Claim<F>, efficiency: Option<F>, violations: &mut Violations) {
    let tolerance = Tolerance::of_route(claim.hops.len());
    if let Some((stated, actual)) = claim.efficiency.zip(efficiency)
        && !tolerance.equal(stated, actual)
    {
        violations.add_values(Rule::StatedEfficiency, Place::Whole, stated, actual);
    }
    if let Some(demand) = claim.demand
        && !tolerance.at_most(demand, claim.delivered)
    {
        let target = Place::Node(claim.query.target());
        violations.add_values(Rule::Demand, target, claim.delivered, demand);
    }
}
