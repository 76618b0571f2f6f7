use std::path::PathBuf;

use anyhow::Result;
use clap::ArgGroup;
use gmcp::model::Scale;

use super::flow::Terminals;
use crate::note;
use crate::render::number;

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

fn scale(text: &str) -> Result<Scale, &'static str> {
    match text.parse::<f64>() {
        Ok(unit) if unit > 0.0 && unit.is_finite() => Ok(Scale::Unit(unit)),
        _ if text == "auto" => Ok(Scale::Auto),
        _ => Err("expected auto or a number above 0, such as 1e6"),
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (terminals, router) = (&args.terminals, args.terminals.read(false)?);
    let model = match args.flow {
        true => terminals.question(&router)?.model()?.into(),
        false => router.model(terminals.source(&router)?, terminals.target(&router)?)?,
    };
    let written = model.write(&args.output, args.scale)?;
    if let Some(bound) = written.capacity_bound.map(number) {
        note(format_args!(
            "note: {bound} stands in for infinite capacities, which keeps the optimum"
        ));
    }
    if let Some(unit) = written.suggested_unit {
        note(format_args!(
            "warning: solvers such as GLPK miss the optimum with amounts of this size; \
             rescale the model with --scale {unit:e} or --scale auto"
        ));
    }
    if written.unit != 1.0 {
        note(format_args!(
            "note: the model's amounts are in units of {:e}; multiply its optimum by that",
            written.unit
        ));
    }
    if let Some(warning) = written.warning {
        note(format_args!("warning: {warning}"));
    }
    Ok(())
}
