//! `cargo xtask package`: uses the crates and the Python package as someone outside the checkout
//! would, from the built packages and from a git URL.

use std::path::Path;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::workspace::{root, target_dir};
use crate::{python, system};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const CLI: &str = "gmcp-cli";
const LIBRARIES: &[&str] = &[
    "gmcp",
    "gmcp-graph",
    "gmcp-cpu",
    "gmcp-flow",
    "gmcp-gen",
    "gmcp-io",
    "gmcp-lightning",
    "gmcp-milp-check",
    "gmcp-kernels",
    "gmcp-opencl",
];

pub(crate) fn run(shell: &Shell) -> Result<()> {
    system::require(shell, &[system::OPENCL_LOADER], false)?;
    system::require(shell, python::NEEDS, false)?;
    shell.change_dir(root());
    let published = LIBRARIES.iter().chain([&CLI]);
    let selection = published.clone().flat_map(|name| ["-p", name]);
    // The builds below verify the packages.
    cmd!(shell, "cargo package --no-verify {selection...}").run()?;

    let outside = shell.create_temp_dir()?;
    shell.change_dir(outside.path());
    shell.set_var("CARGO_TARGET_DIR", target_dir().join("outside"));
    let mut patches = String::from("[patch.crates-io]\n");
    for name in published {
        let archive = target_dir().join(format!("package/{name}-{VERSION}.crate"));
        cmd!(shell, "tar -xmzf {archive}").run()?;
        let unpacked = outside.path().join(format!("{name}-{VERSION}"));
        if *name != CLI {
            patches += &format!("{name} = {{ path = '{}' }}\n", unpacked.display());
        }
    }
    shell.write_file("patches.toml", patches)?;

    let url = format!("file://{}", root().display());
    let unpacked_cli = format!("{CLI}-{VERSION}");
    install(
        shell,
        outside.path(),
        &["--config", "patches.toml", "--path", &unpacked_cli],
    )?;
    install(shell, outside.path(), &["--git", &url, CLI])?;
    for library in LIBRARIES {
        depend_on(
            shell,
            library,
            &format!("'{VERSION}'"),
            &["--config", "patches.toml"],
        )?;
        depend_on(shell, library, &format!("{{ git = '{url}' }}"), &[])?;
    }
    python::package(shell, &url)
}

/// Installs `gmcp` without and with OpenCL, and solves the example with each.
fn install(shell: &Shell, prefix: &Path, source: &[&str]) -> Result<()> {
    let (gmcp, example) = (prefix.join("bin/gmcp"), root().join("examples/canal.csv"));
    for (features, device) in [("", "cpu"), ("opencl", "opencl")] {
        cmd!(
            shell,
            "cargo install --debug --force --root {prefix} --features={features} {source...}"
        )
        .run()?;
        let solve = cmd!(
            shell,
            "{gmcp} solve {example} --from dam --to farm --device {device}"
        );
        let answer = solve.read()?;
        ensure!(
            answer.contains("delivers 48.6"),
            "the installed gmcp printed:\n{answer}"
        );
    }
    Ok(())
}

/// Builds a new project whose only dependency is `library`.
fn depend_on(shell: &Shell, library: &str, source: &str, options: &[&str]) -> Result<()> {
    shell.remove_path("user")?;
    let package = "[package]\nname = 'user'\nedition = '2024'\n";
    shell.write_file(
        "user/Cargo.toml",
        format!("{package}[dependencies]\n{library} = {source}\n"),
    )?;
    let name = library.replace('-', "_");
    shell.write_file(
        "user/src/main.rs",
        format!("use {name} as _;\nfn main() {{}}\n"),
    )?;
    Ok(cmd!(
        shell,
        "cargo run --quiet --manifest-path user/Cargo.toml {options...}"
    )
    .run()?)
}
