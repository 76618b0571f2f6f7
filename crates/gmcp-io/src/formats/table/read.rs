//! Reads a network from a table.

use super::columns::{self, Columns};
use super::layout::Layout;
use super::{body, headerless, matrix, sheet};
use crate::base::message::message;
use crate::escape::quoted;
use crate::network::Notes;
use crate::network::names::Naming;
use crate::text::{Bytes, Text};
use crate::values::collector::Collector;
use crate::values::direction::is_called_undirected;
use crate::values::grids::are_buses;
use crate::values::number::Numbers;
use crate::{Network, ReadError, ReadOptions, Warning};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    read_rows(text, options, Notes::default())
}

pub(crate) fn read_workbook(bytes: Bytes<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut notes = Notes::default();
    let has_ends = |text: &Text<'_>| {
        Layout::detect(text, options).is_ok_and(|layout| {
            layout.header_line.is_some()
                && columns::ends(&layout, options, &mut Notes::default()).is_ok()
        })
    };
    let mut text = sheet::open(bytes, options.sheet.as_deref(), &has_ends, &mut notes)?;
    read_rows(&mut text, options, notes)
}

fn read_rows(
    text: &mut Text<'_>,
    options: &ReadOptions,
    mut notes: Notes,
) -> Result<Network, ReadError> {
    let layout = Layout::detect(text, options)?;
    let Some(matrix) = matrix::suspected(&layout) else {
        return read_links(text, &layout, options, notes);
    };
    // A few links between numbered nodes can look like a matrix, so those are still read.
    let doubt = message!("the rows are read as links, but this may be {}", matrix);
    notes.warn(Warning::assumed_layout(doubt));
    read_links(text, &layout, options, notes).map_err(|_| ReadError::unsupported(matrix))
}

fn read_links(
    text: &mut Text<'_>,
    layout: &Layout,
    options: &ReadOptions,
    mut notes: Notes,
) -> Result<Network, ReadError> {
    let first_row = layout.rows.first().map_or(0, |row| row.start);
    let first_line = layout
        .header_line
        .unwrap_or_else(|| text.line_at(first_row));
    let columns = Columns::find(layout, options, &mut notes);
    let columns = columns.map_err(|error| error.at_line(first_line))?;
    let is_undirected = is_called_undirected(&text.rest()[..layout.heading]);
    text.advance(layout.start);

    let value_columns = &columns.values.all()[..4];
    let mark = (options.decimal_mark).or_else(|| layout.shown_mark(text.rest(), value_columns));
    let mut collector = Collector::new(options, Numbers::new(mark, layout.lone_point()))?;
    (collector.set_columns(columns.values, &layout.names)).map_err(|e| e.at_line(first_line))?;
    match is_undirected {
        Ok(true) => {
            collector.arcs.is_undirected = true;
            notes.describe("direction", "undirected, as the first lines say");
        }
        Err(hint) if !options.undirected && columns.values.are_plain() => notes.warn(hint),
        _ => {}
    }
    let names =
        body::read(text, layout, &columns, &mut collector, &mut notes).map_err(|error| {
            let hint = headerless::hint(layout, options, &error);
            error.with_hint(hint)
        })?;

    describe(layout, &columns, &collector.values.numbers, &mut notes);
    let rows = (first_line, collector.arcs.count);
    (notes.warnings).extend(headerless::warning(layout, &columns, options, rows));
    let [from, to] = [columns.from, columns.to].map(|end| layout.names[end].clone());
    let arcs = &collector.arcs;
    let is_unstated = columns.values.are_plain() || arcs.has_unstated;
    if is_unstated && !arcs.default_to_both_ways() && are_buses([&from, &to]) {
        notes.warn(Warning::OneWayBuses { from, to });
    }
    let ends = [Some(columns.from), Some(columns.to)];
    let unused = columns.values.unused(&layout.names, &ends);
    collector.finish(Naming::Listed(names), unused, notes)
}

fn describe(layout: &Layout, columns: &Columns, numbers: &Numbers, notes: &mut Notes) {
    if !layout.is_sheet {
        notes.describe("delimiter", layout.delimiter);
    }
    match layout.header_line {
        Some(line) => notes.describe("header", format!("line {line}")),
        None => notes.describe("header", "none"),
    }
    if layout.has_row_names {
        notes.describe("row names", "the first column");
    }
    if layout.guesses_row_names {
        let guess = "the header is one name short, so the first column is taken to number the rows";
        notes.warn(Warning::assumed_layout(message!("{}", guess)));
    }
    if let Some(mark) = numbers.mark() {
        notes.describe("decimal mark", mark);
    }
    notes.describe("from", quoted(&layout.names[columns.from]));
    notes.describe("to", quoted(&layout.names[columns.to]));
    notes.warnings.extend(layout.titles.warning("a title"));
    notes.warnings.extend(layout.assumed_point(numbers));
}
