//! Reads a table of `from,to` queries.

use super::layout::Layout;
use super::rows::{Line, Splitter};
use crate::columns::ValueColumns;
use crate::input::Text;
use crate::{Header, Network, NodeId, ReadError, ReadErrorKind, ReadOptions, Warning};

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

pub(crate) fn read_pairs(text: &mut Text<'_>, network: &Network) -> Result<Pairs, ReadError> {
    let is_node = |name: &str| network.names().find(name).is_some();
    let options = ReadOptions::new();
    let mut layout = Layout::detect(text, &options)?;
    // In a network with nodes called `source` and `sink`, that row is a query.
    let starts_with_nodes = layout.names.iter().take(2).all(|name| is_node(name));
    let is_plain_header = layout.names.starts_with(&["from".into(), "to".into()]);
    if layout.header_line.is_some() && starts_with_nodes && !is_plain_header {
        layout = Layout::detect(text, &options.clone().with_header(Header::Absent))?;
    }
    let [from, to] = layout.endpoints(&options).map_err(|_| {
        let error = ReadError::malformed("the header needs one column `from` and one `to`");
        error.at_line(layout.header_line.unwrap_or(1))
    })?;
    // Answers are matched to queries by their order, so no query may be skipped.
    if let Some(&line) = layout.doubtful_titles.first() {
        let problem = "this line is not part of the table; remove it, or start it with #";
        return Err(ReadError::malformed(problem).at_line(line));
    }
    let mut title = text.rest()[..layout.start].split(['\n', '\r']);
    title.try_for_each(|line| check_comment(line, &layout, network))?;
    text.advance(layout.start);

    let mut pairs = Vec::new();
    let node = |name: &str| Ok(network.node(name).map_err(ReadErrorKind::UnknownNode)?);
    let mut splitter = Splitter::new(layout.delimiter);
    let mut visit = |line: Line<'_>, _: &Text<'_>| {
        match line {
            Line::Row(row) if layout.accepts(row)? => {
                let source = layout.with_name(row, from, node)?;
                pairs.try_reserve(1)?;
                pairs.push((source, layout.with_name(row, to, node)?));
            }
            Line::Row(_) => {}
            Line::Comment(comment) => check_comment(comment, &layout, network)?,
        }
        Ok(())
    };
    while splitter.visit_next(text, &mut visit)? {}
    let unused = ValueColumns::default().unused(&layout.names, &[Some(from), Some(to)]);
    let warnings = [
        (!unused.is_empty()).then_some(Warning::UnusedQueryColumns { unused }),
        text.is_encoding_assumed()
            .then_some(Warning::AssumedEncoding),
    ];
    let warnings = warnings.into_iter().flatten().collect();
    Ok(Pairs { pairs, warnings })
}

/// Fails if a comment's first cell, with its `#`, is a node.
fn check_comment(line: &str, layout: &Layout, network: &Network) -> Result<(), ReadError> {
    match line.split_once(char::from(layout.delimiter.byte())) {
        Some((name, _)) if name.starts_with('#') && network.names().find(name).is_some() => {
            Err(ReadErrorKind::AmbiguousComment { name: name.into() }.into())
        }
        _ => Ok(()),
    }
}
