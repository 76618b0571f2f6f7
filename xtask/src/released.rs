//! Programs that were written against a release must still compile.

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::{root, target_dir};

const RELEASES: &[&str] = &["62ec31f"];

/// What uses the libraries from outside: between them, these call their whole public interface.
const USERS: &[&str] = &[
    "benches/experiment",
    "benches/loading",
    "benches/peers",
    "benches/solvers",
    "crates/gmcp-cli",
    "crates/gmcp-cpu/examples",
    "crates/gmcp-cpu/tests",
    "crates/gmcp-gen/tests",
    "crates/gmcp-graph/tests",
    "crates/gmcp-io/tests",
    "crates/gmcp-milp-check/tests",
];

const PACKAGES: &[&str] = &[
    "gmcp-bench-*",
    "gmcp-cli",
    "gmcp-cpu",
    "gmcp-experiment",
    "gmcp-gen",
    "gmcp-graph",
    "gmcp-io",
    "gmcp-milp-check",
];

/// Checks each release's command, benchmarks, examples and tests on today's libraries.
pub(crate) fn check(shell: &Shell) -> Result<()> {
    for release in RELEASES {
        let tree = target_dir().join("released").join(release);
        shell.remove_path(&tree)?;
        let _in_root = shell.push_dir(root());
        let files = cmd!(shell, "git ls-files --cached --others --exclude-standard").read()?;
        let is_replaced = |file: &str| {
            USERS
                .iter()
                .any(|user| file.starts_with(&format!("{user}/")))
        };
        for file in files
            .lines()
            .filter(|file| !is_replaced(file) && shell.path_exists(file))
        {
            shell.write_file(tree.join(file), shell.read_binary_file(file)?)?;
        }
        let archive = tree.join("users.tar");
        cmd!(shell, "git archive -o {archive} {release} {USERS...}")
            .run()
            .context("this needs the repository's history; a shallow clone lacks it")?;

        let _in_tree = shell.push_dir(&tree);
        cmd!(shell, "tar -xmf {archive}").run()?;
        let packages = PACKAGES.iter().flat_map(|package| ["-p", package]);
        cmd!(
            shell,
            "cargo check --all-targets --all-features {packages...}"
        )
        .env("CARGO_TARGET_DIR", target_dir())
        .run()?;
    }
    Ok(())
}
