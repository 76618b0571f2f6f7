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
    let optimal = match &demand {
        None => format!("optimal: no route delivers more{given}"),
        Some(demand) => format!("optimal: there is no better way to deliver {demand}{given}"),
    };
    let feasible = "feasible but not optimal";
    match *verdict {
        Verdict::Optimal => optimal,
        Verdict::Longer { hops: 1, .. } => format!("{optimal}\nbut a single arc ties with it"),
        Verdict::Longer { hops, .. } => {
            format!("{optimal}\nbut a route of only {hops} arcs ties with it")
        }
        Verdict::DeliversLess { possible, .. } => {
            format!("{feasible}: {} can be delivered{given}", number(possible))
        }
        Verdict::SendsMore | Verdict::WronglyRefused => match demand {
            Some(demand) => format!("{feasible}: there is a better way to deliver {demand}{given}"),
            None => format!("{feasible}: as much can be delivered for less sent"),
        },
        Verdict::WrongMost {
            stated, possible, ..
        } => {
            let (stated, possible) = (number(stated), number(possible));
            format!("infeasible:\n  the most deliverable is {possible}, not {stated}")
        }
        Verdict::Infeasible(ref lines) => format!("infeasible:\n  {}", lines.join("\n  ")),
        _ => format!("{verdict:?}"),
    }
}
