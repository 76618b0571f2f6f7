//! The Python package, in virtual environments of its own.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::system::{Need, succeeds};
use crate::workspace::{root, target_dir};

const PACKAGE: &str = "crates/gmcp-python";
/// The list of maturin, the checkers and the peers.
pub(crate) const TOOLS: &str = "crates/gmcp-python/requirements-dev.txt";

pub(crate) const NEEDS: &[Need] = &[Need {
    what: "Python 3.11 or later, with venv",
    debian_package: "python3-venv",
    is_met: |shell| {
        let probe = "import ensurepip, sys, venv; sys.exit(sys.version_info < (3, 11))";
        succeeds(cmd!(shell, "python3 -c {probe}"))
    },
}];

/// Lints all the repository's Python, type-checks its source, and tests an installed wheel.
pub(crate) fn check(shell: &Shell) -> Result<()> {
    let python = with(shell, "venv", TOOLS)?;
    let listing = cmd!(shell, "git ls-files -co --exclude-standard *.py *.pyi").read()?;
    let files = &Vec::from_iter(listing.lines().filter(|file| shell.path_exists(file)));
    let settings = format!("{PACKAGE}/pyproject.toml");
    for task in [&["format", "--check"][..], &["check"]] {
        cmd!(
            shell,
            "{python} -m ruff {task...} --no-cache --config {settings} {files...}"
        )
        .run()?;
    }
    let tests = format!("{PACKAGE}/tests/");
    let source = files.iter().filter(|file| !file.starts_with(&tests));
    cmd!(
        shell,
        "{python} -m mypy --config-file {settings} {source...}"
    )
    .env("MYPY_CACHE_DIR", target_dir().join("python/mypy"))
    .run()?;

    let wheel = built(shell, &python, &["build", "--locked", "--profile", "dev"])?;
    cmd!(
        shell,
        "{python} -m pip install --quiet --force-reinstall --no-deps {wheel}"
    )
    .run()?;
    Ok(cmd!(shell, "{python} -m pytest -p no:cacheprovider {PACKAGE}").run()?)
}

/// Installs the wheel, the source archive and `git_url`, each in a new environment outside the
/// checkout, and solves the example from Python and with the command.
pub(crate) fn package(shell: &Shell, git_url: &str) -> Result<()> {
    let tools = with(shell, "venv", TOOLS)?;
    let sources = [
        built(shell, &tools, &["build", "--locked", "--profile", "dev"])?.into_os_string(),
        built(shell, &tools, &["sdist"])?.into_os_string(),
        format!("git+{git_url}#subdirectory={PACKAGE}").into(),
    ];
    for source in sources {
        let outside = shell.create_temp_dir()?;
        let _outside = shell.push_dir(outside.path());
        shell.copy_file(root().join("examples/canal.csv"), "canal.csv")?;
        let python = environment(shell, &outside.path().join("venv"))?;
        cmd!(
            shell,
            "{python} -m pip install --quiet --no-cache-dir {source}"
        )
        .env("MATURIN_PEP517_ARGS", "--profile dev")
        .run()?;
        let program = "import pygmcp; print(pygmcp.read('canal.csv').solve('dam', 'farm'))";
        let gmcp = python.with_file_name("gmcp");
        for solve in [
            cmd!(shell, "{python} -c {program}"),
            cmd!(shell, "{gmcp} solve canal.csv --from dam --to farm"),
        ] {
            let answer = solve.read()?;
            ensure!(
                answer.contains("48.6 of 63.15"),
                "{source:?} printed:\n{answer}"
            );
        }
    }
    Ok(())
}

/// The interpreter of the environment `name`, which holds what the file `requirements` lists.
pub(crate) fn with(shell: &Shell, name: &str, requirements: &str) -> Result<PathBuf> {
    let python = environment(shell, &target_dir().join("python").join(name))?;
    let list = root().join(requirements);
    cmd!(shell, "{python} -m pip install -q --no-compile -r {list}").run()?;
    Ok(python)
}

/// The interpreter of the environment in `folder`, which is made unless it works.
fn environment(shell: &Shell, folder: &Path) -> Result<PathBuf> {
    let python = folder.join(if cfg!(windows) {
        "Scripts/python"
    } else {
        "bin/python"
    });
    if !succeeds(cmd!(shell, "{python} -m pip --version")) {
        cmd!(shell, "python3 -m venv --clear {folder}").run()?;
    }
    Ok(python)
}

/// The file that maturin's `task` makes.
fn built(shell: &Shell, python: &Path, task: &[&str]) -> Result<PathBuf> {
    let maturin = python.with_file_name("maturin");
    let out = target_dir().join("python").join(task[0]);
    let manifest = root().join(PACKAGE).join("Cargo.toml");
    shell.remove_path(&out)?;
    cmd!(
        shell,
        "{maturin} {task...} --manifest-path {manifest} --out {out}"
    )
    .run()?;
    shell.read_dir(out)?.pop().context("maturin made no file")
}
