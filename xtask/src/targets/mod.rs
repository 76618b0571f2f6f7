//! `cargo xtask targets`: runs gmcp on other processors, and on other OpenCL runtimes.

mod cortex_m;
mod intel;
mod rusticl;
mod toolchain;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use xshell::{Shell, cmd};

use crate::system::{self, Need, is_on_path};
use crate::workspace::root;
use toolchain::Cross;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Install the missing Rust targets, Debian packages and OpenCL runtime first
    #[arg(long)]
    setup: bool,
    /// Only these [default: all]
    #[arg(value_enum)]
    targets: Vec<Target>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// The solver without an allocator, as a Cortex-M4F program on QEMU
    CortexM,
    /// The example network, solved in WebAssembly
    Wasm,
    /// The tests of gmcp-cpu, with NEON, on QEMU
    Aarch64,
    /// The tests of gmcp-opencl, on Intel's runtime for CPUs
    IntelOpencl,
    /// The kernels in f32, on Mesa's software device, which poses as a GPU
    Rusticl,
}

const FOR_WASM: &[Need] = &[Need {
    what: "Node.js, which runs WebAssembly",
    debian_package: "nodejs",
    is_met: |_| is_on_path("node"),
}];

const AARCH64_LIBRARIES: &str = "/usr/aarch64-linux-gnu";

const FOR_AARCH64: &[Need] = &[
    Need {
        what: "QEMU for aarch64 programs",
        debian_package: "qemu-user",
        is_met: |_| is_on_path("qemu-aarch64"),
    },
    Need {
        what: "a linker for aarch64",
        debian_package: "gcc-aarch64-linux-gnu",
        is_met: |_| is_on_path("aarch64-linux-gnu-gcc"),
    },
    Need {
        what: "the C library for aarch64",
        debian_package: "libc6-dev-arm64-cross",
        is_met: |shell| shell.path_exists(format!("{AARCH64_LIBRARIES}/lib/libc.so")),
    },
];

/// One target's failure does not keep the others from running.
pub(crate) fn run(shell: &Shell, args: &Args) -> Result<()> {
    shell.change_dir(root());
    let targets = match &args.targets[..] {
        [] => Target::value_variants(),
        chosen => chosen,
    };
    let outcomes = targets.iter().map(|target| match target {
        Target::CortexM => cortex_m::run(shell, args.setup).context("Cortex-M4F"),
        Target::Wasm => wasm(shell, args.setup).context("WebAssembly"),
        Target::Aarch64 => aarch64(shell, args.setup).context("aarch64"),
        Target::IntelOpencl => intel::run(shell, args.setup).context("Intel's OpenCL"),
        Target::Rusticl => rusticl::run(shell, args.setup).context("Mesa's rusticl"),
    });
    let mut failures = String::new();
    for outcome in outcomes.collect::<Vec<_>>() {
        match outcome {
            Ok(summary) => println!("{summary}"),
            Err(error) => failures += &format!("\n{error:#}"),
        }
    }
    ensure!(failures.is_empty(), "not every target ran:{failures}");
    Ok(())
}

fn wasm(shell: &Shell, setup: bool) -> Result<String> {
    const TARGET: &str = "wasm32-unknown-unknown";
    system::require(shell, FOR_WASM, setup)?;
    let cross = Cross::find(shell, TARGET, "std,panic_abort", setup)?;
    let _in_example = shell.push_dir("examples/wasm");
    cmd!(shell, "cargo fmt --check").run()?;
    cross.cargo(shell, "build").arg("--release").run()?;
    let module = cross.products().join("release/wasm_router.wasm");
    let delivered = cmd!(shell, "node solve.mjs {module} ../canal.csv dam farm").read()?;
    ensure!(delivered == "48.6", "it delivers {delivered}, not 48.6");
    Ok(format!("WebAssembly: the canal delivers {delivered}."))
}

fn aarch64(shell: &Shell, setup: bool) -> Result<String> {
    const VARIABLES: &str = "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU";
    system::require(shell, FOR_AARCH64, setup)?;
    let cross = Cross::find(shell, "aarch64-unknown-linux-gnu", "std", setup)?;
    let tests = || {
        let cargo = cross.cargo(shell, "test");
        cargo
            .args(["-p", "gmcp-cpu", "--all-features", "--tests"])
            .env(format!("{VARIABLES}_LINKER"), "aarch64-linux-gnu-gcc")
            .env(format!("{VARIABLES}_RUNNER"), "qemu-aarch64")
            .env("QEMU_LD_PREFIX", AARCH64_LIBRARIES)
    };
    tests().run()?;
    let names = tests().args(["--", "--list"]).ignore_stderr().read()?;
    ensure!(
        names.contains("neon_is_the_default"),
        "the test for NEON was left out"
    );
    let count = names.matches(": test").count();
    Ok(format!("aarch64: {count} tests passed, with NEON."))
}
