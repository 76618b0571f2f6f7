//! Runs the OpenCL tests on Intel's runtime for CPUs, which has another compiler than PoCL.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::system::{self, Need, succeeds};
use crate::workspace::target_dir;

const PACKAGES: [&str; 2] = ["intel-opencl-rt==2026.2.0", "intel-cmplr-lib-rt==2026.2.1"];
const DRIVER: &str = "libintelocl.so";

const PIP: Need = Need {
    what: "pip, which fetches Intel's runtime",
    debian_package: "python3-pip",
    is_met: |shell| succeeds(cmd!(shell, "python3 -m pip --version")),
};

pub(super) fn run(shell: &Shell, setup: bool) -> Result<String> {
    ensure!(
        cfg!(all(target_os = "linux", target_arch = "x86_64")),
        "it needs Linux on x86-64"
    );
    system::require(shell, &[system::OPENCL_LOADER], setup)?;
    let prefix = target_dir().join("targets/intel-opencl");
    if setup && !shell.path_exists(&prefix) {
        install(shell, &prefix)?;
    }
    let libraries = libraries(&prefix).context("it is missing; add --setup to install it")?;

    // The packages' own `.icd` file names a folder that does not exist. With only this one
    // registered, the tests can find no other device.
    let vendors = prefix.join("vendors");
    let driver = libraries.join(DRIVER).display().to_string();
    shell.write_file(vendors.join("intel.icd"), driver)?;
    cmd!(shell, "cargo test --locked -p gmcp-opencl")
        .env("OCL_ICD_VENDORS", vendors)
        .env_remove("OCL_ICD_FILENAMES")
        .env("LD_LIBRARY_PATH", libraries)
        .run()?;
    Ok("Intel's OpenCL: the tests passed.".into())
}

/// An interrupted download leaves nothing at `prefix`.
fn install(shell: &Shell, prefix: &Path) -> Result<()> {
    system::require(shell, &[PIP], true)?;
    let partial = prefix.with_extension("partial");
    cmd!(
        shell,
        "python3 -m pip install --quiet --ignore-installed --prefix {partial} {PACKAGES...}"
    )
    .run()?;
    Ok(std::fs::rename(partial, prefix)?)
}

/// Debian's pip adds `local` to a prefix.
fn libraries(prefix: &Path) -> Option<PathBuf> {
    let folders = ["lib", "local/lib"].map(|folder| prefix.join(folder));
    folders.into_iter().find(|it| it.join(DRIVER).exists())
}
