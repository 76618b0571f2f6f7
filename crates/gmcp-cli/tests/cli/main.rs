//! The `gmcp` command, as a user runs it.

mod checking;
#[cfg(feature = "opencl")]
mod devices;
mod errors;
mod files;
mod flow;
mod limits;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod questions;
mod released;
mod solving;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const CANAL: &str = "canal.csv --from dam --to farm";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A scratch folder that holds the example network.
struct Folder(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::copy(
            repository().join("examples/canal.csv"),
            folder.path("canal.csv"),
        )
        .unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gmcp"));
        command
            .current_dir(self.0.path())
            .args(shlex::split(arguments).unwrap());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// The output of a run that must succeed.
    #[track_caller]
    fn text(&self, arguments: &str) -> String {
        self.run(arguments).expect(0).stdout
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).expect(0).json()
    }

    #[track_caller]
    fn assert_error(&self, arguments: &str, parts: &[&str]) {
        let run = self.run(arguments).expect(2);
        assert!(
            parts.iter().all(|part| run.stderr.contains(part)),
            "{arguments}: {}",
            run.stderr
        );
        assert_eq!(run.stdout, "");
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The nodes of a JSON route, separated by spaces.
fn path(route: &Value) -> String {
    let nodes = route["path"].as_array().unwrap().iter();
    nodes
        .map(|node| node.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}
