//! What the tasks need from the operating system, and how to get it.

use std::path::Path;

use anyhow::{Result, bail};
use xshell::{Shell, cmd};

/// Something that cargo cannot install.
pub(crate) struct Need {
    pub(crate) what: &'static str,
    pub(crate) debian_package: &'static str,
    pub(crate) is_met: fn(&Shell) -> bool,
}

pub(crate) const OPENCL_LOADER: Need = Need {
    what: "the OpenCL library to link against",
    debian_package: "ocl-icd-opencl-dev",
    is_met: can_link_opencl,
};

pub(crate) const SIZE: Need = Need {
    what: "size, which measures code",
    debian_package: "binutils",
    is_met: |_| is_on_path("size"),
};

const CXX: Need = Need {
    what: "a C++ compiler",
    debian_package: "g++",
    is_met: |_| is_on_path("c++"),
};

pub(crate) const FOR_TESTS: &[Need] = &[
    CXX,
    OPENCL_LOADER,
    Need {
        what: "an OpenCL runtime, such as PoCL",
        debian_package: "pocl-opencl-icd",
        is_met: has_opencl_runtime,
    },
    Need {
        what: "Oclgrind, which finds races in kernels",
        debian_package: "oclgrind",
        is_met: |_| is_on_path("oclgrind"),
    },
    Need {
        what: "the CBC solver",
        debian_package: "coinor-cbc",
        is_met: |_| is_on_path("cbc"),
    },
    Need {
        what: "the GLPK solver",
        debian_package: "glpk-utils",
        is_met: |_| is_on_path("glpsol"),
    },
    Need {
        what: "networkx, which reads our files back",
        debian_package: "python3-networkx",
        is_met: |shell| can_import(shell, "networkx"),
    },
    Need {
        what: "igraph for Python, which does so too",
        debian_package: "python3-igraph",
        is_met: |shell| can_import(shell, "igraph"),
    },
    Need {
        what: "Graphviz",
        debian_package: "graphviz",
        is_met: |_| is_on_path("dot"),
    },
    SIZE,
];

pub(crate) const FOR_PEERS: &[Need] = &[
    CXX,
    Need {
        what: "the Boost Graph headers",
        debian_package: "libboost-graph-dev",
        is_met: |shell| has_header(shell, "boost/graph/graph_selectors.hpp"),
    },
    Need {
        what: "igraph 0.10",
        debian_package: "libigraph-dev",
        is_met: |shell| has_header(shell, "igraph/igraph_version.h"),
    },
];

pub(crate) const FOR_LOADING: &[Need] = &[Need {
    what: "pandas",
    debian_package: "python3-pandas",
    is_met: |shell| can_import(shell, "pandas"),
}];

/// Fails with what to install, unless every need is met or `install` can meet it with apt.
pub(crate) fn require(shell: &Shell, needs: &[Need], install: bool) -> Result<()> {
    let missing: Vec<&Need> = needs.iter().filter(|need| !(need.is_met)(shell)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let line = |need: &&Need| format!("\n  {} (Debian: {})", need.what, need.debian_package);
    let list: String = missing.iter().map(line).collect();
    if !is_on_path("apt-get") {
        bail!("install these with your package manager first:{list}");
    }
    if !install {
        bail!("these are missing; add --setup to install them:{list}");
    }
    eprintln!("Installing:{list}");
    let packages = missing.iter().map(|need| need.debian_package);
    let is_root = cmd!(shell, "id -u").read()? == "0";
    let run_as = if is_root {
        &["env"][..]
    } else {
        &["sudo", "env"]
    };
    let apt = || {
        let apt = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
        shell.cmd(run_as[0]).args(&run_as[1..]).args(apt)
    };
    apt().arg("update").run()?;
    Ok(apt().args(["install", "--yes"]).args(packages).run()?)
}

/// Whether a program that uses OpenCL would link.
pub(crate) fn can_link_opencl(shell: &Shell) -> bool {
    if cfg!(target_os = "macos") {
        return true;
    }
    let Ok(scratch) = shell.create_temp_dir() else {
        return false;
    };
    let program = scratch.path().join("probe");
    succeeds(cmd!(shell, "rustc -l OpenCL -o {program} -").stdin("fn main() {}"))
}

/// Linux registers runtimes in one folder. Elsewhere they come with the system or the driver.
fn has_opencl_runtime(_: &Shell) -> bool {
    let is_runtime = |file: &Path| file.extension().is_some_and(|extension| extension == "icd");
    let vendors = std::fs::read_dir("/etc/OpenCL/vendors")
        .into_iter()
        .flatten()
        .flatten();
    !cfg!(target_os = "linux")
        || vendors
            .map(|entry| entry.path())
            .any(|file| is_runtime(&file))
}

/// Debian's packages are for its own Python, which need not be first on the path.
fn can_import(shell: &Shell, module: &str) -> bool {
    let program = format!("import {module}");
    succeeds(cmd!(shell, "/usr/bin/python3 -c {program}"))
}

fn has_header(shell: &Shell, header: &str) -> bool {
    succeeds(cmd!(shell, "c++ -E -x c++ -").stdin(format!("#include <{header}>")))
}

pub(crate) fn is_on_path(program: &str) -> bool {
    let program = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(&program).is_file())
}

pub(crate) fn succeeds(command: xshell::Cmd<'_>) -> bool {
    command
        .quiet()
        .ignore_stdout()
        .ignore_stderr()
        .run()
        .is_ok()
}
