//! Answers for people.

use std::io::{self, Write};

use gmcp::Router;
use gmcp_cpu::{Query, Real, Route};
use gmcp_io::Network;
use unicode_width::UnicodeWidthStr;

use super::{name, number, rounded};

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Columns as wide as their widest cell, under their headings.
pub(crate) fn table<const N: usize>(
    out: &mut dyn Write,
    columns: [(&str, Align); N],
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let headings = columns.map(|(heading, _)| heading.to_owned());
    let rows = gmcp::memory::collected(std::iter::once(headings).chain(rows))?;
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].width()).fold(0, usize::max));
    for row in &rows {
        let mut line = String::new();
        for (at, cell) in row.iter().enumerate() {
            let padding = " ".repeat(widths[at] - cell.width());
            line += &match columns[at].1 {
                Align::Left => format!("{cell}{padding}  "),
                Align::Right => format!("{padding}{cell}  "),
            };
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// The last cell of a row, which points at it if it `is_marked`.
pub(crate) fn mark_if(is_marked: bool, mark: &str) -> String {
    if is_marked {
        format!("← {mark}")
    } else {
        String::new()
    }
}

/// One line on the whole route, then its hops with the bottlenecks marked.
pub(crate) fn route(out: &mut dyn Write, router: &Router, route: &Route) -> io::Result<()> {
    let network = router.network();
    writeln!(out, "{}", summary(network, route))?;
    if route.hops().is_empty() {
        return Ok(());
    }
    writeln!(out)?;
    let columns = [
        ("arc", Align::Right),
        ("from", Align::Left),
        ("to", Align::Left),
        ("capacity", Align::Right),
        ("factor", Align::Right),
        ("in", Align::Right),
        ("out", Align::Right),
        ("", Align::Left),
    ];
    let rows = route.hops().iter().map(|hop| {
        let arc = hop.arc();
        [
            arc.input_index().to_string(),
            name(network, arc.tail()),
            name(network, arc.head()),
            number(router.capacity(arc)),
            number(arc.factor()),
            amount(hop.flow_in()),
            amount(hop.flow_out()),
            mark_if(hop.is_saturated(), "bottleneck"),
        ]
    });
    table(out, columns, rows)
}

pub(crate) fn summary(network: &Network, route: &Route) -> String {
    let ends = super::path(network, [route.source(), route.target()].into_iter());
    let (delivered, sent) = (amount(route.delivered()), number(route.sent()));
    let efficiency = percent(route.efficiency());
    format!("{ends} delivers {delivered} of {sent} sent ({efficiency})")
}

pub(crate) fn no_route(router: &Router, query: Query) -> String {
    let [source, target] = [query.source(), query.target()].map(|end| name(router.network(), end));
    let within = within(router.max_hops());
    format!("nothing can be delivered from {source} to {target}{within}")
}

/// Words such as " within 3 arcs", to end a statement that holds only under a hop limit.
pub(crate) fn within(max_hops: Option<usize>) -> String {
    match max_hops {
        None => String::new(),
        Some(1) => " over a single arc".into(),
        Some(most) => format!(" within {most} arcs"),
    }
}

pub(crate) fn percent(share: f64) -> String {
    if share == f64::FLOOR {
        return "<1e-305%".into();
    }
    // As many digits as it takes to tell a small loss from none.
    let candidates = (6..=15).map(|digits| rounded(100.0 * share, digits));
    let mut candidates = candidates.filter(|text| text != "100");
    format!("{}%", candidates.next().unwrap_or("100".into()))
}

/// An amount of flow. The solvers report one that is too small for `f64` as `f64::FLOOR`.
pub(crate) fn amount(value: f64) -> String {
    if value == f64::FLOOR {
        "<2.3e-308".into()
    } else {
        number(value)
    }
}
