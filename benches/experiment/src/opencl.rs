//! The columns that run on an OpenCL device.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use gmcp_cpu::{Algorithm1, Graph, Query, Real};
use gmcp_opencl::{Counters, DevicePaths, DeviceSolver, OpenClError};

use crate::setup::DeviceSetup;
use crate::solvers::{Answer, Outcome, Sample, repeat};

pub(crate) const HOW_TO_GET_ONE: &str = "no OpenCL device was found. Install your GPU's driver, or \
    PoCL to use the CPU (on Debian: `apt install pocl-opencl-icd`).";

pub(crate) struct Device(gmcp_opencl::Device);

impl Device {
    /// The device at this place in the list or with this in its name; by default the preferred one.
    pub(crate) fn find<F: Real>(wanted: Option<&str>) -> Result<Option<Self>> {
        let Some(wanted) = wanted else {
            return match gmcp_opencl::Device::preferred_for::<F>() {
                Err(OpenClError::NoDevice) => Ok(None),
                device => Ok(Some(Self(device?))),
            };
        };
        let devices = gmcp_opencl::devices()?;
        let names: Vec<&str> = devices.iter().map(gmcp_opencl::Device::name).collect();
        let is_named = |name: &&str| name.to_lowercase().contains(&wanted.to_lowercase());
        let place = wanted.parse().ok().filter(|&place| place < names.len());
        let place = place.or_else(|| names.iter().position(is_named).filter(|_| wanted.len() > 1));
        let place =
            place.with_context(|| format!("there is no device {wanted:?} among {names:?}"))?;
        Ok(Some(Self(devices[place].clone())))
    }

    pub(crate) fn setup(&self) -> DeviceSetup {
        DeviceSetup {
            name: self.0.name().into(),
            kind: self.0.kind().to_string(),
            platform: self.0.platform().into(),
            compute_units: self.0.compute_units(),
        }
    }

    pub(crate) fn algorithm_1<F: Real>(
        &self,
        graph: &Graph<F>,
        query: Query<F>,
    ) -> Result<Outcome<F>> {
        let mut solver = match DevicePaths::new(&self.0, graph) {
            Ok(paths) => Algorithm1::with_back_end(paths),
            Err(error) => return refusal(error),
        };
        let (time, route) = repeat(|| solver.solve(query))?;
        let sample = Sample {
            time,
            rounds: Some(solver.rounds()),
            ..sample_of(solver.back_end().counters())
        };
        let certificate = solver.certificate();
        Ok(Outcome::Solved(sample, Answer { route, certificate }))
    }

    pub(crate) fn algorithm_2<F: Real>(
        &self,
        graph: &Graph<F>,
        query: Query<F>,
    ) -> Result<Outcome<F>> {
        let view = graph.view();
        let copy_time = time_to_copy(view.offsets())
            + time_to_copy(view.heads())
            + time_to_copy(view.capacities())
            + time_to_copy(view.factors());
        let mut solver = match DeviceSolver::new(&self.0, graph) {
            Ok(solver) => solver,
            Err(error) => return refusal(error),
        };
        let (time, route) = repeat(|| solver.solve(query))?;
        let sample = Sample {
            time,
            copy_time: Some(copy_time),
            ..sample_of(solver.counters())
        };
        let certificate = solver.certificate();
        Ok(Outcome::Solved(sample, Answer { route, certificate }))
    }
}

fn time_to_copy<T: Copy>(values: &[T]) -> Duration {
    let start = Instant::now();
    let _copy = black_box(values.to_vec());
    start.elapsed()
}

fn sample_of(counters: Counters) -> Sample {
    Sample {
        arcs_relaxed: counters.arcs_relaxed(),
        launches: Some(counters.launches()),
        upload_time: Some(counters.upload_time()),
        share_in_one_group: Some(counters.work_in_one_group() as f64 / counters.work() as f64),
        build_time: Some(counters.build_time()),
        ..Sample::default()
    }
}

/// A network that is too large costs the device its cells. Any other error ends the run.
fn refusal<F>(error: OpenClError) -> Result<Outcome<F>> {
    match error {
        OpenClError::BufferTooLarge { .. } | OpenClError::NotEnoughMemory { .. } => {
            Ok(Outcome::Refused(error.to_string()))
        }
        OpenClError::NoF64 { .. } => Err(error).context("add --precision f32"),
        _ => Err(error.into()),
    }
}
