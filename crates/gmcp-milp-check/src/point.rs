use std::collections::BTreeMap;

use gmcp_graph::{ArcId, Real, Route};

/// Values for the variables of formulation (1), feasible or not. Arcs that are not named have
/// `x = y = 0`, so a point takes no room for them.
///
/// `Point::from(&route)` lifts a route: `y` is 1 on its arcs, and `x` is their inflow.
#[derive(Clone, Debug, PartialEq)]
pub struct Point<F = f64> {
    pub(crate) sent: F,
    pub(crate) delivered: F,
    pub(crate) objective: F,
    pub(crate) arcs: BTreeMap<ArcId, (F, F)>,
}

impl<F: Real> Point<F> {
    /// The point with `v_s = sent`, `v_t = delivered` and nothing on any arc.
    pub fn new(sent: F, delivered: F) -> Self {
        Self {
            sent,
            delivered,
            objective: delivered,
            arcs: BTreeMap::new(),
        }
    }

    /// Sets the flow `x` that enters an arc and its zero-one variable `y`.
    #[must_use]
    pub fn with_arc(mut self, arc: ArcId, x: F, y: F) -> Self {
        self.arcs.insert(arc, (x, y));
        self
    }

    /// States the objective `z`, which by default is `v_t`.
    #[must_use]
    pub fn with_objective(self, objective: F) -> Self {
        Self { objective, ..self }
    }

    /// `v_s`: what the source sends.
    pub fn sent(&self) -> F {
        self.sent
    }

    /// `v_t`: what the target receives.
    pub fn delivered(&self) -> F {
        self.delivered
    }

    /// The arcs that were named, in order of id, each with its `x` and `y`.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = (ArcId, F, F)> {
        self.arcs.iter().map(|(&arc, &(x, y))| (arc, x, y))
    }
}

impl<F: Real> From<&Route<F>> for Point<F> {
    fn from(route: &Route<F>) -> Self {
        let empty = Self::new(route.sent(), route.delivered());
        route.hops().iter().fold(empty, |point, hop| {
            point.with_arc(hop.arc().id(), hop.flow_in(), F::one())
        })
    }
}
