//! Runs the kernels on Mesa's rusticl. Its software device runs on the CPU, but poses as a GPU, so
//! it gets the work-groups of one. It has only `f32`.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::system::{self, Need};
use crate::workspace::target_dir;

const DRIVER: &str = "/etc/OpenCL/vendors/rusticl.icd";

const MESA: Need = Need {
    what: "Mesa's OpenCL drivers",
    debian_package: "mesa-opencl-icd",
    is_met: |shell| shell.path_exists(DRIVER),
};

pub(super) fn run(shell: &Shell, setup: bool) -> Result<String> {
    system::require(shell, &[system::OPENCL_LOADER, MESA], setup)?;
    // With only this driver registered, the test can find no other device.
    let vendors = shell.create_dir(target_dir().join("targets/rusticl"))?;
    shell.copy_file(DRIVER, &vendors)?;
    let test = "the_preferred_device_for_f32_is_exact";
    let printed = cmd!(
        shell,
        "cargo test --locked -p gmcp-opencl --lib {test} -- --nocapture"
    )
    .env("OCL_ICD_VENDORS", vendors)
    .env_remove("OCL_ICD_FILENAMES")
    // Mesa 22 enables the software device by the first of these, and later ones by the second.
    .env("LP_CL", "1")
    .env("RUSTICL_ENABLE", "llvmpipe")
    .env("RUSTICL_DEVICE_TYPE", "gpu")
    .read()?;
    ensure!(
        printed.contains("rusticl is a GPU"),
        "another device ran it:\n{printed}"
    );
    Ok("Mesa's rusticl: the answers in f32 are exact.".into())
}
