//! A question as a file for another solver: a route's mixed-integer program, or a flow's linear one.

use std::io;
use std::path::Path;

use gmcp_cpu::GraphView;
use gmcp_milp_check::flow::Model as FlowModel;
use gmcp_milp_check::{ExportError, Model as RouteModel};

use crate::{Error, Node, Result, Router};

/// GLPK takes y = 0.00001 for 0, so that share of a large capacity can leak.
const SAFE_SPAN: f64 = 1e5;

/// The program of [`Router::model`], or one made from [that of a flow](crate::flow::FlowQuestion::model).
#[derive(Debug)]
pub struct Model<'r>(Program<'r>);

#[derive(Debug)]
enum Program<'r> {
    Route(RouteModel<'r>, GraphView<'r>),
    Flow(FlowModel<'r>),
}

/// What to divide a model's amounts by. Solvers miss the optimum if they are very large or small.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// A power of 1000 that suits solvers.
    Auto,
    /// This number, which must be finite and above 0.
    Unit(f64),
}

/// What the user of a written model should know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Written {
    /// What the amounts were divided by. Multiply the model's optimum by it.
    pub unit: f64,
    /// If no scale was given and solvers need one, the unit to give.
    pub suggested_unit: Option<f64>,
    /// The number that stands in for infinite capacities, if there are any. It keeps the optimum.
    pub capacity_bound: Option<f64>,
    /// Any other reason why a solver may find a wrong optimum, and what to do about it.
    pub warning: Option<&'static str>,
}

impl Router {
    /// The mixed-integer program whose optimum is what [`solve`](Self::solve) delivers. It cannot
    /// have a hop limit.
    pub fn model(&self, from: impl Node, to: impl Node) -> Result<Model<'_>> {
        if self.max_hops.is_some() {
            return Err(Error::HopLimitOnModel);
        }
        let (graph, query) = (self.graph().view(), self.query(from, to, self.supply())?);
        Ok(Model(Program::Route(RouteModel::new(graph, query)?, graph)))
    }
}

impl<'r> From<FlowModel<'r>> for Model<'r> {
    fn from(model: FlowModel<'r>) -> Self {
        Self(Program::Flow(model))
    }
}

impl Model<'_> {
    /// Writes an `.lp` or `.mps` file, whole or not at all. A name with no extension gets LP, and
    /// `-` is standard output.
    pub fn write(&self, path: impl AsRef<Path>, scale: Option<Scale>) -> Result<Written> {
        self.write_to(path.as_ref(), scale)
    }

    fn write_to(&self, path: &Path, scale: Option<Scale>) -> Result<Written> {
        let is_mps = match path.extension().map(|it| it.to_ascii_lowercase()) {
            Some(extension) if extension == "mps" => true,
            Some(extension) if extension != "lp" => {
                return Err(Error::ModelFormat { path: path.into() });
            }
            _ => false,
        };
        let (capacity_bound, suggested_unit, warning) = match &self.0 {
            Program::Route(model, graph) => (
                model.capacity_bound()?,
                model.suggested_unit()?,
                span_warning(*graph),
            ),
            Program::Flow(model) => (None, model.suggested_unit(), None),
        };
        let unit = match scale {
            Some(Scale::Unit(unit)) => unit,
            Some(Scale::Auto) => suggested_unit.unwrap_or(1.0),
            None => 1.0,
        };
        let of_file = |error| match error {
            ExportError::Io(error) => error,
            other => io::Error::other(other),
        };
        gmcp_io::write_atomically(path, |file| match (&self.0, is_mps) {
            (Program::Route(model, _), true) => {
                model.write_mps_in_units(unit, file).map_err(of_file)
            }
            (Program::Route(model, _), false) => {
                model.write_lp_in_units(unit, file).map_err(of_file)
            }
            (Program::Flow(model), true) => model.write_mps_in_units(unit, file),
            (Program::Flow(model), false) => model.write_lp_in_units(unit, file),
        })?;
        Ok(Written {
            unit,
            suggested_unit: suggested_unit.filter(|_| scale.is_none()),
            capacity_bound,
            warning,
        })
    }
}

fn span_warning(graph: GraphView<'_>) -> Option<&'static str> {
    let limits = (graph.capacities().iter().copied()).filter(|it| *it > 0.0 && it.is_finite());
    let largest = limits.clone().fold(0.0, f64::max);
    (largest > SAFE_SPAN * limits.fold(f64::INFINITY, f64::min)).then_some(
        "the capacities span more than five orders of magnitude; tighten the solver's \
         integrality tolerance, or it may let flow through arcs that it has not chosen",
    )
}
