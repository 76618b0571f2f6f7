//! Reads a table's rows, once its layout and columns are known.

use super::columns::Columns;
use super::fast_path::FastPath;
use super::formulas;
use super::interner::{Interner, NameQueue};
use super::layout::{Layout, SkippedLines};
use super::pipeline::{self, Sink};
use super::rows::{Line, Row, Splitter};
use crate::network::Notes;
use crate::network::links::ArcValues;
use crate::network::name_list::NameList;
use crate::text::Text;
use crate::values::arcs::Reading;
use crate::values::collector::{Collector, ValueReader};
use crate::{ReadError, ReadErrorKind};

/// Rows whose values are read, and whose names are still text.
#[derive(Default)]
struct Batch {
    names: NameQueue,
    values: Vec<ArcValues>,
    /// Takes the place of `values` in a table with columns for directions or the way back.
    readings: Vec<Reading>,
}

/// Adds every row to `collector`, and returns the names of the nodes.
pub(super) fn read(
    text: &mut Text<'_>,
    layout: &Layout,
    columns: &Columns,
    collector: &mut Collector,
    notes: &mut Notes,
) -> Result<NameList, ReadError> {
    let mut interner = Interner::default();
    let mut comments = SkippedLines::default();
    let Collector { values, arcs } = collector;
    pipeline::run(
        !text.is_complete(),
        |sink| parse(text, layout, columns, values, &mut comments, sink),
        |batch| {
            let nodes = interner.resolve(&mut batch.names)?;
            let ends = nodes.as_chunks().0.iter();
            let mut plain = ends.clone().zip(batch.values.drain(..));
            plain.try_for_each(|(&ends, values)| arcs.add_plain(ends, values))?;
            let mut others = ends.zip(batch.readings.drain(..));
            others.try_for_each(|(&ends, reading)| arcs.add(ends, reading))
        },
    )?;

    let names = interner.into_names();
    if let Some(line) = comments.first()
        && let Some(name) = names.iter().find(|name| name.starts_with('#'))
    {
        let error = ReadErrorKind::AmbiguousComment { name: name.into() };
        return Err(ReadError::from(error).at_line(line));
    }
    notes.warnings.extend(comments.warning("comments"));
    Ok(names)
}

fn parse(
    text: &mut Text<'_>,
    layout: &Layout,
    columns: &Columns,
    values: &mut ValueReader,
    comments: &mut SkippedLines,
    sink: &mut Sink<'_, Batch>,
) -> Result<(), ReadError> {
    let fast_path = FastPath::new(layout, columns);
    let mut splitter = Splitter::new(layout.delimiter);
    let mut batch = Batch::default();
    batch.reserve()?;
    loop {
        if batch.names.is_full() {
            sink(&mut batch)?;
            batch.reserve()?;
        }
        if let Some(fast_path) = &fast_path
            && let Some(row) = fast_path.read(text.rest_bytes(), values)
        {
            batch.names.push_number(row.from);
            batch.names.push_number(row.to);
            batch.values.push(row.values);
            text.advance(row.length);
            continue;
        }
        let found = splitter.visit_next(text, |line, text| {
            match line {
                Line::Row(row) => batch.push(row, layout, columns, values, text)?,
                Line::Comment(comment) if layout.could_be_row(comment) => {
                    comments.add(text.line());
                }
                Line::Comment(_) => {}
            }
            Ok(())
        })?;
        if !found {
            return sink(&mut batch);
        }
    }
}

impl Batch {
    fn reserve(&mut self) -> Result<(), ReadError> {
        self.values.try_reserve_exact(NameQueue::MOST_NAMES / 2)?;
        self.names.reserve()
    }

    /// Out of line, so that the loop over plain rows keeps its state in registers.
    #[inline(never)]
    fn push(
        &mut self,
        row: Row<'_>,
        layout: &Layout,
        columns: &Columns,
        values: &mut ValueReader,
        text: &Text<'_>,
    ) -> Result<(), ReadError> {
        let values_used = columns.values.all().into_iter().flatten();
        let used = [columns.from, columns.to].into_iter().chain(values_used);
        if layout.is_sheet && !formulas::is_in_table(layout, row, used)? || !layout.accepts(row)? {
            return Ok(());
        }
        for column in [columns.from, columns.to] {
            layout.with_name(row, column, |name| self.names.push(name))?;
        }
        let line = || text.line();
        if columns.values.are_plain() {
            let cells = [columns.values.capacity, columns.values.share];
            let cells = cells.map(|column| layout.cell(row, column));
            self.values.push(values.read_arc(cells, line)?);
        } else {
            let cells = columns.values.all().map(|column| layout.cell(row, column));
            self.readings.try_reserve(1)?;
            self.readings.push(values.read_link(cells, line)?);
        }
        Ok(())
    }
}
