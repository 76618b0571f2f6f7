//! HiGHS, in a Python process that times itself.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use gmcp_bench::output;
use gmcp_milp_check::flow::Model;

pub(crate) struct Attempt {
    pub(crate) method: String,
    pub(crate) seconds: f64,
    /// `None` if no method found an optimum within the cap.
    pub(crate) delivered: Option<f64>,
}

/// The best of HiGHS's methods. The first may take `cap` seconds, and the others as long as the best
/// so far.
pub(crate) fn solve(model: &Model<'_>, python: &Path, cap: f64) -> Result<Attempt> {
    let file = tempfile::Builder::new().suffix(".mps").tempfile()?;
    model.write_mps(&file)?;
    let mut best = Attempt {
        method: "no optimum from HiGHS".into(),
        seconds: cap,
        delivered: None,
    };
    for method in ["primal", "dual", "interior"] {
        let mut command = Command::new(python);
        command.args(["-c", include_str!("../highs.py")]);
        command.arg(file.path());
        let reply = output(command.args([method, &best.seconds.to_string()]))
            .context("HiGHS failed; `cargo xtask bench flow` installs it")?;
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
