//! The `from,to,delivered` table of `batch` and `reach`.

use std::io::{self, Write};
use std::sync::Once;

use gmcp_cpu::{NodeId, Real};
use gmcp_io::{Network, escape, format_float};

use crate::note;

pub(crate) const HEADER: &str = "from,to,delivered\n";
pub(crate) const HEADER_WITH_SENT: &str = "from,to,delivered,sent\n";

pub(crate) fn push_row(
    rows: &mut String,
    network: &Network,
    from: NodeId,
    to: NodeId,
    delivered: f64,
    sent: Option<f64>,
) {
    static WARNING: Once = Once::new();
    if delivered == f64::FLOOR {
        let warn = || {
            note(format_args!(
                "warning: {delivered:e} stands for a delivery too small for f64"
            ))
        };
        WARNING.call_once(warn);
    }
    for node in [from, to] {
        rows.push_str(&escape::csv_field(&network.name(node)));
        rows.push(',');
    }
    rows.push_str(&format_float(delivered));
    if let Some(sent) = sent {
        rows.push(',');
        rows.push_str(&format_float(sent));
    }
    rows.push('\n');
}

/// Writes a table of `(from, to, delivered, sent)`, a row at a time.
pub(crate) fn write(
    out: &mut dyn Write,
    header: &str,
    network: &Network,
    rows: impl Iterator<Item = (NodeId, NodeId, f64, Option<f64>)>,
) -> io::Result<()> {
    out.write_all(header.as_bytes())?;
    let mut row = String::new();
    for (from, to, delivered, sent) in rows {
        row.clear();
        push_row(&mut row, network, from, to, delivered, sent);
        out.write_all(row.as_bytes())?;
    }
    Ok(())
}
