//! Routes, flows and verdicts, which Python takes apart only when asked.

use gmcp::flow::{FlowAnswer, Status};
use gmcp::{Answer, NodeId, Router, Verdict};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arrays::{Floats, List, Packed};
use crate::error::Result;

/// The edge, its ends, capacity and factor, the flows in and out, and whether it is saturated. A hop
/// of a route and an arc of a flow have the same methods, but share no trait.
macro_rules! hop {
    ($router:expr, $hop:expr) => {
        [
            $hop.arc().input_index() as u64,
            $hop.arc().tail().get().into(),
            $hop.arc().head().get().into(),
            $router.capacity($hop.arc()).to_bits(),
            $hop.arc().factor().to_bits(),
            $hop.flow_in().to_bits(),
            $hop.flow_out().to_bits(),
            $hop.is_saturated().into(),
        ]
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

    fn nodes(&self) -> Result<Packed> {
        Packed::of(self.route().nodes().map(|node| [node.get().into()]))
    }

    fn edges(&self) -> Result<Packed> {
        let hops = self.route().hops().iter();
        Packed::of(hops.map(|hop| [hop.arc().input_index() as u64]))
    }

    fn hops(&self) -> Result<Packed> {
        let hops = self.route().hops().iter();
        Packed::of(hops.map(|hop| hop!(self.router, hop)))
    }

    fn supplies(&self) -> Option<(f64, f64)> {
        Some(self.answer()?.supplies()?.into_inner())
    }

    fn verdict(&self) -> Option<Judgement> {
        self.answer()?.verdict().map(judgement)
    }

    fn to_json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        json(py, &self.answer())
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

    fn sources(&self) -> Result<Packed> {
        numbered(self.answer.flow().sources())
    }

    fn targets(&self) -> Result<Packed> {
        numbered(self.answer.flow().targets())
    }

    fn hops(&self) -> Result<Packed> {
        let arcs = self.answer.flow().arcs().iter();
        Packed::of(arcs.map(|arc| hop!(self.router, arc)))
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

    fn bottlenecks(&self) -> Result<Packed> {
        let bottlenecks = self.answer.flow().bottlenecks().iter();
        Packed::of(bottlenecks.map(|it| [it.arc().input_index() as u64, it.worth().to_bits()]))
    }

    fn prices(&self) -> Floats<&[f64]> {
        Floats(self.answer.flow().delivery_prices())
    }

    fn verdict(&self) -> Option<Judgement> {
        self.answer.verdict().map(judgement)
    }

    fn to_json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        json(py, &self.answer)
    }
}

/// An answer can always be spelled, if memory lasts.
fn json<'py>(
    py: Python<'py>,
    answer: &(impl serde::Serialize + Sync),
) -> PyResult<Bound<'py, PyString>> {
    let text = py.detach(|| gmcp::to_json(answer));
    let text = text.map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    PyString::from_bytes(py, text.as_bytes())
}

fn numbered(amounts: &[(NodeId, f64)]) -> Result<Packed> {
    Packed::of(
        amounts
            .iter()
            .map(|(node, amount)| [node.get().into(), amount.to_bits()]),
    )
}
