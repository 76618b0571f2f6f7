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
    let rows: Vec<[String; N]> = std::iter::once(headings).chain(rows).collect();
    let widest = |column: usize| {
        rows.iter()
            .map(|row| row[column].width())
            .max()
            .unwrap_or(0)
    };
    let widths: [usize; N] = std::array::from_fn(widest);
    for row in &rows {
        let cells = row
            .iter()
            .zip(widths)
            .zip(columns)
            .map(|((cell, width), (_, align))| {
                let padding = " ".repeat(width - cell.width());
                match align {
                    Align::Left => format!("{cell}{padding}"),
                    Align::Right => format!("{padding}{cell}"),
                }
            });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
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
            if hop.is_saturated() {
                "← bottleneck"
            } else {
                ""
            }
            .into(),
        ]
    });
    table(out, columns, rows)
}

pub(crate) fn summary(network: &Network, route: &Route) -> String {
    let ends = super::path(network, [route.source(), route.target()].into_iter());
    let (delivered, sent) = (amount(route.delivered()), number(route.sent()));
    format!(
        "{ends} delivers {delivered} of {sent} sent ({})",
        percent(route.efficiency())
    )
}

pub(crate) fn no_route(router: &Router, query: Query) -> String {
    let [source, target] = [query.source(), query.target()].map(|end| name(router.network(), end));
    format!(
        "nothing can be delivered from {source} to {target}{}",
        within(router.max_hops())
    )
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
