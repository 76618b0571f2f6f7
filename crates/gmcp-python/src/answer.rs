//! Routes, flows and verdicts, which Python takes apart only when asked.

use gmcp::flow::{FlowAnswer, Status};
use gmcp::{Answer, NodeId, Router, Verdict};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Floats, List};
use crate::error::Result;

/// The edge, its ends, capacity and factor, the flows in and out, and whether it is saturated.
type Hop = (usize, u32, u32, f64, f64, f64, f64, bool);

/// A hop of a route and an arc of a flow have the same methods, but share no trait.
macro_rules! hop {
    ($router:expr, $hop:expr) => {
        (
            $hop.arc().input_index(),
            $hop.arc().tail().get(),
            $hop.arc().head().get(),
            $router.capacity($hop.arc()),
            $hop.arc().factor(),
            $hop.flow_in(),
            $hop.flow_out(),
            $hop.is_saturated(),
        )
    };
}

/// Whether an answer is optimal, whether it is feasible, and why.
pub(crate) type Judgement = (bool, bool, String);

pub(crate) fn judgement(verdict: &Verdict) -> Judgement {
    (
        verdict.is_optimal(),
        verdict.is_feasible(),
        verdict.to_string(),
    )
}

#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Route {
    router: Router,
    found: Found,
}

enum Found {
    /// It has a route.
    Answer(Answer),
    /// A path of a flow answers no question of its own.
    Path(gmcp::Route),
}

impl Route {
    pub(crate) fn of(router: Router, answer: Answer) -> Option<Self> {
        answer.route()?;
        let found = Found::Answer(answer);
        Some(Self { router, found })
    }

    pub(crate) fn all(router: &Router, answers: Vec<Answer>) -> Result<List<Self>> {
        List::of((answers.into_iter()).filter_map(|it| Self::of(router.clone(), it)))
    }

    fn route(&self) -> &gmcp::Route {
        match &self.found {
            Found::Answer(answer) => answer.route().expect("`of` has checked this"),
            Found::Path(route) => route,
        }
    }

    fn answer(&self) -> Option<&Answer> {
        match &self.found {
            Found::Answer(answer) => Some(answer),
            Found::Path(_) => None,
        }
    }
}

#[pymethods]
impl Route {
    fn delivered(&self) -> f64 {
        self.route().delivered()
    }

    fn sent(&self) -> f64 {
        self.route().sent()
    }

    fn efficiency(&self) -> f64 {
        self.route().efficiency()
    }

    fn nodes(&self) -> Result<List<u32>> {
        List::of(self.route().nodes().map(NodeId::get))
    }

    fn edges(&self) -> Result<List<usize>> {
        let hops = self.route().hops().iter();
        List::of(hops.map(|hop| hop.arc().input_index()))
    }

    fn hops(&self) -> Result<List<Hop>> {
        let hops = self.route().hops().iter();
        List::of(hops.map(|hop| hop!(self.router, hop)))
    }

    fn supplies(&self) -> Option<(f64, f64)> {
        Some(self.answer()?.supplies()?.into_inner())
    }

    fn verdict(&self) -> Option<Judgement> {
        self.answer()?.verdict().map(judgement)
    }

    fn to_json(&self) -> PyResult<String> {
        json(&self.answer())
    }
}

#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Flow {
    pub(crate) router: Router,
    pub(crate) answer: FlowAnswer,
}

#[pymethods]
impl Flow {
    fn delivered(&self) -> f64 {
        self.answer.flow().delivered()
    }

    fn sent(&self) -> f64 {
        self.answer.flow().sent()
    }

    fn upper_bound(&self) -> f64 {
        self.answer.flow().upper_bound()
    }

    fn status(&self) -> &'static str {
        match self.answer.flow().status() {
            Status::Optimal => "optimal",
            Status::Short => "short",
            Status::Unlimited => "unlimited",
            _ => "stopped",
        }
    }

    fn sources(&self) -> Result<List<(u32, f64)>> {
        numbered(self.answer.flow().sources())
    }

    fn targets(&self) -> Result<List<(u32, f64)>> {
        numbered(self.answer.flow().targets())
    }

    fn hops(&self) -> Result<List<Hop>> {
        let arcs = self.answer.flow().arcs().iter();
        List::of(arcs.map(|arc| hop!(self.router, arc)))
    }

    fn paths(&self) -> Result<List<Route>> {
        let paths = self.answer.flow().try_paths().map_err(gmcp::Error::from)?;
        let mut routes = Vec::new();
        for path in paths {
            let found = Found::Path(path.map_err(gmcp::Error::from)?);
            let router = self.router.clone();
            gmcp::memory::push(&mut routes, Route { router, found })?;
        }
        Ok(List(routes))
    }

    fn bottlenecks(&self) -> Result<List<(usize, f64)>> {
        let bottlenecks = self.answer.flow().bottlenecks().iter();
        List::of(bottlenecks.map(|it| (it.arc().input_index(), it.worth())))
    }

    fn prices(&self) -> Floats<&[f64]> {
        Floats(self.answer.flow().delivery_prices())
    }

    fn verdict(&self) -> Option<Judgement> {
        self.answer.verdict().map(judgement)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| json(&self.answer))
    }
}

/// An answer can always be spelled, if memory lasts.
fn json(answer: &impl serde::Serialize) -> PyResult<String> {
    gmcp::to_json(answer).map_err(|error| PyMemoryError::new_err(error.to_string()))
}

fn numbered(amounts: &[(NodeId, f64)]) -> Result<List<(u32, f64)>> {
    List::of(amounts.iter().map(|&(node, amount)| (node.get(), amount)))
}
