use std::fmt::{self, Display};

use gmcp_graph::{ArcRef, NodeId, Real};

/// A rule that a point or a claim can break. The numbers are those of the paper's formulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// (1a): the objective is `v_t`.
    Objective,
    /// (1b): what leaves a node is what arrives there.
    Balance,
    /// (1c): at most one arc out of a node is chosen, except at the target.
    OneArcOut,
    /// (1d): a flow, `v_s` and `v_t` among them, is 0 or more.
    NonNegative,
    /// (1d): `x ≤ u·y`, and with a gain `p·x ≤ u·y`.
    Capacity,
    /// `y` is 0 or 1.
    Binary,
    /// No more is sent than the supply.
    Supply,
    /// No less is delivered than the demand.
    Demand,
    /// A hop is an arc of the graph.
    ArcExists,
    /// The first hop leaves the source, and each other one leaves the node before it.
    Connected,
    /// The route ends at the target.
    EndsAtTarget,
    /// The route visits no node twice.
    Simple,
    /// The stated nodes are those of the hops.
    StatedPath,
    /// A stated capacity is the graph's.
    StatedCapacity,
    /// A stated factor is the graph's.
    StatedFactor,
    /// A stated outflow is the inflow times the factor.
    StatedOutflow,
    /// A hop is said to be saturated only if it is full, and the other way round.
    StatedSaturation,
    /// The stated efficiency is the product of the factors.
    StatedEfficiency,
    /// The route has no more arcs than the hop limit.
    HopLimit,
}

impl Rule {
    fn complaint(self) -> &'static str {
        match self {
            Self::Objective => "(1a) the objective is not what is delivered",
            Self::Balance => "(1b) what leaves is not what arrives",
            Self::OneArcOut => "(1c) more than one arc out is chosen",
            Self::NonNegative => "(1d) a flow is not 0 or more",
            Self::Capacity => "(1d) the flow exceeds the capacity",
            Self::Binary => "y is neither 0 nor 1",
            Self::Supply => "more is sent than the supply",
            Self::Demand => "less is delivered than the demand",
            Self::ArcExists => "the network has no such arc",
            Self::Connected => "the route jumps to the start of this arc",
            Self::EndsAtTarget => "the route ends here, not at the target",
            Self::Simple => "the route comes here twice",
            Self::StatedPath => "the path does not list the nodes of the arcs",
            Self::StatedCapacity => "the capacity is not the network's",
            Self::StatedFactor => "the factor is not the network's",
            Self::StatedOutflow => "the outflow is not the inflow times the factor",
            Self::StatedSaturation => "\"saturated\" does not match the flow",
            Self::StatedEfficiency => "the efficiency is not the product of the factors",
            Self::HopLimit => "the route has more arcs than the hop limit",
        }
    }
}

/// Where a rule is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The answer as a whole.
    Whole,
    /// A node.
    Node(NodeId),
    /// An arc.
    #[non_exhaustive]
    Arc {
        /// Its place in the input.
        index: usize,
        /// The node that it leaves.
        tail: NodeId,
        /// The node that it enters.
        head: NodeId,
    },
}

impl Place {
    pub(crate) fn of<F: Real>(arc: ArcRef<F>) -> Self {
        Self::Arc {
            index: arc.input_index(),
            tail: arc.tail(),
            head: arc.head(),
        }
    }

    /// One line that makes a complaint about this place, with the values that it concerns.
    pub(crate) fn describe<N: Display>(
        self,
        name: impl Fn(NodeId) -> N,
        complaint: &str,
        found_and_allowed: Option<(f64, f64)>,
    ) -> String {
        let place = match self {
            Place::Whole => String::new(),
            Place::Node(node) => format!("node {}: ", name(node)),
            Place::Arc { index, tail, head } => {
                format!("arc {index} from {} to {}: ", name(tail), name(head))
            }
        };
        let values = match found_and_allowed {
            Some((found, allowed)) => format!(" ({found:?} against {allowed:?})"),
            None => String::new(),
        };
        format!("{place}{complaint}{values}")
    }
}

/// One broken rule: which, where and by how much.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Violation {
    rule: Rule,
    place: Place,
    found_and_allowed: Option<(f64, f64)>,
}

impl Violation {
    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// Where it is broken.
    pub fn place(&self) -> Place {
        self.place
    }

    /// How far the value is from the nearest one allowed, if the rule is about a number.
    pub fn amount(&self) -> Option<f64> {
        let (found, allowed) = self.found_and_allowed?;
        Some((found - allowed).abs())
    }

    /// The violation as one line, with nodes called by `name`. [`Display`] calls them by id.
    pub fn describe<N: Display>(&self, name: impl Fn(NodeId) -> N) -> String {
        (self.place).describe(name, self.rule.complaint(), self.found_and_allowed)
    }
}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|node| node))
    }
}

/// Collects the violations of one point or claim.
#[derive(Default)]
pub(crate) struct Violations(pub(crate) Vec<Violation>);

impl Violations {
    pub(crate) fn add(&mut self, rule: Rule, place: Place) {
        self.0.push(Violation {
            rule,
            place,
            found_and_allowed: None,
        });
    }

    pub(crate) fn add_values<F: Real>(&mut self, rule: Rule, place: Place, found: F, allowed: F) {
        self.0.push(Violation {
            rule,
            place,
            found_and_allowed: Some((found.widen(), allowed.widen())),
        });
    }
}
