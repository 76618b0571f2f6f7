//! The `from,to,delivered` table of `batch` and `reach`.

use std::sync::Once;

use gmcp_cpu::{NodeId, Real};
use gmcp_io::{Network, escape, format_float};

use crate::note;

pub(crate) const HEADER: &str = "from,to,delivered\n";

pub(crate) fn push_row(
    rows: &mut String,
    network: &Network,
    from: NodeId,
    to: NodeId,
    delivered: f64,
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
    rows.push('\n');
}
