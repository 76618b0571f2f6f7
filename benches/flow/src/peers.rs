//! HiGHS and igraph, each in a Python process that times itself.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use gmcp_bench::output;
use gmcp_flow::Graph;
use gmcp_milp_check::flow::Model;

pub(crate) struct Attempt {
    pub(crate) method: String,
    pub(crate) seconds: f64,
    /// `None` if no method found an optimum within the cap.
    pub(crate) delivered: Option<f64>,
}

/// The best of HiGHS's methods. The first may take `cap` seconds, and the others as long as the best
/// so far.
pub(crate) fn highs(model: &Model<'_>, python: &Path, cap: f64) -> Result<Attempt> {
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

/// igraph's maximum flow, by push-relabel. It knows no losses.
pub(crate) fn igraph(graph: &Graph, ends: [u32; 2], python: &Path) -> Result<Attempt> {
    let (file, mut arcs) = (tempfile::NamedTempFile::new()?, String::new());
    for arc in graph.arcs() {
        writeln!(arcs, "{} {} {}", arc.tail(), arc.head(), arc.capacity())?;
    }
    std::fs::write(&file, arcs)?;
    let mut command = Command::new(python);
    command
        .args(["-c", include_str!("../igraph_flow.py")])
        .arg(file.path());
    let reply = output(command.args(ends.map(|node| node.to_string())))
        .context("igraph failed; `cargo xtask bench flow` installs it")?;
    let [version, seconds, value] = reply.split_whitespace().collect::<Vec<_>>()[..] else {
        anyhow::bail!("igraph replied {reply:?}");
    };
    Ok(Attempt {
        method: format!("igraph {version}"),
        seconds: seconds.parse()?,
        delivered: Some(value.parse()?),
    })
}
