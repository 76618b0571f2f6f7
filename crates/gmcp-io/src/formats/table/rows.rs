//! Splits text into rows and cells.
//!
//! The `csv` crate is not used because it has no runs of spaces as a delimiter, no spaces before
//! a quote and no limit on a row, and because it reads on past a stray quote without a word.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2};

use crate::escape::is_padding;
use crate::limits::{self, MAX_COLUMNS};
use crate::text::Text;
use crate::{Delimiter, ReadError};

/// Where a cell is: with its opening quote, if it has one, and without the closing one.
type Span = Range<usize>;

/// One row's cells. Beyond the row's end they are empty.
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
        let last = (0..self.len()).rposition(|column| !self.value(column).is_empty());
        last.map_or(0, |last| last + 1)
    }

    /// A cell as text: all that is inside its quotes, or else all but its padding.
    #[inline(always)]
    pub(super) fn text(self, column: usize) -> Cow<'a, str> {
        let raw = self.raw(column);
        match raw.strip_prefix('"') {
            None => trim(raw).into(),
            Some(inside) if inside.contains('"') => inside.replace("\"\"", "\"").into(),
            Some(inside) => inside.into(),
        }
    }

    /// A cell as a number or a keyword, around which padding means nothing even inside quotes.
    #[inline(always)]
    pub(super) fn value(self, column: usize) -> &'a str {
        let raw = self.raw(column);
        trim(raw.strip_prefix('"').unwrap_or(raw))
    }

    #[inline(always)]
    pub(super) fn is_quoted(self, column: usize) -> bool {
        self.raw(column).starts_with('"')
    }

    #[inline(always)]
    fn raw(self, column: usize) -> &'a str {
        match self.spans.get(column) {
            Some(span) => &self.text[span.clone()],
            None => "",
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

    /// Calls `visit` with the line at the cursor, and moves past it. Returns `false` if there is
    /// none. An error gets the line's number.
    #[inline(always)]
    pub(super) fn visit_next(
        &mut self,
        text: &mut Text<'_>,
        visit: impl FnOnce(Line<'_>, &Text<'_>) -> Result<(), ReadError>,
    ) -> Result<bool, ReadError> {
        let next = || loop {
            if let Some((line, length)) = self.split(text.rest())? {
                visit(line, text)?;
                text.advance(length);
                return Ok(true);
            }
            if !text.refill()? {
                return match text.rest() {
                    "" => Ok(false),
                    _ => Err(ReadError::malformed("a double quote is never closed")),
                };
            }
        };
        next().map_err(|error| error.at_line(text.line()))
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
            (Some(b'"'), _) => return self.quoted_cell(bytes, start),
            (_, Delimiter::Space) => find_any(rest, *b" \t\n\r"),
            (_, delimiter) => find_any(rest, [delimiter.byte(), b'\n', b'\r']),
        };
        Ok(length.map(|length| (start..start + length, start + length)))
    }

    fn quoted_cell(&self, bytes: &[u8], start: usize) -> Result<Option<(Span, usize)>, ReadError> {
        let mut end = start + 1;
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

        match bytes.get(after) {
            None => Ok(None),
            Some(&byte) if byte == self.delimiter.byte() || b"\t\n\r".contains(&byte) => {
                Ok(Some((start..end, after)))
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

/// The first place of any needle. Cells are too short to repay a call to `memchr`, so this tests
/// eight bytes at a time in an ordinary register.
#[inline(always)]
pub(super) fn find_any<const N: usize>(bytes: &[u8], needles: [u8; N]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, rest) = bytes.as_chunks::<8>();
    for (place, &word) in words.iter().enumerate() {
        let mut matches = 0;
        for needle in needles {
            // Sets the high bit of the first byte that is 0, and of none before it.
            let difference = u64::from_le_bytes(word) ^ (ONES * u64::from(needle));
            matches |= difference.wrapping_sub(ONES) & !difference & (ONES << 7);
        }
        if matches != 0 {
            return Some(8 * place + matches.trailing_zeros() as usize / 8);
        }
    }
    let in_rest = rest.iter().position(|byte| needles.contains(byte));
    in_rest.map(|place| 8 * words.len() + place)
}
