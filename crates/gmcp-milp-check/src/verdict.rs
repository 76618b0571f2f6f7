use gmcp_graph::{GraphView, Query, Real, Route};

use crate::arithmetic::Tolerance;
use crate::feasibility::violations;
use crate::hop_limit::HopLimitedSearch;
use crate::{CheckError, Claim, Place, Rule, Violation, upper_bound};

/// The checker's judgement of an answer.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "an answer is proved only if the verdict is `Optimal`"]
#[non_exhaustive]
pub enum Verdict<F = f64> {
    /// It breaks these rules.
    Infeasible(Vec<Violation>),
    /// It is feasible, but the labels leave room for better. If they are a solver's, some route
    /// reaches the bound, so a better answer does exist.
    NotOptimal {
        /// The most that can be delivered for the [query of the labels](Claim::certificate_query).
        bound: F,
    },
    /// It is feasible and nothing is better. For "no route": there is indeed none.
    Optimal,
}

/// Judges a solver's answer to `query`, a route or none, by its certificate `labels`.
///
/// It is [`check`] for [`Claim::from_route`]; the crate's front page has an example.
pub fn verify<'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    query: Query<F>,
    route: Option<&Route<F>>,
    labels: &[F],
) -> Result<Verdict<F>, CheckError> {
    check(graph, &Claim::try_from_route(query, route)?, labels)
}

/// Judges `claim` from the graph alone, given `labels` for its
/// [`certificate_query`](Claim::certificate_query).
///
/// The labels are checked too: unless [`upper_bound`] accepts them, the result is an error.
/// They are not read if the claim is infeasible. The proof takes O(n + m); finding the arcs of k
/// hops takes one look-up for each arc that leaves their nodes, and O(k) memory.
///
/// ```
/// use gmcp_graph::{Graph, Query};
/// use gmcp_milp_check::{Claim, ClaimedHop, Verdict, check};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 4.0, 0.75)])?;
/// let claim = Claim::new(Query::new(0, 1))
///     .with_path([0, 1])
///     .with_hops([ClaimedHop::new(1, 0, 1, 4.0, 3.0)])
///     .with_sent(4.0)
///     .with_delivered(3.0);
/// let labels = [f64::INFINITY, 5.0];
/// assert_eq!(check(&graph, &claim, &labels)?, Verdict::NotOptimal { bound: 5.0 });
///
/// // It is, though, the cheapest way to deliver 3.
/// let claim = claim.with_demand(3.0);
/// let supply = claim.certificate_query().supply();
/// assert_eq!(check(&graph, &claim, &[supply, 0.75 * supply])?, Verdict::Optimal);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check<'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    claim: &Claim<F>,
    labels: &[F],
) -> Result<Verdict<F>, CheckError> {
    let graph = graph.into();
    let violations = violations(graph, claim)?;
    if !violations.0.is_empty() {
        return Ok(Verdict::Infeasible(violations.0));
    }
    let bound = upper_bound(graph, claim.certificate_query(), labels)?;
    match is_beaten(claim, Tolerance::of_route(claim.hops.len()), bound) {
        true => Ok(Verdict::NotOptimal { bound }),
        false => Ok(Verdict::Optimal),
    }
}

/// Judges `claim` among the simple paths of at most `max_hops` arcs. It needs no labels: the
/// checker searches for itself, in O(K·m).
///
/// With gain cycles it may have to try paths one by one. It then fails if that takes too long, and
/// the bound of [`Verdict::NotOptimal`] is that of the first better route.
pub fn check_within<'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    claim: &Claim<F>,
    max_hops: usize,
) -> Result<Verdict<F>, CheckError> {
    let graph = graph.into();
    let mut violations = violations(graph, claim)?;
    if claim.hops.len() > max_hops {
        let (found, allowed) = (claim.hops.len() as f64, max_hops as f64);
        violations.add_values(Rule::HopLimit, Place::Whole, found, allowed);
    }
    if !violations.0.is_empty() {
        return Ok(Verdict::Infeasible(violations.0));
    }
    let search = HopLimitedSearch {
        graph,
        query: claim.certificate_query(),
        max_hops: max_hops.min(graph.node_count() - 1),
    };
    let tolerance = Tolerance::of_search(claim.hops.len(), graph.has_gains());
    let threshold = claim.demand.unwrap_or(claim.delivered);
    let better = search.better(threshold, |bound| is_beaten(claim, tolerance, bound))?;
    Ok(better.map_or(Verdict::Optimal, |bound| Verdict::NotOptimal { bound }))
}

/// Whether a route that delivers `amount` for the claim's certificate query is a better answer.
fn is_beaten<F: Real>(claim: &Claim<F>, tolerance: Tolerance<F>, amount: F) -> bool {
    match claim.demand {
        None => !tolerance.at_most(amount, claim.delivered),
        Some(demand) if demand.is_zero() => !claim.sent.is_zero(),
        // The demand arrives if it ties with the delivery.
        Some(demand) => amount >= Tolerance::of_flows().least(demand),
    }
}
