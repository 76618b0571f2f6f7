//! The tables of `batch`, `reach` and `outages`.

use std::io::{self, Write};
use std::sync::Once;

use gmcp_cpu::{NodeId, Real};
use gmcp_io::{Network, escape, format_float};

use crate::note;

pub(crate) const HEADER: &str = "from,to,delivered\n";

/// Appends a row of the names of `nodes`, and then `amounts`, of which the first is a delivery.
pub(crate) fn push_row(rows: &mut String, network: &Network, nodes: &[NodeId], amounts: &[f64]) {
    static WARNING: Once = Once::new();
    if amounts.first() == Some(&f64::FLOOR) {
        let warning = format_args!("{:e} stands for a delivery too small for f64", f64::FLOOR);
        WARNING.call_once(|| note(format_args!("warning: {warning}")));
    }
    for &node in nodes {
        rows.push_str(&escape::csv_field(&network.name(node)));
        rows.push(',');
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
