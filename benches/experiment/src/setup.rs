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
        let is_filled = |column: &Column| match column {
            Column::Algorithm1OneArc => self.one_arc_seconds.is_some(),
            _ => self.device.is_some() || !column.is_on_device(),
        };
        Column::ALL.into_iter().filter(is_filled).collect()
    }

    pub(crate) fn title(&self, column: Column) -> String {
        column.title(self.device.as_ref().map_or("", |device| &device.kind))
    }
}

fn commit() -> Option<String> {
    let mut git = Command::new("git");
    git.current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = git
        .args(["describe", "--always", "--dirty"])
        .output()
        .ok()?;
    let name = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| name.trim().into())
}

fn cpu() -> Option<String> {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
    let system = system.ok()?;
    let cpus = system.cpus();
    Some(format!(
        "{}, {} threads",
        cpus.first()?.brand().trim(),
        cpus.len()
    ))
}
