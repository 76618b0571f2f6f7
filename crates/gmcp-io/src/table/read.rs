//! Reads a network from a table.

use super::layout::Layout;
use super::rows::{Line, Row, Splitter};
use crate::collector::{Collector, RawLink};
use crate::columns::ValueColumns;
use crate::escape::quoted;
use crate::input::Text;
use crate::interner::Interner;
use crate::names::Naming;
use crate::network::Notes;
use crate::number::{LonePoint, Numbers, shown_mark};
use crate::{
    DecimalMark, Delimiter, Network, ReadError, ReadErrorKind, ReadOptions, Role, Warning,
};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut notes = Notes::default();
    let layout = Layout::detect(text, options)?;
    let first_line = (layout.header_line).unwrap_or_else(|| text.line_at(layout.start));
    let columns = Columns::find(&layout, options, &mut notes);
    let columns = columns.map_err(|error| error.at_line(first_line))?;
    text.advance(layout.start);

    let mut collector = Collector::new(options, numbers(text, &layout, &columns, options))?;
    collector.set_columns(columns.values, &layout.names);
    let mut nodes = Interner::default();
    let (mut doubtful_comments, mut first_comment_line) = (0, None);
    Splitter::new(layout.delimiter).for_each(text, |line, text| {
        match line {
            Line::Row(row) => {
                if let Some(row) = layout.accept(row)? {
                    collector.add(columns.link(row, &layout, &mut nodes)?, || text.line())?;
                }
            }
            Line::Comment(comment) if layout.could_be_row(comment) => {
                doubtful_comments += 1;
                first_comment_line.get_or_insert_with(|| text.line());
            }
            Line::Comment(_) => {}
        }
        Ok(())
    })?;

    if let Some(first_line) = first_comment_line {
        if let Some(name) = nodes.names().iter().find(|name| name.starts_with('#')) {
            let error = ReadErrorKind::AmbiguousComment { name: name.into() };
            return Err(ReadError::from(error).at_line(first_line));
        }
        notes.warn(Warning::SkippedLines {
            count: doubtful_comments,
            first_line,
            reason: "comments",
        });
    }
    describe(&layout, &columns, &collector.numbers, &mut notes);
    let used = [Some(columns.from), Some(columns.to), columns.direction];
    let unused = columns.values.unused(&layout.names, &used);
    collector.finish(Naming::Listed(nodes.into_names()), &unused, notes)
}

struct Columns {
    from: usize,
    to: usize,
    values: ValueColumns,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    direction: Option<usize>,
}

impl Columns {
    fn find(layout: &Layout, options: &ReadOptions, notes: &mut Notes) -> Result<Self, ReadError> {
        let names = &layout.names;
        let [from, to] = layout.endpoints(options)?;
        let mut values = ValueColumns::find(names, options)?.confirm(names, options)?;
        if layout.header_line.is_none() {
            check_first_row_is_an_arc(layout, options)?;
            values = values_by_place(layout, [from, to], values, notes)?;
        }
        let states_direction = |&column: &usize| {
            let mut cells = layout.rows.iter().filter_map(|row| row.cells.get(column));
            names[column].eq_ignore_ascii_case("type")
                && cells.any(|cell| cell.eq_ignore_ascii_case("directed") || is_undirected(cell))
        };
        Ok(Self {
            from,
            to,
            values,
            direction: (0..names.len()).find(states_direction),
        })
    }

    #[inline(always)]
    fn link<'a>(
        &self,
        row: Row<'a>,
        layout: &Layout,
        nodes: &mut Interner,
    ) -> Result<RawLink<'a>, ReadError> {
        Ok(RawLink {
            from: layout.with_name(row, self.from, |name| nodes.intern(name))?,
            to: layout.with_name(row, self.to, |name| nodes.intern(name))?,
            capacity: row.value(self.values.capacity),
            share: row.value(self.values.share),
            two_way: is_undirected(row.value(self.direction)),
        })
    }
}

#[inline]
fn is_undirected(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("undirected")
}

/// Two words above a list of names are an arc only if one of them comes again.
fn check_first_row_is_an_arc(layout: &Layout, options: &ReadOptions) -> Result<(), ReadError> {
    let [first, below @ ..] = layout.rows.as_slice() else {
        return Ok(());
    };
    let recurs = |cell| below.iter().any(|row| row.cells.contains(cell));
    if options.header.is_some()
        || first.has_number_from(0)
        || below.is_empty()
        || layout.names.len() > 2
        || first.cells.iter().any(recurs)
    {
        Ok(())
    } else {
        let cells = first.cells.clone();
        Err(ReadErrorKind::AmbiguousHeader { cells }.into())
    }
}

/// Completes `chosen` for a table with no header, whose order is `from,to,capacity,factor`.
fn values_by_place(
    layout: &Layout,
    [from, to]: [usize; 2],
    chosen: ValueColumns,
    notes: &mut Notes,
) -> Result<ValueColumns, ReadError> {
    let count = layout.names.len();
    let taken = [Some(from), Some(to), chosen.capacity, chosen.share];
    let free: Vec<usize> = (0..count).filter(|&i| !taken.contains(&Some(i))).collect();
    let exceeds_one = |column| layout.rows.iter().any(|row| row.number(column) > Some(1.0));
    let mut assume = |role, column: usize| {
        let number = column + 1;
        notes.warn(Warning::AssumedColumn { role, number });
        Some(column)
    };
    let (capacity, share) = match (chosen.capacity, chosen.share, free.as_slice()) {
        (None, None, &[capacity, share]) => (Some(capacity), Some(share)),
        (None, None, &[only]) if exceeds_one(only) => (assume(Role::Capacity, only), None),
        (None, None, [_, ..]) => return Err(ReadErrorKind::UnnamedColumns { count }.into()),
        (None, share, &[2]) => (assume(Role::Capacity, 2), share),
        (capacity, None, &[3]) => (capacity, assume(Role::Factor, 3)),
        (capacity, share, _) => (capacity, share),
    };
    Ok(ValueColumns { capacity, share })
}

/// Looks ahead for the decimal mark, so that a `0,95` further down explains a `1,000` at the top.
fn numbers(text: &Text<'_>, layout: &Layout, columns: &Columns, options: &ReadOptions) -> Numbers {
    let look_ahead = || -> Option<DecimalMark> {
        let mut splitter = Splitter::new(layout.delimiter);
        let mut rest = text.rest();
        loop {
            let (line, length) = splitter.split(rest).ok()??;
            let shown_in = |row: Row<'_>, column| shown_mark(row.value(column));
            if let Line::Row(row) = line
                && let Some(mark) =
                    shown_in(row, columns.values.capacity).or(shown_in(row, columns.values.share))
            {
                return Some(mark);
            }
            rest = &rest[length..];
        }
    };
    // Semicolons come from the countries in which a point groups thousands.
    let lone_point = match layout.delimiter {
        Delimiter::Semicolon => LonePoint::Refuse,
        _ => LonePoint::Accept,
    };
    Numbers::new(options.decimal_mark.or_else(look_ahead), lone_point)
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
    if layout.delimiter != Delimiter::Comma
        && let Some(value) = numbers.unconfirmed().map(str::to_owned)
    {
        notes.warn(Warning::AssumedDecimalPoint { value });
    }
}
