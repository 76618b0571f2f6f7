//! The engines that a caller can ask for. The default choice is `Engines::fastest` of `gmcp-cpu`.

use gmcp_cpu::algorithm1::Replace;
use gmcp_cpu::engine::{Engine, Engines, Found, Index, Limits};
use gmcp_cpu::{Algorithm1, GainSolver, GraphView, Options, Query, Real, SolveError, Solver, Work};

use crate::{Error, Result};

type AnyEngine<'g, F> = Box<dyn Engine<F> + Send + 'g>;

/// How a [`Router`](crate::Router) searches for the most that can arrive.
///
/// The default is the fastest: Algorithm 2, an index once that pays, and the solver for gains where
/// there are some. The others are for comparing, and build no index. They find the same routes,
/// since what they cannot do, such as searching backward, falls to Algorithm 2 on the CPU.
///
/// ```
/// use gmcp::Method;
/// use gmcp::cpu::{Heap, Options};
///
/// let as_in_the_paper = Method::algorithm_2().with_options(Options::new().with_heap(Heap::Scan));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Method {
    algorithm: Option<Algorithm>,
    options: Option<Options>,
    /// If there is to be a device, its number, or `None` for the preferred one.
    device: Option<Option<usize>>,
    pub(crate) is_f32: bool,
}

#[derive(Clone, Copy, Debug)]
enum Algorithm {
    One(Replace),
    Two,
}

impl Method {
    /// Algorithm 1 of the paper. It refuses a network with gains.
    pub fn algorithm_1(replace: Replace) -> Self {
        Self {
            algorithm: Some(Algorithm::One(replace)),
            ..Self::default()
        }
    }

    /// Algorithm 2 of the paper. It refuses a network with gains.
    pub fn algorithm_2() -> Self {
        Self {
            algorithm: Some(Algorithm::Two),
            ..Self::default()
        }
    }

    /// Chooses the CPU's queue, vector instructions and pruning.
    #[must_use]
    pub fn with_options(mut self, options: Options) -> Self {
        self.options = Some(options);
        self
    }

    /// Searches on the OpenCL device with this number, or on the preferred one. It needs the
    /// `opencl` feature.
    #[must_use]
    pub fn on_device(mut self, number: Option<usize>) -> Self {
        self.device = Some(number);
        self
    }

    /// Searches in `f32`. Answers are in `f64`, and may be short of the best by `f32`'s rounding.
    #[must_use]
    pub fn in_f32(mut self) -> Self {
        self.is_f32 = true;
        self
    }

    pub(crate) fn builds_index(&self) -> bool {
        self.algorithm.is_none() && self.options.is_none() && self.device.is_none() && !self.is_f32
    }

    /// A device is parallel in itself, and should hold the network once.
    pub(crate) fn uses_threads(&self) -> bool {
        self.device.is_none()
    }

    /// The engines for `graph`, in order of preference. `narrow` is that graph in `f32`, if wanted.
    pub(crate) fn engines<'g>(
        &self,
        graph: GraphView<'g>,
        narrow: Option<GraphView<'g, f32>>,
        index: &'g Index,
    ) -> Result<Engines<'g>> {
        if self.builds_index() {
            return Ok(Engines::fastest(graph, index));
        }
        let mut engines = Engines::new(graph);
        if let Some(narrow) = narrow {
            let engine = self.special(narrow)?.unwrap_or_else(|| self.plain(narrow));
            engines = engines.with(InF32(engine, Work::default()));
        } else if let Some(special) = self.special(graph)? {
            engines = engines.with(special);
        }
        Ok(engines.with(self.plain(graph)))
    }

    /// The engine that can do everything on the CPU with no index.
    fn plain<'g, F: Real>(&self, graph: GraphView<'g, F>) -> AnyEngine<'g, F> {
        let options = self.options.unwrap_or_default();
        match graph.has_gains() && self.algorithm.is_none() {
            true => Box::new(GainSolver::new(graph)),
            false => Box::new(Solver::with_options(graph, options)),
        }
    }

    /// The engine for Algorithm 1 or a device, if the method asks for either.
    fn special<'g, F: Real>(&self, graph: GraphView<'g, F>) -> Result<Option<AnyEngine<'g, F>>> {
        let replace = match self.algorithm {
            Some(Algorithm::One(replace)) => Some(replace),
            _ => None,
        };
        Ok(match (self.device, replace) {
            #[cfg(feature = "opencl")]
            (Some(number), _) => Some(device::engine(number, graph, replace)?),
            #[cfg(not(feature = "opencl"))]
            (Some(_), _) => {
                let message =
                    "this gmcp was built without OpenCL; build it with `--features opencl`";
                return Err(Error::method(message));
            }
            (None, Some(replace)) => {
                let engine = Algorithm1::with_options(graph, self.options.unwrap_or_default());
                Some(Box::new(engine.with_replacement(replace)))
            }
            (None, None) => None,
        })
    }
}

/// An engine in `f32` for a graph in `f64`, with its last work.
struct InF32<'g>(AnyEngine<'g, f32>, Work);

impl Engine for InF32<'_> {
    fn most(&mut self, query: Query, limits: &Limits) -> Result<Found, SolveError> {
        let query = narrowed(query).map_err(|error| SolveError::of_engine(&error))?;
        let found = self.0.most(query, limits);
        self.1 = self.0.last_work();
        found
    }

    fn least(&mut self, _: Query, _: f64, _: &Limits) -> Result<Found, SolveError> {
        self.1 = Work::default();
        Ok(Found::Undecided)
    }

    fn last_work(&self) -> Work {
        self.1
    }
}

pub(crate) fn narrowed(query: Query) -> Result<Query<f32>> {
    let supply = query.supply() as f32;
    if supply.classify() != query.supply().classify() {
        let supply = query.supply();
        return Err(Error::method(format_args!(
            "a supply of {supply:e} is beyond the range of f32"
        )));
    }
    Ok(Query::new(query.source(), query.target()).with_supply(supply))
}

#[cfg(feature = "opencl")]
mod device {
    use gmcp_opencl::{DevicePaths, DeviceSolver};

    use super::*;

    pub(super) fn engine<'g, F: Real>(
        number: Option<usize>,
        graph: GraphView<'g, F>,
        replace: Option<Replace>,
    ) -> Result<AnyEngine<'g, F>> {
        let device = match number {
            None => gmcp_opencl::Device::preferred_for::<F>().map_err(Error::method)?,
            Some(number) => {
                let devices = gmcp_opencl::devices().map_err(Error::method)?;
                let missing =
                    format!("there is no OpenCL device {number}; `gmcp devices` lists them");
                let device = devices.into_iter().nth(number);
                device.ok_or(Error::method(missing))?
            }
        };
        Ok(match replace {
            Some(replace) => {
                let paths = DevicePaths::new(&device, graph).map_err(Error::method)?;
                Box::new(Algorithm1::with_back_end(paths).with_replacement(replace))
            }
            None => Box::new(OnDevice(
                DeviceSolver::new(&device, graph).map_err(Error::method)?,
            )),
        })
    }

    struct OnDevice<'g, F: Real>(DeviceSolver<'g, F>);

    impl<F: Real> Engine<F> for OnDevice<'_, F> {
        fn most(&mut self, query: Query<F>, _: &Limits) -> Result<Found, SolveError> {
            let route = self
                .0
                .solve(query)
                .map_err(|error| SolveError::of_engine(&error))?;
            Ok(route.map(|route| route.arcs().collect()).into())
        }
    }
}
