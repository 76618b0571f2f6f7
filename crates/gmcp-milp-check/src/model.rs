use std::collections::BTreeMap;

use gmcp_graph::memory::{check, push};
use gmcp_graph::{ArcId, ArcRef, GraphView, NodeId, Query, Real};

use crate::arithmetic::{Tolerance, least_arriving, most_entering, times};
use crate::violation::Violations;
use crate::{CheckError, Place, Point, Rule, Violation};

/// The paper's formulation (1) for one graph and query, with `y` binary and `v_s` at most the
/// supply.
///
/// ```text
/// (1a)  maximise z = v_t
/// (1b)  Σ x out of i − Σ p·x into i  =  v_s at the source, −v_t at the target, 0 elsewhere
/// (1c)  Σ y out of i ≤ 1, except at the target
/// (1d)  0 ≤ x ≤ min(u, u/p)·y
/// ```
///
/// ```
/// use gmcp_graph::{ArcId, Graph, Query};
/// use gmcp_milp_check::{Model, Point, Validity};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5)])?;
/// let model = Model::new(&graph, Query::new(0, 1))?;
/// let point = Point::new(8.0, 4.0).with_arc(ArcId::new(0), 8.0, 1.0);
/// assert_eq!(model.validate(&point)?, Validity::Path(vec![ArcId::new(0)]));
///
/// let mut file = Vec::new();
/// model.write_lp(&mut file)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Model<'g, F = f64> {
    pub(crate) graph: GraphView<'g, F>,
    pub(crate) query: Query<F>,
    tolerance: Tolerance<F>,
}

/// What a [`Point`] is to a [`Model`]. Arcs that are chosen but carry no flow do not count.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Validity {
    /// It breaks these constraints.
    Infeasible(Vec<Violation>),
    /// It is feasible, and its flow follows one simple path: these arcs, from source to target.
    Path(Vec<ArcId>),
    /// It is feasible because nothing flows.
    NoFlow,
    /// It is feasible, but some flow runs round a cycle, leaves the target or never gets there.
    NotAPath,
}

/// An arc with its `x` and `y`.
type Assignment<F> = (ArcRef<F>, F, F);

/// The sums that (1b) and (1c) take at one node.
#[derive(Default)]
struct NodeSums<F> {
    arriving: F,
    least_arriving: F,
    leaving: F,
    chosen: F,
}

impl<'g, F: Real> Model<'g, F> {
    /// The model for `query`, which must fit `graph`.
    pub fn new(graph: impl Into<GraphView<'g, F>>, query: Query<F>) -> Result<Self, CheckError> {
        let graph = graph.into();
        query.check(graph)?;
        Ok(Self {
            graph,
            query,
            tolerance: Tolerance::of_flows(),
        })
    }

    /// Lets the two sides of a constraint differ by this share of the larger, and `y` miss 0 or 1
    /// by as much. The default is 1e-12 in `f64` and 16 epsilons in `f32`.
    #[must_use]
    pub fn with_tolerance(mut self, relative: F) -> Self {
        self.tolerance = Tolerance(relative);
        self
    }

    /// Tests `point` against every constraint, in O(k log(n + k)) if it names k arcs.
    pub fn validate(&self, point: &Point<F>) -> Result<Validity, CheckError> {
        let value = self.tolerance.0.widen();
        if !(0.0..0.5).contains(&value) {
            return Err(CheckError::InvalidTolerance { value });
        }
        let mut arcs = Vec::new();
        for (arc, x, y) in point.arcs() {
            push(&mut arcs, (self.graph.arc(arc)?, x, y))?;
        }

        let mut violations = Violations::default();
        self.check_totals(point, &mut violations);
        self.check_arcs(&arcs, &mut violations);
        self.check_nodes(point, &arcs, &mut violations)?;
        if violations.0.is_empty() {
            self.shape(&arcs)
        } else {
            Ok(Validity::Infeasible(violations.0))
        }
    }

    fn check_totals(&self, point: &Point<F>, violations: &mut Violations) {
        let source = Place::Node(self.query.source());
        let target = Place::Node(self.query.target());
        // By default the objective is a copy of v_t, and one NaN is one violation.
        let (objective, delivered) = (point.objective, point.delivered);
        if !self.tolerance.equal(objective, delivered) && !delivered.is_nan() {
            violations.add_values(Rule::Objective, Place::Whole, objective, delivered);
        }
        for (place, flow) in [(source, point.sent), (target, delivered)] {
            if !is_amount(flow) {
                violations.add_values(Rule::NonNegative, place, flow, F::zero());
            }
        }
        if is_amount(point.sent) && !self.tolerance.at_most(point.sent, self.query.supply()) {
            violations.add_values(Rule::Supply, source, point.sent, self.query.supply());
        }
    }

    fn check_arcs(&self, arcs: &[Assignment<F>], violations: &mut Violations) {
        for &(arc, x, y) in arcs {
            let (place, y) = (Place::of(arc), self.snap(y));
            if y != nearest_binary(y) {
                violations.add_values(Rule::Binary, place, y, nearest_binary(y));
            }
            let limit = times(most_entering(arc.capacity(), arc.factor()), y);
            if !is_amount(x) {
                violations.add_values(Rule::NonNegative, place, x, F::zero());
            } else if !self.tolerance.at_most(x, limit) {
                violations.add_values(Rule::Capacity, place, x, limit);
            }
        }
    }

    fn check_nodes(
        &self,
        point: &Point<F>,
        arcs: &[Assignment<F>],
        violations: &mut Violations,
    ) -> Result<(), CheckError> {
        let mut nodes = BTreeMap::<NodeId, NodeSums<F>>::new();
        let source = nodes.entry(self.query.source()).or_default();
        (source.arriving, source.least_arriving) = (point.sent, point.sent);
        nodes.entry(self.query.target()).or_default().leaving = point.delivered;
        for &(arc, x, y) in arcs {
            check()?;
            let tail = nodes.entry(arc.tail()).or_default();
            tail.leaving = tail.leaving + x;
            tail.chosen = tail.chosen + self.snap(y);
            let head = nodes.entry(arc.head()).or_default();
            head.arriving = head.arriving + times(arc.factor(), x);
            head.least_arriving = head.least_arriving + least_arriving(arc.factor(), x);
        }
        let tolerance = self.tolerance;
        for (node, sums) in nodes {
            let place = Place::Node(node);
            if !tolerance.between(sums.least_arriving, sums.leaving, sums.arriving) {
                violations.add_values(Rule::Balance, place, sums.leaving, sums.arriving);
            }
            if node != self.query.target() && !tolerance.at_most(sums.chosen, F::one()) {
                violations.add_values(Rule::OneArcOut, place, sums.chosen, F::one());
            }
        }
        Ok(())
    }

    /// A `y` that passes for 0 must be 0 in (1d) too, or a huge capacity would let flow leak.
    fn snap(&self, y: F) -> F {
        let binary = nearest_binary(y);
        if (y - binary).abs() <= self.tolerance.0 {
            binary
        } else {
            y
        }
    }

    /// Follows the flow of a feasible point from the source.
    fn shape(&self, arcs: &[Assignment<F>]) -> Result<Validity, CheckError> {
        let carrying = arcs.iter().filter(|&&(_, x, _)| x > F::zero());
        let mut arc_out = BTreeMap::new();
        for &(arc, ..) in carrying {
            check()?;
            arc_out.insert(arc.tail(), arc);
        }
        let (mut node, mut path) = (self.query.source(), Vec::new());
        while node != self.query.target()
            && let Some(arc) = arc_out.remove(&node)
        {
            push(&mut path, arc.id())?;
            node = arc.head();
        }
        Ok(match (arc_out.is_empty(), node == self.query.target()) {
            (true, true) => Validity::Path(path),
            (true, false) if path.is_empty() => Validity::NoFlow,
            _ => Validity::NotAPath,
        })
    }
}

/// Neither negative nor NaN.
fn is_amount<F: Real>(value: F) -> bool {
    value >= F::zero()
}

fn nearest_binary<F: Real>(y: F) -> F {
    if y.widen() > 0.5 { F::one() } else { F::zero() }
}
