//! Reads a table of `from,to` queries.

use std::path::Path;

use super::SideTable;
use crate::{Network, NodeId, ReadError, ReadOptions, Warning};

/// The queries in a file.
#[derive(Clone, Debug)]
pub struct Pairs {
    pairs: Vec<(NodeId, NodeId)>,
    warnings: Vec<Warning>,
}

impl Pairs {
    /// Each query's source and target, in the file's order.
    pub fn pairs(&self) -> &[(NodeId, NodeId)] {
        &self.pairs
    }

    /// What the reader assumed or left unused. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Reads a table of `from,to` queries about `network`, from standard input if `path` is `-`.
///
/// The table may be as untidy as a network's. An unknown node is an error with its line, and so
/// is a skipped line that could be a query. Of the options only the encoding applies, so that those
/// of the network can be passed.
pub fn read_pairs(
    path: impl AsRef<Path>,
    network: &Network,
    options: &ReadOptions,
) -> Result<Pairs, ReadError> {
    let (mut table, [from, to]) = SideTable::open_queries(path, network, options)?;
    let mut pairs = Vec::new();
    while table.next_row()? {
        pairs.try_reserve(1)?;
        pairs.push((table.node(from, network)?, table.node(to, network)?));
    }
    let warnings = table.warnings().into_iter().map(|warning| match warning {
        Warning::IgnoredColumns { unused } => Warning::UnusedQueryColumns { unused },
        other => other,
    });
    let warnings = warnings.collect();
    Ok(Pairs { pairs, warnings })
}
