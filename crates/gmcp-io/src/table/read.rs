//! Reads a network from a table.

use super::body;
use super::layout::Layout;
use super::roles::Columns;
use crate::collector::Collector;
use crate::escape::quoted;
use crate::input::Text;
use crate::names::Naming;
use crate::network::Notes;
use crate::number::Numbers;
use crate::{Network, ReadError, ReadOptions, Warning};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut notes = Notes::default();
    let layout = Layout::detect(text, options)?;
    let first_row = layout.rows.first().map_or(0, |row| row.start);
    let first_line = layout
        .header_line
        .unwrap_or_else(|| text.line_at(first_row));
    let columns = Columns::find(&layout, options, &mut notes);
    let columns = columns.map_err(|error| error.at_line(first_line))?;
    text.advance(layout.start);

    let value_columns = [columns.values.capacity, columns.values.share];
    let mark = (options.decimal_mark).or_else(|| layout.shown_mark(text.rest(), &value_columns));
    let mut collector = Collector::new(options, Numbers::new(mark, layout.lone_point()))?;
    collector.set_columns(columns.values, &layout.names);
    let names = body::read(text, &layout, &columns, &mut collector, &mut notes)?;

    describe(&layout, &columns, &collector.values.numbers, &mut notes);
    let used = [Some(columns.from), Some(columns.to), columns.direction];
    let unused = columns.values.unused(&layout.names, &used);
    collector.finish(Naming::Listed(names), &unused, notes)
}

fn describe(layout: &Layout, columns: &Columns, numbers: &Numbers, notes: &mut Notes) {
    notes.describe("delimiter", layout.delimiter);
    match layout.header_line {
        Some(line) => notes.describe("header", format!("line {line}")),
        None => notes.describe("header", "none"),
    }
    if let Some(mark) = numbers.mark() {
        notes.describe("decimal mark", mark);
    }
    notes.describe("from", quoted(&layout.names[columns.from]));
    notes.describe("to", quoted(&layout.names[columns.to]));
    if let Some(column) = columns.direction {
        notes.describe("direction", quoted(&layout.names[column]));
    }
    if let Some(&first_line) = layout.doubtful_titles.first() {
        notes.warn(Warning::SkippedLines {
            count: layout.doubtful_titles.len() as u64,
            first_line,
            reason: "a title",
        });
    }
    notes.warnings.extend(layout.assumed_point(numbers));
}
