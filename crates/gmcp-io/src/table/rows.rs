//! Splits text into rows and cells.
//!
//! The `csv` crate is not used because it has no runs of spaces as a delimiter, no spaces before
//! a quote and no limit on a row, and because it reads on past a stray quote without a word.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3};

use crate::escape::is_padding;
use crate::input::Text;
use crate::limits::{self, MAX_COLUMNS};
use crate::{Delimiter, ReadError};

#[derive(Clone, Copy, Debug)]
struct Span {
    start: usize,
    end: usize,
    is_quoted: bool,
}

/// One row's cells, without their padding and quotes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row<'a> {
    text: &'a str,
    spans: &'a [Span],
}

impl<'a> Row<'a> {
    pub(super) fn len(self) -> usize {
        self.spans.len()
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn filled_len(self) -> usize {
        let last = (0..self.len()).rposition(|column| !self.raw(column).is_empty());
        last.map_or(0, |last| last + 1)
    }

    /// A cell in which a quote is still doubled. Beyond the row's end it is empty.
    #[inline(always)]
    pub(super) fn raw(self, column: usize) -> &'a str {
        let Some(span) = self.spans.get(column) else {
            return "";
        };
        let cell = &self.text[span.start..span.end];
        if span.is_quoted { cell } else { trim(cell) }
    }

    /// A cell that holds no name, so that padding means nothing even inside quotes.
    #[inline(always)]
    pub(super) fn value(self, column: Option<usize>) -> &'a str {
        let span = column.and_then(|column| self.spans.get(column));
        span.map_or("", |span| trim(&self.text[span.start..span.end]))
    }

    #[inline(always)]
    pub(super) fn cell(self, column: usize) -> Cow<'a, str> {
        let raw = self.raw(column);
        if self.spans.get(column).is_some_and(|span| span.is_quoted) && raw.contains('"') {
            raw.replace("\"\"", "\"").into()
        } else {
            raw.into()
        }
    }
}

#[inline(always)]
fn trim(cell: &str) -> &str {
    let is_visible = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_visible(cell.as_bytes().first()) && is_visible(cell.as_bytes().last()) {
        cell
    } else {
        std::hint::cold_path();
        cell.trim_matches(is_padding)
    }
}

/// The first line of some text.
pub(super) enum Line<'a> {
    Row(Row<'a>),
    /// With its `#`.
    Comment(&'a str),
}

#[derive(Debug)]
pub(super) struct Splitter {
    delimiter: Delimiter,
    spans: Vec<Span>,
}

impl Splitter {
    pub(super) fn new(delimiter: Delimiter) -> Self {
        let spans = Vec::new();
        Self { delimiter, spans }
    }

    /// Calls `visit` with every line from the cursor on. An error gets the line's number.
    #[inline]
    pub(super) fn for_each(
        &mut self,
        text: &mut Text<'_>,
        mut visit: impl FnMut(Line<'_>, &Text<'_>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut visit_all = || loop {
            if let Some((line, length)) = self.split(text.rest())? {
                visit(line, text)?;
                text.advance(length);
            } else if !text.refill()? {
                return match text.rest() {
                    "" => Ok(()),
                    _ => Err(ReadError::malformed("a double quote is never closed")),
                };
            }
        };
        visit_all().map_err(|error| error.at_line(text.line()))
    }

    /// The first line and its length with its line end, or `None` if `text` cuts it off.
    #[inline(always)]
    pub(super) fn split<'a>(
        &'a mut self,
        text: &'a str,
    ) -> Result<Option<(Line<'a>, usize)>, ReadError> {
        let bytes = text.as_bytes();
        let mut at = self.skip_blanks(bytes, 0);
        // A code fence is what is left of copying the table from a README.
        if matches!(bytes[at..], [b'#', ..] | [b'`', b'`', b'`', ..]) {
            let end = memchr2(b'\n', b'\r', bytes);
            return Ok(end.map(|end| (Line::Comment(&text[at..end]), past_line_end(bytes, end))));
        }
        self.spans.clear();
        loop {
            let Some((span, end)) = self.next_cell(bytes, at)? else {
                return Ok(None);
            };
            self.spans.push(span);
            if matches!(bytes[end], b'\n' | b'\r') {
                let spans = &self.spans;
                let length = past_line_end(bytes, end);
                return Ok(Some((Line::Row(Row { text, spans }), length)));
            }
            limits::check("columns", self.spans.len() as u64 + 1, MAX_COLUMNS)?;
            at = self.skip_blanks(bytes, end + 1);
        }
    }

    /// The cell that starts at `start`, and the place of the delimiter or line end after it.
    #[inline(always)]
    fn next_cell(&self, bytes: &[u8], start: usize) -> Result<Option<(Span, usize)>, ReadError> {
        let rest = &bytes[start..];
        let length = match (rest.first(), self.delimiter) {
            (Some(b'"'), _) => return self.quoted_cell(bytes, start + 1),
            (_, Delimiter::Space) => rest.iter().position(|byte| b" \t\n\r".contains(byte)),
            (_, delimiter) => memchr3(delimiter.byte(), b'\n', b'\r', rest),
        };
        Ok(length.map(|length| {
            let (end, is_quoted) = (start + length, false);
            (
                Span {
                    start,
                    end,
                    is_quoted,
                },
                end,
            )
        }))
    }

    fn quoted_cell(&self, bytes: &[u8], start: usize) -> Result<Option<(Span, usize)>, ReadError> {
        let mut end = start;
        loop {
            let Some(distance) = memchr(b'"', &bytes[end..]) else {
                return Ok(None);
            };
            end += distance;
            if bytes.get(end + 1) != Some(&b'"') {
                break;
            }
            end += 2;
        }
        let after = match self.delimiter {
            Delimiter::Space => end + 1,
            _ => self.skip_blanks(bytes, end + 1),
        };
        let is_quoted = true;
        match bytes.get(after) {
            None => Ok(None),
            Some(&byte) if byte == self.delimiter.byte() || b"\t\n\r".contains(&byte) => {
                Ok(Some((
                    Span {
                        start,
                        end,
                        is_quoted,
                    },
                    after,
                )))
            }
            Some(_) => Err(ReadError::malformed(
                "text follows a closing double quote; a quote inside quotes is written twice",
            )),
        }
    }

    #[inline(always)]
    fn skip_blanks(&self, bytes: &[u8], mut at: usize) -> usize {
        while let Some(&byte) = bytes.get(at)
            && (byte == b' ' || byte == b'\t' && self.delimiter != Delimiter::Tab)
        {
            at += 1;
        }
        at
    }
}

/// If the text stops between CR and LF, the LF becomes an empty row, which does no harm.
#[inline(always)]
fn past_line_end(bytes: &[u8], end: usize) -> usize {
    end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"))
}
