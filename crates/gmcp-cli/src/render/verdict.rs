//! What the checker found, for people.

use std::io::{self, Write};

use gmcp::Verdict;

use super::number;
use super::text::within;
use crate::note;

pub(crate) const NO_ROUTE: &str = "optimal: there is no route";

/// Says what was `proved`, after the answer that is waiting in `out`.
pub(crate) fn confirm(out: &mut dyn Write, proved: &str) -> io::Result<()> {
    out.flush()?;
    note(format_args!("check: {proved}"));
    Ok(())
}

pub(crate) fn describe(
    verdict: &Verdict,
    supply: f64,
    max_hops: Option<usize>,
    demand: Option<f64>,
) -> String {
    let given = match supply {
        f64::INFINITY => String::new(),
        supply => format!(" from a supply of {}", number(supply)),
    } + &within(max_hops);
    let demand = demand.map(number);
    let optimal = || match &demand {
        None => format!("optimal: no route delivers more{given}"),
        Some(demand) => format!("optimal: there is no better way to deliver {demand}{given}"),
    };
    match verdict {
        Verdict::Optimal => optimal(),
        Verdict::Longer { hops: 1, .. } => format!("{}\nbut a single arc ties with it", optimal()),
        Verdict::Longer { hops, .. } => format!(
            "{}\nbut a route of only {hops} arcs ties with it",
            optimal()
        ),
        Verdict::DeliversLess { possible, .. } => {
            format!(
                "feasible but not optimal: {} can be delivered{given}",
                number(*possible)
            )
        }
        Verdict::SendsMore | Verdict::WronglyRefused => match &demand {
            Some(demand) => format!(
                "feasible but not optimal: there is a better way to deliver {demand}{given}"
            ),
            None => "feasible but not optimal: as much can be delivered for less sent".into(),
        },
        Verdict::WrongMost {
            stated, possible, ..
        } => {
            format!(
                "infeasible:\n  the most deliverable is {}, not {}",
                number(*possible),
                number(*stated)
            )
        }
        Verdict::Infeasible(lines) => format!("infeasible:\n  {}", lines.join("\n  ")),
        other => format!("{other:?}"),
    }
}
