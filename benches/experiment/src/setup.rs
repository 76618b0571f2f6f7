//! What a reader needs in order to repeat a run.

use std::process::Command;

use gmcp_cpu::{Real, Simd};
use serde::Serialize;
use sysinfo::{CpuRefreshKind, RefreshKind, System};

use crate::options::Options;
use crate::solvers::{Column, REPEATS};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Setup {
    pub(crate) commit: String,
    pub(crate) optimised: bool,
    pub(crate) seed: u64,
    pub(crate) repeats: usize,
    pub(crate) precision: &'static str,
    pub(crate) heap: &'static str,
    pub(crate) simd: &'static str,
    pub(crate) cpu: String,
    pub(crate) device: Option<DeviceSetup>,
    pub(crate) one_arc_seconds: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct DeviceSetup {
    pub(crate) name: String,
    pub(crate) kind: String,
    pub(crate) platform: String,
    pub(crate) compute_units: usize,
}

impl DeviceSetup {
    pub(crate) fn is_cpu(&self) -> bool {
        self.kind == "CPU"
    }
}

impl Setup {
    pub(crate) fn new<F: Real>(options: &Options, device: Option<DeviceSetup>) -> Self {
        Self {
            commit: commit().unwrap_or("unknown".into()),
            optimised: !cfg!(debug_assertions),
            seed: options.seed,
            repeats: REPEATS,
            precision: F::NAME,
            heap: options.heap.name(),
            simd: Simd::default().name(),
            cpu: cpu().unwrap_or("unknown".into()),
            device,
            one_arc_seconds: options.one_arc.map(|budget| budget.as_secs_f64()),
        }
    }

    /// The columns that this run fills.
    pub(crate) fn columns(&self) -> Vec<Column> {
        let has_device = self.device.is_some();
        let columns = [
            Some(Column::Algorithm1Cpu),
            has_device.then_some(Column::Algorithm1Opencl),
            Some(Column::Algorithm2Paper),
            Some(Column::Algorithm2Cpu),
            has_device.then_some(Column::Algorithm2Opencl),
            self.one_arc_seconds.map(|_| Column::Algorithm1OneArc),
        ];
        columns.into_iter().flatten().collect()
    }

    /// The heading. A device's says what kind it is, so that a CPU's times never pass for a GPU's.
    pub(crate) fn title(&self, column: Column) -> String {
        let kind = self.device.as_ref().map_or("", |device| &device.kind);
        match column {
            Column::Algorithm1Cpu => "Alg. 1 CPU".into(),
            Column::Algorithm1Opencl => format!("Alg. 1 OpenCL on {kind}"),
            Column::Algorithm2Paper => "Alg. 2 scan".into(),
            Column::Algorithm2Cpu => "Alg. 2 tuned".into(),
            Column::Algorithm2Opencl => format!("Alg. 2 OpenCL on {kind}"),
            Column::Algorithm1OneArc => "Alg. 1 one arc".into(),
        }
    }
}

fn commit() -> Option<String> {
    let mut git = Command::new("git");
    git.args(["describe", "--always", "--dirty"]);
    git.current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = git.output().ok()?;
    let name = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| name.trim().into())
}

fn cpu() -> Option<String> {
    let only_cpu = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
    let system = System::new_with_specifics(only_cpu).ok()?;
    let (brand, threads) = (system.cpus().first()?.brand().trim(), system.cpus().len());
    Some(format!("{brand}, {threads} threads"))
}
