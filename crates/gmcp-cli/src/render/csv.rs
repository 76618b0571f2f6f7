//! The tables of `batch`, `reach`, `matrix` and `outages`.

use std::io::{self, IsTerminal, Write};
use std::sync::Once;

use gmcp::memory::{check, reserved};
use gmcp::{Error, Router};
use gmcp_cpu::{NodeId, Real};
use gmcp_io::{Network, escape, format_float};

use crate::note;
use crate::progress::Progress;

pub(crate) const HEADER: &str = "from,to,delivered\n";

/// More bytes than any amount takes, with its comma.
const LONGEST_AMOUNT: usize = 32;

/// Appends a row of the names of `nodes`, and then `amounts`, of which the first is a delivery.
pub(crate) fn push_row(rows: &mut String, network: &Network, nodes: &[NodeId], amounts: &[f64]) {
    nodes
        .iter()
        .for_each(|&node| push_name(rows, network, node));
    push_amounts(rows, amounts);
}

fn push_name(rows: &mut String, network: &Network, node: NodeId) {
    rows.push_str(&escape::csv_field(&network.name(node)));
    rows.push(',');
}

fn push_amounts(rows: &mut String, amounts: &[f64]) {
    static WARNING: Once = Once::new();
    if amounts.first() == Some(&f64::FLOOR) {
        let warning = format_args!("{:e} stands for a delivery too small for f64", f64::FLOOR);
        WARNING.call_once(|| note(format_args!("warning: {warning}")));
    }
    for &amount in amounts {
        rows.push_str(&format_float(amount));
        rows.push(',');
    }
    rows.pop();
    rows.push('\n');
}

/// Writes `header`, and then the row that `push` appends for each item.
pub(crate) fn write<T>(
    out: &mut dyn Write,
    header: &str,
    items: impl IntoIterator<Item = T>,
    push: impl Fn(&mut String, T),
) -> io::Result<()> {
    out.write_all(header.as_bytes())?;
    let mut row = String::new();
    for item in items {
        row.clear();
        push(&mut row, item);
        out.write_all(row.as_bytes())?;
    }
    Ok(())
}

/// Streams a row for each source and target, in order.
pub(crate) fn write_matrix(
    out: &mut dyn Write,
    router: &Router,
    sources: &[NodeId],
    targets: &[NodeId],
) -> anyhow::Result<()> {
    // Each name is escaped once: the targets' here, and a source's for its rows.
    let (mut names, mut name) = (String::new(), String::new());
    let mut ends = reserved(targets.len()).map_err(Error::from)?;
    for &target in targets {
        name.clear();
        push_name(&mut name, router.network(), target);
        names.try_reserve(name.len()).map_err(Error::from)?;
        names.push_str(&name);
        ends.push(names.len());
    }
    let rows = |source, deliveries: &[f64]| {
        let (mut from, mut rows, mut start) = (String::new(), String::new(), 0);
        push_name(&mut from, router.network(), source);
        for (&end, &delivered) in ends.iter().zip(deliveries) {
            rows.try_reserve(from.len() + end - start + LONGEST_AMOUNT)?;
            rows.push_str(&from);
            rows.push_str(&names[start..end]);
            push_amounts(&mut rows, &[delivered]);
            start = end;
        }
        check().map(|()| rows).map_err(Error::from)
    };
    // On a terminal the rows themselves show progress.
    let mut progress = (!io::stdout().is_terminal()).then(|| Progress::new("Searching"));
    let mut sources_done = 0.0;
    out.write_all(HEADER.as_bytes())?;
    router.matrix_rows(sources, targets, rows, |rows| {
        sources_done += 1.0;
        if let Some(progress) = &mut progress {
            progress.share(sources_done / sources.len() as f64);
        }
        Ok(out.write_all(rows?.as_bytes())?)
    })
}
