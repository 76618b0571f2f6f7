use std::io;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::ArgGroup;
use gmcp_milp_check::{ExportError, Model, Query};

use super::flow::Terminals;
use crate::note;
use crate::render::number;

/// GLPK takes y = 0.00001 for 0, so that share of a large capacity can leak.
const SAFE_SPAN: f64 = 1e5;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gmcp milp canal.csv --from dam --to farm -o model.lp
  gmcp milp canal.csv --from dam --to farm --flow -o flow.mps")]
#[command(group = ArgGroup::new("of_flow").args(["sources", "targets", "deliver"]).multiple(true).requires("flow"))]
pub(crate) struct Args {
    /// The model: a .lp or .mps file, or - for LP on standard output
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Write the linear program of `gmcp flow` instead
    #[arg(long)]
    flow: bool,
    /// Divide every amount by this, such as 1e6; auto picks what suits solvers
    #[arg(long, value_name = "UNIT", value_parser = scale)]
    scale: Option<Scale>,
    #[command(flatten)]
    terminals: Terminals,
}

#[derive(Clone, Copy)]
enum Scale {
    Auto,
    Unit(f64),
}

fn scale(text: &str) -> Result<Scale, &'static str> {
    match text.parse::<f64>() {
        Ok(unit) if unit > 0.0 && unit.is_finite() => Ok(Scale::Unit(unit)),
        _ if text == "auto" => Ok(Scale::Auto),
        _ => Err("expected auto or a number above 0, such as 1e6"),
    }
}

/// What the amounts are divided by. Says so, or says that they should be.
fn unit(
    suggest: impl Fn() -> Result<Option<f64>, ExportError>,
    scale: Option<Scale>,
) -> Result<f64> {
    let unit = match scale {
        Some(Scale::Unit(unit)) => unit,
        Some(Scale::Auto) => suggest()?.unwrap_or(1.0),
        None => {
            if let Some(unit) = suggest()? {
                note(format_args!(
                    "warning: solvers such as GLPK miss the optimum with amounts of this size; \
                     rescale the model with --scale {unit:e} or --scale auto"
                ));
            }
            1.0
        }
    };
    if unit != 1.0 {
        note(format_args!(
            "note: the model's amounts are in units of {unit:e}; multiply its optimum by that"
        ));
    }
    Ok(unit)
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let extension = args
        .output
        .extension()
        .map(|extension| extension.to_ascii_lowercase());
    let is_mps = match extension.as_ref().and_then(|extension| extension.to_str()) {
        Some("mps") => true,
        Some("lp") | None => false,
        Some(_) => bail!(
            "{}: a model's name ends in .lp or .mps",
            args.output.display()
        ),
    };
    let terminals = &args.terminals;
    if args.flow {
        let router = terminals.read()?;
        let model = terminals.question(&router)?.model()?;
        let unit = unit(|| Ok(model.suggested_unit()), args.scale)?;
        return Ok(gmcp_io::write_atomically(
            &args.output,
            |file| match is_mps {
                true => model.write_mps_in_units(unit, file),
                false => model.write_lp_in_units(unit, file),
            },
        )?);
    }
    ensure!(
        terminals.conditions.max_hops.is_none(),
        "--max-hops: the model has no hop limit"
    );
    let network = terminals.conditions.read()?;
    let query = Query::new(terminals.source(&network)?, terminals.target(&network)?)
        .with_supply(network.supply());
    let model = Model::new(network.graph(), query)?;
    if let Some(bound) = model.capacity_bound()? {
        note(format_args!(
            "note: {} stands in for infinite capacities, which keeps the optimum",
            number(bound)
        ));
    }
    let unit = unit(|| model.suggested_unit(), args.scale)?;
    let capacities = network.graph().view().capacities().iter().copied();
    let capacities = capacities.filter(|capacity| *capacity > 0.0 && capacity.is_finite());
    if capacities.clone().fold(0.0, f64::max) > SAFE_SPAN * capacities.fold(f64::INFINITY, f64::min)
    {
        note(
            "warning: the capacities span more than five orders of magnitude; tighten the solver's \
             integrality tolerance, or it may let flow through arcs that it has not chosen",
        );
    }
    Ok(gmcp_io::write_atomically(&args.output, |file| {
        let written = if is_mps {
            model.write_mps_in_units(unit, file)
        } else {
            model.write_lp_in_units(unit, file)
        };
        written.map_err(|error| match error {
            ExportError::Io(error) => error,
            other => io::Error::other(other),
        })
    })?)
}
