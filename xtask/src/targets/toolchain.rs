//! A compiler for another processor: rustup's target, or else Debian's Rust, which has the source
//! of the standard library and can build that too.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::{Cmd, Shell, cmd};

use crate::system::{self, Need, is_on_path};
use crate::workspace::target_dir;

const BUILDS: &str = "targets/build";
const DEBIAN_PROGRAMS: &str = "/usr/bin";

const DEBIAN_RUST: &[Need] = &[
    Need {
        what: "Debian's rustc",
        debian_package: "rustc-web",
        is_met: |shell| shell.path_exists("/usr/bin/rustc"),
    },
    Need {
        what: "Debian's cargo",
        debian_package: "cargo-web",
        is_met: |shell| shell.path_exists("/usr/bin/cargo"),
    },
    Need {
        what: "the source of its standard library",
        debian_package: "rust-web-src",
        is_met: |shell| shell.path_exists("/usr/lib/rustlib/src/rust/library"),
    },
    Need {
        what: "its links to LLVM's tools",
        debian_package: "rust-web-llvm",
        is_met: |_| Path::new("/usr/bin/rust-lld").is_symlink(),
    },
    Need {
        what: "LLVM's linker",
        debian_package: "lld-22",
        is_met: |shell| shell.path_exists("/usr/bin/lld-22"),
    },
];

/// How to build for one target.
pub(super) struct Cross {
    target: &'static str,
    /// The standard crates that Debian's Rust must build; `None` if the usual Rust has the target.
    builds_std: Option<&'static str>,
}

impl Cross {
    /// Uses what is installed. With `setup` it asks rustup next, and apt last.
    pub(super) fn find(
        shell: &Shell,
        target: &'static str,
        standard_crates: &'static str,
        setup: bool,
    ) -> Result<Self> {
        let with = |builds_std| Ok(Self { target, builds_std });
        let libraries = cmd!(shell, "rustc --print target-libdir --target {target}").read()?;
        if shell.path_exists(libraries) {
            return with(None);
        }
        if DEBIAN_RUST.iter().all(|need| (need.is_met)(shell)) {
            return with(Some(standard_crates));
        }
        ensure!(
            setup,
            "Rust lacks the target {target}; add --setup to install it"
        );
        if is_on_path("rustup") && cmd!(shell, "rustup target add {target}").run().is_ok() {
            return with(None);
        }
        ensure!(
            !would_be_shadowed(),
            "rustup cannot add {target}, and Debian's Rust would take the place of yours, \
             since {DEBIAN_PROGRAMS} comes first in PATH"
        );
        system::require(shell, DEBIAN_RUST, setup)?;
        with(Some(standard_crates))
    }

    pub(super) fn cargo<'s>(&self, shell: &'s Shell, command: &str) -> Cmd<'s> {
        let cargo = match self.builds_std {
            None => cmd!(shell, "cargo {command}"),
            Some(crates) => cmd!(
                shell,
                "{DEBIAN_PROGRAMS}/cargo {command} -Zbuild-std={crates}"
            )
            .env("RUSTC", format!("{DEBIAN_PROGRAMS}/rustc"))
            .env("RUSTC_BOOTSTRAP", "1"),
        };
        cargo
            .args(["--locked", "--target", self.target])
            .env("CARGO_TARGET_DIR", target_dir().join(BUILDS))
    }

    /// The folder that holds `debug` and `release`.
    pub(super) fn products(&self) -> PathBuf {
        target_dir().join(BUILDS).join(self.target)
    }
}

/// Whether a `cargo` among Debian's programs would be found before the present one.
fn would_be_shadowed() -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_debians = |folder: &Path| folder.canonicalize().is_ok_and(|it| it == *DEBIAN_PROGRAMS);
    let first = std::env::split_paths(&path).find(|it| is_debians(it) || it.join("cargo").exists());
    first.is_some_and(|folder| is_debians(&folder))
}
