//! Routes, flows and verdicts, which Python takes apart only when asked.

use gmcp::flow::{FlowAnswer, Status};
use gmcp::{Answer, NodeId, Router, Verdict};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Floats, collected};
use crate::error::{Result, invalid};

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
    route: gmcp::Route,
    /// `None` for a path of a flow, which answers no question of its own.
    answer: Option<Answer>,
}

impl Route {
    pub(crate) fn of(router: Router, answer: Answer) -> Option<Self> {
        Some(Self {
            router,
            route: answer.route()?.clone(),
            answer: Some(answer),
        })
    }

    pub(crate) fn all(router: &Router, answers: Vec<Answer>) -> Result<Vec<Self>> {
        let mut routes = Vec::new();
        routes.try_reserve_exact(answers.len())?;
        routes.extend((answers.into_iter()).filter_map(|it| Self::of(router.clone(), it)));
        Ok(routes)
    }
}

#[pymethods]
impl Route {
    fn delivered(&self) -> f64 {
        self.route.delivered()
    }

    fn sent(&self) -> f64 {
        self.route.sent()
    }

    fn efficiency(&self) -> f64 {
        self.route.efficiency()
    }

    fn nodes(&self) -> Vec<u32> {
        self.route.nodes().map(NodeId::get).collect()
    }

    fn edges(&self) -> Vec<usize> {
        let hops = self.route.hops().iter();
        hops.map(|hop| hop.arc().input_index()).collect()
    }

    fn hops(&self) -> Vec<Hop> {
        let hops = self.route.hops().iter();
        hops.map(|hop| hop!(self.router, hop)).collect()
    }

    fn supplies(&self) -> Option<(f64, f64)> {
        Some(self.answer.as_ref()?.supplies()?.into_inner())
    }

    fn verdict(&self) -> Option<Judgement> {
        self.answer.as_ref()?.verdict().map(judgement)
    }

    fn to_json(&self) -> Result<String> {
        gmcp::to_json(&self.answer).map_err(invalid)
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

    fn sources(&self) -> Result<Vec<(u32, f64)>> {
        numbered(self.answer.flow().sources())
    }

    fn targets(&self) -> Result<Vec<(u32, f64)>> {
        numbered(self.answer.flow().targets())
    }

    fn hops(&self) -> Result<Vec<Hop>> {
        let arcs = self.answer.flow().arcs().iter();
        collected(arcs.map(|arc| hop!(self.router, arc)))
    }

    fn paths(&self) -> Result<Vec<Route>> {
        let paths = self.answer.flow().try_paths().map_err(gmcp::Error::from)?;
        collected(paths.map(|route| Route {
            router: self.router.clone(),
            route,
            answer: None,
        }))
    }

    fn bottlenecks(&self) -> Result<Vec<(usize, f64)>> {
        let bottlenecks = self.answer.flow().bottlenecks().iter();
        collected(bottlenecks.map(|it| (it.arc().input_index(), it.worth())))
    }

    fn prices(&self) -> Floats<&[f64]> {
        Floats(self.answer.flow().delivery_prices())
    }

    fn verdict(&self) -> Option<Judgement> {
        self.answer.verdict().map(judgement)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        let json = py.detach(|| gmcp::to_json(&self.answer));
        json.map_err(|error| PyMemoryError::new_err(error.to_string()))
    }
}

fn numbered(amounts: &[(NodeId, f64)]) -> Result<Vec<(u32, f64)>> {
    collected(amounts.iter().map(|&(node, amount)| (node.get(), amount)))
}
