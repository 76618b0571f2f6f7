use std::collections::TryReserveError;

use gmcp_cpu::{GraphError, SolveError};

/// Why a device gives no answer. That nothing can be delivered is an answer, not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OpenClError {
    /// The question is invalid, or Algorithm 1 was stopped.
    #[error(transparent)]
    Solve(#[from] SolveError),

    /// No OpenCL driver is installed, or none has a device that can compile kernels.
    #[error(
        "no OpenCL device was found; install your GPU's driver, \
         or PoCL to use the CPU (on Debian: apt install pocl-opencl-icd)"
    )]
    NoDevice,

    /// The graph has a factor above 1.
    #[error("{solver} on OpenCL needs every factor to be at most 1, and this network has gains")]
    #[non_exhaustive]
    Gains {
        /// The solver that refuses.
        solver: &'static str,
    },

    /// The graph is in `f64`, which the device lacks.
    #[error("{device} cannot compute in f64 (it lacks cl_khr_fp64); use f32")]
    #[non_exhaustive]
    NoF64 {
        /// The device's name.
        device: String,
    },

    /// One array is larger than the device allocates at once.
    #[error("the network needs a buffer of {needed} bytes, and {device} allows {limit}")]
    #[non_exhaustive]
    BufferTooLarge {
        /// The device's name.
        device: String,
        /// The largest array's bytes.
        needed: u64,
        /// The device's limit.
        limit: u64,
    },

    /// The graph and a search's state are larger than the device's memory.
    #[error("the network needs {needed} bytes of memory, and {device} has {available}")]
    #[non_exhaustive]
    NotEnoughMemory {
        /// The device's name.
        device: String,
        /// The bytes of all arrays.
        needed: u64,
        /// The device's memory.
        available: u64,
    },

    /// The device's compiler rejects the kernels.
    #[error("the kernels do not build for {device}:\n{log}")]
    #[non_exhaustive]
    Build {
        /// The device's name.
        device: String,
        /// What the compiler says.
        log: String,
    },

    /// A call into the driver failed.
    #[error("the OpenCL driver failed to {action}: {reason}")]
    #[non_exhaustive]
    Driver {
        /// What was asked of it.
        action: &'static str,
        /// Its status code, such as `CL_OUT_OF_RESOURCES`.
        reason: String,
    },

    /// The device has OpenCL's embedded profile, and omits something that exact answers need.
    #[error("{device} has the embedded profile without {lacks}, so it cannot give exact answers")]
    #[non_exhaustive]
    EmbeddedProfile {
        /// The device's name.
        device: String,
        /// What it omits.
        lacks: &'static str,
    },

    /// The device's OpenCL is older than 1.2, as under Mesa's Clover.
    #[error("{device} has OpenCL {version}, and the kernels need 1.2; with Mesa, use rusticl")]
    #[non_exhaustive]
    OldVersion {
        /// The device's name.
        device: String,
        /// Its version, such as `1.1`.
        version: String,
    },
}

impl From<TryReserveError> for OpenClError {
    fn from(error: TryReserveError) -> Self {
        GraphError::from(error).into()
    }
}

impl From<GraphError> for OpenClError {
    fn from(error: GraphError) -> Self {
        Self::Solve(error.into())
    }
}

/// Turns `ocl`'s error, a banner of many lines, into one line.
pub(crate) fn failed_to(action: &'static str) -> impl Fn(ocl::core::Error) -> OpenClError {
    move |error| {
        let status = error.api_status();
        let reason = status.map_or_else(|| error.to_string(), |status| format!("{status:?}"));
        OpenClError::Driver { action, reason }
    }
}
