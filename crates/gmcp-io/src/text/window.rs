//! A window of decoded text that slides over a file.

use std::cell::Cell;
use std::io::Read;

use super::Bytes;
use super::decode::Decoder;
use crate::escape::quoted;
use crate::limits::{self, MAX_LINE_BYTES};
use crate::{Encoding, ReadError, ReadErrorKind};

/// Small enough that a chunk is still in the cache when it is parsed.
const CHUNK_BYTES: u64 = 1 << 17;

/// How much of a file's start is at hand for detecting its format and layout.
const SAMPLE_BYTES: usize = 1 << 20;

/// Parsers look at [`rest`](Self::rest), [`advance`](Self::advance) over what they understood,
/// and [`refill`](Self::refill) when an item is cut off. The text always ends with a line end.
pub(crate) struct Text<'a> {
    bytes: Bytes<'a>,
    decoder: Decoder,
    chunk: Vec<u8>,
    window: String,
    cursor: usize,
    is_complete: bool,
    is_sheet: bool,
    /// A place in the window, and its line. Lines are counted in bulk, when asked for.
    counted: Cell<(usize, u64)>,
}

impl<'a> Text<'a> {
    pub(crate) fn new(bytes: Bytes<'a>, encoding: Option<Encoding>) -> Result<Self, ReadError> {
        let mut text = Self {
            decoder: Decoder::new(bytes.start(), encoding),
            bytes,
            chunk: Vec::new(),
            window: String::new(),
            cursor: 0,
            is_complete: false,
            is_sheet: false,
            counted: Cell::new((0, 1)),
        };
        while text.window.len() < SAMPLE_BYTES && text.refill()? {}
        if text.is_complete && text.window.trim_start().is_empty() {
            return Err(ReadErrorKind::Empty.into());
        }
        Ok(text)
    }

    /// The text that a workbook's sheet was turned into.
    #[cfg(feature = "excel")]
    pub(crate) fn of_sheet(text: Vec<u8>) -> Result<Self, ReadError> {
        let bytes = Bytes::new(std::io::Cursor::new(text), None, |_, _| {})?;
        let mut text = Self::new(bytes, Some(Encoding(encoding_rs::UTF_8)))?;
        text.is_sheet = true;
        Ok(text)
    }

    pub(crate) fn is_sheet(&self) -> bool {
        self.is_sheet
    }

    /// The text that is at hand, from the cursor on.
    #[inline]
    pub(crate) fn rest(&self) -> &str {
        &self.window[self.cursor..]
    }

    /// The same as bytes, for a parser that may leave the cursor inside a character.
    #[inline]
    pub(crate) fn rest_bytes(&self) -> &[u8] {
        &self.window.as_bytes()[self.cursor..]
    }

    #[inline]
    pub(crate) fn advance(&mut self, bytes: usize) {
        self.cursor += bytes;
    }

    /// Extends [`rest`](Self::rest). Returns `false` at the end of the file.
    pub(crate) fn refill(&mut self) -> Result<bool, ReadError> {
        if self.is_complete {
            return Ok(false);
        }
        let held = self.rest().len() as u64;
        limits::check("bytes in a line or value", held, MAX_LINE_BYTES)?;
        // A final CR stays, so that an LF after it does not count as another line end.
        let kept = usize::from(self.window[..self.cursor].ends_with('\r'));
        self.counted.set((kept, self.line()));
        self.window.drain(..self.cursor - kept);
        self.cursor = kept;

        gmcp_graph::memory::check()?;
        self.chunk.clear();
        self.chunk.try_reserve_exact(CHUNK_BYTES as usize)?;
        let mut chunk = (&mut self.bytes).take(CHUNK_BYTES);
        self.is_complete = (chunk.read_to_end(&mut self.chunk)? as u64) < CHUNK_BYTES;
        let decoded = (self.decoder).decode(&self.chunk, self.is_complete, &mut self.window);
        decoded.map_err(|error| error.at_line(self.line_at(self.rest().len())))?;
        if self.is_complete && !self.window.ends_with('\n') {
            self.window.try_reserve(1)?;
            self.window.push('\n');
        }
        Ok(true)
    }

    /// Refills until `find_end` finds the end of the item at the cursor, or the file ends.
    #[inline]
    pub(crate) fn measure(
        &mut self,
        find_end: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<Option<usize>, ReadError> {
        loop {
            let length = find_end(self.rest_bytes());
            if length.is_some() || !self.refill()? {
                return Ok(length);
            }
        }
    }

    /// Moves to the next byte that is not white space, and returns it.
    #[inline]
    pub(crate) fn skip_white_space(&mut self) -> Result<Option<u8>, ReadError> {
        loop {
            let rest = self.rest_bytes();
            let trimmed = rest.trim_ascii_start();
            let next = trimmed.first().copied();
            self.advance(rest.len() - trimmed.len());
            if next.is_some() || !self.refill()? {
                return Ok(next);
            }
        }
    }

    /// Calls `visit` with each line, trimmed. An error gets the line's number.
    #[inline]
    pub(crate) fn for_each_line(
        &mut self,
        mut visit: impl FnMut(&str, &Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut visit_all = || {
            while let Some(length) = self.measure(|rest| memchr::memchr2(b'\n', b'\r', rest))? {
                visit(self.rest()[..length].trim(), self)?;
                self.advance(length + 1);
            }
            Ok(())
        };
        visit_all().map_err(|error: ReadError| error.at_line(self.line()))
    }

    /// The error for text at the cursor that is not what the syntax of `format` wants.
    pub(crate) fn unexpected(&self, format: &str, wanted: &str) -> ReadError {
        ReadError::malformed(match self.rest().lines().next() {
            Some(found) => format!("expected {wanted} in the {format}, found {}", quoted(found)),
            None => format!("the {format} is cut short"),
        })
    }

    /// Whether [`rest`](Self::rest) reaches the end of the file.
    pub(crate) fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The cursor's line, from 1.
    pub(crate) fn line(&self) -> u64 {
        let line = self.line_at(0);
        self.counted.set((self.cursor, line));
        line
    }

    /// The line of a place in [`rest`](Self::rest).
    pub(crate) fn line_at(&self, offset: usize) -> u64 {
        let (from, line) = self.counted.get();
        let window = self.window.as_bytes();
        let passed = &window[from..self.cursor + offset];
        let is_after_cr = |at: usize| from + at > 0 && window[from + at - 1] == b'\r';
        let returns = memchr::memchr_iter(b'\r', passed).count();
        let feeds = memchr::memchr_iter(b'\n', passed);
        let lone_feeds = if returns == 0 && !is_after_cr(0) {
            feeds.count()
        } else {
            feeds.filter(|&at| !is_after_cr(at)).count()
        };
        line + (returns + lone_feeds) as u64
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.decoder.encoding()
    }

    pub(crate) fn is_encoding_assumed(&self) -> bool {
        self.decoder.is_assumed()
    }
}
