//! Reads the rows that programs write, `12,7,80.5,0.95`, in one pass over their bytes.
//!
//! It never reports an error: a row with anything else in it is left to the general reader.

use super::columns::Columns;
use super::layout::Layout;
use super::rows::find_any;
use crate::DecimalMark;
use crate::base::digits::leading_number;
use crate::network::links::ArcValues;
use crate::values::collector::ValueReader;
use crate::values::number::leading_decimal;

#[derive(Clone, Copy)]
enum Content {
    From,
    To,
    Capacity,
    Share,
    Unused,
}

pub(super) struct FastPath {
    cells: Vec<Content>,
    delimiter: u8,
}

/// A row whose names are plain numbers.
pub(super) struct PlainRow {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) values: ArcValues,
    /// With its line end.
    pub(super) length: usize,
}

impl FastPath {
    pub(super) fn new(layout: &Layout, columns: &Columns) -> Option<Self> {
        let cells = (0..layout.names.len()).map(|column| match Some(column) {
            _ if column == columns.from => Content::From,
            _ if column == columns.to => Content::To,
            column if column == columns.values.capacity => Content::Capacity,
            column if column == columns.values.share => Content::Share,
            _ => Content::Unused,
        });
        columns.values.are_plain().then(|| Self {
            cells: cells.collect(),
            delimiter: layout.delimiter.byte(),
        })
    }

    /// The row that `bytes` start with, if it is plain, valid and whole.
    #[inline(always)]
    pub(super) fn read(&self, bytes: &[u8], values: &ValueReader) -> Option<PlainRow> {
        // A delimiter that is also the decimal mark ends the number.
        let mark = values
            .numbers
            .mark()
            .map(DecimalMark::byte)
            .filter(|&mark| mark != self.delimiter);
        let (mut from, mut to, mut capacity, mut share) = (0, 0, 0.0, 0.0);
        let mut rest = bytes;
        for (place, cell) in self.cells.iter().enumerate() {
            if place > 0 {
                rest = rest.strip_prefix(&[self.delimiter])?;
            }

            match cell {
                Content::From => (from, rest) = leading_number(rest)?,
                Content::To => (to, rest) = leading_number(rest)?,
                Content::Capacity => (capacity, rest) = leading_decimal(rest, mark)?,
                Content::Share => (share, rest) = leading_decimal(rest, mark)?,
                Content::Unused => rest = self.skip(rest)?,
            }
        }
        let ([b'\r', b'\n', rest @ ..] | [b'\n', rest @ ..]) = rest else {
            return None;
        };
        Some(PlainRow {
            from,
            to,
            values: values.accept(capacity, share)?,
            length: bytes.len() - rest.len(),
        })
    }

    /// Passes a cell that cannot be blank, quoted or a comment.
    #[inline(always)]
    fn skip<'a>(&self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        if !matches!(bytes.first()?, b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'-') {
            return None;
        }
        Some(&bytes[find_any(bytes, [self.delimiter, b'\t', b'\n', b'\r'])?..])
    }
}
