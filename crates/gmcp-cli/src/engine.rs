//! The flags that choose a solver, and the call to it.

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gmcp_cpu::algorithm1::{Replace, ShortestPaths};
use gmcp_cpu::{
    Algorithm1, GainSolver, GraphView, Heap, Options, Query, Real, Route, Simd, Solver,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing the solver")]
pub(crate) struct Engine {
    /// The paper's algorithm to use [default: 2]
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// Where to run it [default: cpu]
    #[arg(long)]
    device: Option<Device>,
    /// The OpenCL device, as `gmcp devices` numbers them [default: a GPU if there is one]
    #[arg(long, value_name = "N")]
    device_number: Option<usize>,
    /// The priority queue on the CPU [default: 4-ary]
    #[arg(long, value_parser = heap_parser())]
    heap: Option<Heap>,
    /// Use no vector instructions; the answer is the same
    #[arg(long)]
    portable: bool,
    /// Replace one arc per round of Algorithm 1, as the paper does
    #[arg(long)]
    one_arc_per_round: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Algorithm {
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Device {
    Cpu,
    Opencl,
}

fn heap_parser() -> impl TypedValueParser<Value = Heap> {
    let names = PossibleValuesParser::new(Heap::ALL.iter().map(|heap| heap.name()));
    names.try_map(|name| {
        Heap::ALL
            .iter()
            .copied()
            .find(|heap| heap.name() == name)
            .ok_or("no such heap")
    })
}

/// A solver's answer, with its proof.
pub(crate) struct Solution<F> {
    pub(crate) route: Option<Route<F>>,
    pub(crate) certificate: Vec<F>,
    pub(crate) rounds: Option<usize>,
}

impl<F> Solution<F> {
    fn new(route: Option<Route<F>>, certificate: Option<Vec<F>>) -> Self {
        Self {
            route,
            certificate: certificate.unwrap_or_default(),
            rounds: None,
        }
    }
}

impl Engine {
    /// Refuses flags that make no sense together, before any file is read.
    pub(crate) fn check(&self) -> Result<()> {
        if self.device == Some(Device::Opencl) {
            ensure!(
                self.heap.is_none(),
                "--heap is for the CPU; --device opencl uses no queue"
            );
            ensure!(
                !self.portable,
                "--portable is for the CPU, not for --device opencl"
            );
        } else {
            ensure!(
                self.device_number.is_none(),
                "--device-number needs --device opencl"
            );
        }
        let is_algorithm_1 = self.algorithm == Some(Algorithm::One);
        ensure!(
            is_algorithm_1 || !self.one_arc_per_round,
            "--one-arc-per-round needs --algorithm 1"
        );
        Ok(())
    }

    /// Whether this is Algorithm 2 on the CPU, the only solver that also searches backward.
    pub(crate) fn is_plain(&self) -> bool {
        self.algorithm != Some(Algorithm::One) && self.device != Some(Device::Opencl)
    }

    pub(crate) fn options(&self) -> Options {
        let simd = if self.portable {
            Simd::PORTABLE
        } else {
            Simd::default()
        };
        Options::new()
            .with_heap(self.heap.unwrap_or_default())
            .with_simd(simd)
    }

    /// A graph with gains goes to the solver for gains, unless another was asked for by name.
    pub(crate) fn solve<F: Real>(
        &self,
        graph: GraphView<'_, F>,
        query: Query<F>,
    ) -> Result<Solution<F>> {
        if self.device == Some(Device::Opencl) {
            return self.solve_on_device(graph, query);
        }
        if self.algorithm == Some(Algorithm::One) {
            return self.run_rounds(Algorithm1::with_options(graph, self.options()), query);
        }
        if graph.has_gains() && self.algorithm.is_none() && self.heap.is_none() {
            let mut solver = GainSolver::new(graph);
            return Ok(Solution::new(solver.solve(query)?, solver.certificate()));
        }
        let mut solver = Solver::with_options(graph, self.options());
        Ok(Solution::new(
            solver.solve_cheapest(query)?,
            solver.certificate(),
        ))
    }

    fn run_rounds<F: Real, P>(
        &self,
        solver: Algorithm1<F, P>,
        query: Query<F>,
    ) -> Result<Solution<F>>
    where
        P: ShortestPaths<F, Error: Into<anyhow::Error>>,
    {
        let replace = if self.one_arc_per_round {
            Replace::OneArc
        } else {
            Replace::AllSaturated
        };
        let mut solver = solver.with_replacement(replace);
        let route = solver.solve(query).map_err(Into::into)?;
        let rounds = Some(solver.rounds());
        Ok(Solution {
            rounds,
            ..Solution::new(route, solver.certificate())
        })
    }

    #[cfg(feature = "opencl")]
    fn solve_on_device<F: Real>(
        &self,
        graph: GraphView<'_, F>,
        query: Query<F>,
    ) -> Result<Solution<F>> {
        use gmcp_opencl::{DevicePaths, DeviceSolver};

        let device = match self.device_number {
            None => gmcp_opencl::Device::preferred()?,
            Some(number) => match gmcp_opencl::devices()?.into_iter().nth(number) {
                Some(device) => device,
                None => bail!("there is no OpenCL device {number}; `gmcp devices` lists them"),
            },
        };
        if self.algorithm == Some(Algorithm::One) {
            let paths = DevicePaths::new(&device, graph)?;
            return self.run_rounds(Algorithm1::with_back_end(paths), query);
        }
        let mut solver = DeviceSolver::new(&device, graph)?;
        Ok(Solution::new(solver.solve(query)?, solver.certificate()))
    }

    #[cfg(not(feature = "opencl"))]
    fn solve_on_device<F: Real>(&self, _: GraphView<'_, F>, _: Query<F>) -> Result<Solution<F>> {
        bail!(WITHOUT_OPENCL)
    }
}

#[cfg(not(feature = "opencl"))]
pub(crate) const WITHOUT_OPENCL: &str =
    "this gmcp was built without OpenCL; build it with `--features opencl`";
