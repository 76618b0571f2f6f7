//! A flow for people.

use std::io::{self, Write};

use gmcp::flow::{Flow, FlowAnswer, Status};
use gmcp::memory::{collected, foreign};
use gmcp::{NodeId, Route, Verdict};
use gmcp_io::{Network, format_float};

use super::text::Align::{self, Left, Right};
use super::text::{percent, table};
use super::{name, number, path};

/// A path of more nodes is shown by its ends.
const LONG_PATH: usize = 12;
const NODES_KEPT: usize = 4;

/// An efficiency above this is shown as 100%, since the totals then differ only by rounding.
const LOSSLESS: f64 = 1.0 - 1e-12;

/// The totals, then the first `top` sources, targets, paths and bottlenecks.
pub(crate) fn write(
    out: &mut dyn Write,
    network: &Network,
    answer: &FlowAnswer,
    top: usize,
    has_paths: bool,
) -> io::Result<()> {
    let flow = answer.flow();
    if let Some(caveat) = caveat(network, answer) {
        writeln!(out, "{caveat}")?;
    }
    if flow.delivered() == 0.0 {
        return Ok(());
    }
    writeln!(out, "{}", summary(network, answer, has_paths))?;

    let largest_first = |mut terminals: Vec<(NodeId, f64, f64)>, key: fn(f64, f64) -> f64| {
        let bytes = size_of_val(&terminals[..]);
        foreign(bytes, || {
            terminals.sort_by(|a, b| key(b.1, b.2).total_cmp(&key(a.1, a.2)))
        })?;
        let row = |(node, limit, amount)| [name(network, node), number(limit), number(amount)];
        io::Result::Ok(terminals.into_iter().map(row))
    };
    if answer.sources().len() > 1 {
        let rows = largest_first(collected(answer.sources())?, |_, sent| sent)?;
        let columns = [("source", Left), ("supply", Right), ("sends", Right)];
        first_rows(out, columns, rows, top)?;
    }
    if answer.targets().any(|(_, demand, _)| demand.is_finite()) || answer.targets().len() > 1 {
        // The targets that lack most of their demand come first.
        let rows = largest_first(collected(answer.targets())?, |demand, got| demand - got)?;
        let columns = [("target", Left), ("demand", Right), ("receives", Right)];
        first_rows(out, columns, rows, top)?;
    }

    if has_paths {
        paths(out, network, flow, top)?;
    }

    let columns = [
        ("bottleneck", Right),
        ("from", Left),
        ("to", Left),
        ("capacity", Right),
        ("one more unit delivers", Right),
    ];
    let rows = flow.bottlenecks().iter().map(|bottleneck| {
        let arc = bottleneck.arc();
        [
            format!("arc {}", arc.input_index()),
            name(network, arc.tail()),
            name(network, arc.head()),
            number(arc.capacity()),
            number(bottleneck.worth()),
        ]
    });
    first_rows(out, columns, rows, top)
}

fn paths(out: &mut dyn Write, network: &Network, flow: &Flow<'_>, top: usize) -> io::Result<()> {
    let columns = [
        ("path", Right),
        ("delivers", Right),
        ("sent", Right),
        ("efficiency", Right),
        ("nodes", Left),
    ];
    let paths = flow.try_paths().map_err(io::Error::other)?;
    let mut failure = Ok(());
    let rows = paths.enumerate().map(|(place, route)| {
        let route = match route {
            Ok(route) => route,
            Err(error) => {
                failure = Err(io::Error::other(error));
                return Default::default();
            }
        };
        [
            (place + 1).to_string(),
            number(route.delivered()),
            number(route.sent()),
            percent(route.efficiency()),
            nodes(network, &route),
        ]
    });
    first_rows(out, columns, rows, top).and(failure)
}

fn first_rows<const N: usize>(
    out: &mut dyn Write,
    columns: [(&str, Align); N],
    rows: impl ExactSizeIterator<Item = [String; N]>,
    top: usize,
) -> io::Result<()> {
    let count = rows.len();
    if count.min(top) > 0 {
        writeln!(out)?;
        table(out, columns, rows.take(top))?;
        if count > top {
            writeln!(out, "and {} more", count - top)?;
        }
    }
    Ok(())
}

fn nodes(network: &Network, route: &Route) -> String {
    let count = route.hops().len() + 1;
    if count <= LONG_PATH {
        return path(network, route.nodes());
    }
    let first = path(network, route.nodes().take(NODES_KEPT));
    let last = path(network, route.nodes().skip(count - NODES_KEPT));
    format!("{first} → ({} more) → {last}", count - 2 * NODES_KEPT)
}

pub(super) fn summary(network: &Network, answer: &FlowAnswer, has_paths: bool) -> String {
    let (flow, [from, to]) = (answer.flow(), ends(network, answer));
    if flow.status() == Status::Unlimited {
        return format!("{from} → {to} delivers any amount: the flow is unlimited");
    }
    let efficiency = flow.delivered() / flow.sent();
    let over = match has_paths {
        true => format!(" over {}", counted(flow.paths().len(), "path")),
        false => String::new(),
    };
    format!(
        "{from} → {to} delivers {} of {} sent ({}){over}",
        number(flow.delivered()),
        number(flow.sent()),
        percent(if efficiency < LOSSLESS {
            efficiency
        } else {
            1.0
        }),
    )
}

/// Why the flow is not what was asked for, if it is not.
pub(crate) fn caveat(network: &Network, answer: &FlowAnswer) -> Option<String> {
    let (flow, [from, to]) = (answer.flow(), ends(network, answer));
    match (flow.status(), answer.demand()) {
        (Status::Stopped, _) => Some(format!(
            "stopped early: {} arrives so far, and at most {} can",
            number(flow.delivered()),
            number(flow.upper_bound())
        )),
        // In full, so that it can be pasted back.
        (Status::Short, Some(demand)) => Some(format!(
            "{} cannot be delivered; the most that can arrive is {}",
            format_float(demand),
            format_float(flow.delivered())
        )),
        _ => (flow.delivered() == 0.0)
            .then(|| format!("nothing can be delivered from {from} to {to}")),
    }
}

/// It names the `supply` of all sources together, unless that is infinite.
pub(crate) fn verdict(verdict: &Verdict, supply: f64, demand: Option<f64>) -> String {
    const OPTIMAL: &str = "optimal: no flow delivers more, or as much for less";
    match (verdict, demand) {
        (Verdict::Optimal, None) if supply.is_infinite() => OPTIMAL.into(),
        (Verdict::Optimal, None) => format!("{OPTIMAL}, from a supply of {}", number(supply)),
        _ => super::verdict::describe(verdict, supply, None, demand),
    }
}

fn ends(network: &Network, answer: &FlowAnswer) -> [String; 2] {
    let called = |nodes: &[(NodeId, f64)], kind| match nodes {
        [(only, _)] => name(network, *only),
        _ => counted(nodes.len(), kind),
    };
    [
        called(answer.flow().sources(), "source"),
        called(answer.flow().targets(), "target"),
    ]
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
