//! The native half of `pygmcp`. It knows nodes and edges by number, and takes and returns arrays
//! as bytes. All that users see is in `python/pygmcp`, where `_native.pyi` gives these types.

mod answer;
mod arrays;
mod batch;
mod error;
mod input;
mod lightning;
mod router;
mod threads;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: gmcp_cli::WithReserve = gmcp_cli::WithReserve;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answer::{Flow, Route},
        batch::Batch,
        input::{Builder, are_buses, end_candidates, read_bytes, read_path, unheeded},
        lightning::Lightning,
        router::Router,
        threads::{note_fork, threads_started},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        gmcp::memory::guard_threads();
        Ok(())
    }

    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| gmcp_cli::run(arguments))
    }
}
