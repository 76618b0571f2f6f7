//! Takes the place of `opencl.rs` in a build that cannot link OpenCL: no device exists.

use anyhow::{Result, bail};
use gmcp_cpu::{Graph, Query, Real};

use crate::setup::DeviceSetup;
use crate::solvers::Outcome;

pub(crate) const HOW_TO_GET_ONE: &str = "this build has no OpenCL. Install the library and a driver \
    (on Debian: `apt install ocl-icd-opencl-dev pocl-opencl-icd`), then run `cargo xtask experiment`.";

pub(crate) enum Device {}

impl Device {
    #[expect(clippy::extra_unused_type_parameters)]
    pub(crate) fn find<F: Real>(wanted: Option<&str>) -> Result<Option<Self>> {
        match wanted {
            Some(wanted) => bail!("there is no device {wanted:?}: {HOW_TO_GET_ONE}"),
            None => Ok(None),
        }
    }

    pub(crate) fn setup(&self) -> DeviceSetup {
        match *self {}
    }

    pub(crate) fn algorithm_1<F: Real>(&self, _: &Graph<F>, _: Query<F>) -> Result<Outcome<F>> {
        match *self {}
    }

    pub(crate) fn algorithm_2<F: Real>(&self, _: &Graph<F>, _: Query<F>) -> Result<Outcome<F>> {
        match *self {}
    }
}
