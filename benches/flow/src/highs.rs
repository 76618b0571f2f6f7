//! HiGHS, in a Python process that times itself.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use gmcp_milp_check::flow::Model;

pub(crate) struct Highs {
    python: PathBuf,
    cap: f64,
}

pub(crate) struct Attempt {
    pub(crate) method: String,
    pub(crate) seconds: f64,
    /// `None` if no method found an optimum within the cap.
    pub(crate) delivered: Option<f64>,
}

impl Highs {
    /// Installs highspy into a virtual environment beside this program, unless it is there.
    pub(crate) fn install(cap: f64) -> Result<Self> {
        let environment = std::env::current_exe()?.with_file_name("highs-venv");
        let python = environment.join(if cfg!(windows) {
            "Scripts/python"
        } else {
            "bin/python"
        });
        if !environment.exists() {
            output(
                Command::new("python3")
                    .args(["-m", "venv"])
                    .arg(&environment),
            )?;
        }
        let install = [
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "--requirement",
        ];
        output(
            Command::new(&python)
                .args(install)
                .arg(beside_manifest("requirements.txt")),
        )?;
        Ok(Self { python, cap })
    }

    /// The best of its methods. Each may take as long as the best so far.
    pub(crate) fn solve(&self, model: &Model<'_>) -> Result<Attempt> {
        let file = tempfile::Builder::new().suffix(".mps").tempfile()?;
        model.write_mps(&file)?;
        let mut best = Attempt {
            method: "no optimum from HiGHS".into(),
            seconds: self.cap,
            delivered: None,
        };
        for method in ["primal", "dual", "interior"] {
            let mut command = Command::new(&self.python);
            command.arg(beside_manifest("highs.py")).arg(file.path());
            let reply = output(command.args([method, &best.seconds.to_string()]))?;
            if let [version, seconds, objective] = reply.split_whitespace().collect::<Vec<_>>()[..]
                && seconds.parse::<f64>()? < best.seconds
            {
                best = Attempt {
                    method: format!("HiGHS {version}, {method}"),
                    seconds: seconds.parse()?,
                    delivered: Some(-objective.parse::<f64>()?),
                };
            }
        }
        Ok(best)
    }
}

fn beside_manifest(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}
