//! A window on a stream of JSON. Values are parsed from it as slices, which is twice as fast as
//! parsing the stream a byte at a time.

use std::boxed::Box;
use std::fmt::Display;
use std::io::{self, Read};
use std::string::ToString;
use std::vec::Vec;

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::de::DeserializeOwned;

use super::error::ReadError;

const CHUNK: usize = 1 << 18;
/// Far above any real record, and small enough that parsing one cannot exhaust the memory.
const LONGEST_VALUE: usize = 16 << 20;
const LONGEST_REASON: usize = 200;

pub(super) struct Window<'a> {
    source: Box<dyn Read + 'a>,
    /// The commands whose output this should be.
    expected: &'static str,
    bytes: Vec<u8>,
    /// Where `bytes` start in the text.
    origin: Position,
    /// The start of the latest value or mark, and of what follows it.
    latest: usize,
    next: usize,
}

/// Lines, and bytes since the last of them ended.
#[derive(Clone, Copy, Default, PartialEq)]
struct Position {
    lines: usize,
    bytes: usize,
}

impl Position {
    fn after(self, text: &[u8]) -> Self {
        let is_newline = |byte: &&u8| **byte == b'\n';
        let lines = text.iter().filter(is_newline).count();
        let bytes = text.iter().rev().take_while(|byte| !is_newline(byte));
        self.plus(lines, bytes.count())
    }

    fn plus(self, lines: usize, bytes: usize) -> Self {
        Self {
            lines: self.lines + lines,
            bytes: bytes + if lines == 0 { self.bytes } else { 0 },
        }
    }
}

impl<'a> Window<'a> {
    /// Undoes gzip, and the byte order mark or UTF-16 that a redirection on Windows brings.
    pub(super) fn new(stream: &'a mut dyn Read, expected: &'static str) -> io::Result<Self> {
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.utf8_passthru(true).strip_bom(true);
        Ok(Self {
            source: Box::new(decoder.build(gmcp_io::decompress(stream)?)),
            expected,
            bytes: Vec::new(),
            origin: Position::default(),
            latest: 0,
            next: 0,
        })
    }

    /// The next byte that is not white space.
    pub(super) fn peek(&mut self) -> Result<Option<u8>, ReadError> {
        loop {
            let rest = self.bytes[self.next..].trim_ascii_start();
            self.next = self.bytes.len() - rest.len();
            self.latest = self.next;
            match rest.first().copied() {
                Some(byte) => return Ok(Some(byte)),
                None if self.slide()? => {}
                None => return Ok(None),
            }
        }
    }

    /// Passes `mark` if it comes next. The text must not end here.
    pub(super) fn accept(&mut self, mark: u8) -> Result<bool, ReadError> {
        let is_next = self.peek()?.ok_or_else(|| self.truncated())? == mark;
        self.next += usize::from(is_next);
        Ok(is_next)
    }

    pub(super) fn value<T: DeserializeOwned>(&mut self) -> Result<T, ReadError> {
        self.peek()?;
        loop {
            let rest = &self.bytes[self.next..];
            let mut values = serde_json::Deserializer::from_slice(rest).into_iter();
            match values.next() {
                // A number at the edge of the window may go on.
                Some(Ok(value)) if values.byte_offset() < rest.len() => {
                    self.next += values.byte_offset();
                    return Ok(value);
                }
                Some(Err(error)) if !error.is_eof() && !self.is_at_edge(&error) => {
                    return Err(self.malformed(&error));
                }
                _ if rest.len() > LONGEST_VALUE => {
                    return Err(self.invalid("a value is longer than 16 MiB"));
                }
                _ if self.slide()? => {}
                _ => return Err(self.truncated()),
            }
        }
    }

    /// An error at the start of the latest value or mark.
    pub(super) fn invalid(&self, reason: impl Display) -> ReadError {
        self.invalid_at(self.position(self.latest).plus(0, 1), &reason.to_string())
    }

    fn malformed(&self, error: &serde_json::Error) -> ReadError {
        let message = error.to_string();
        let (reason, _) = message.rsplit_once(" at line ").unwrap_or((&message, ""));
        self.invalid_at(self.position_of(error), reason)
    }

    fn invalid_at(&self, position: Position, reason: &str) -> ReadError {
        ReadError::Invalid {
            line: position.lines + 1,
            column: position.bytes,
            reason: reason.chars().take(LONGEST_REASON).collect(),
            expected: self.expected,
        }
    }

    fn truncated(&self) -> ReadError {
        let line = self.position(self.bytes.len()).lines + 1;
        ReadError::Truncated { line }
    }

    /// Whether the error may come from a number that the window cuts in two.
    fn is_at_edge(&self, error: &serde_json::Error) -> bool {
        let is_in_number = matches!(
            self.bytes.last(),
            Some(b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E')
        );
        is_in_number && self.position_of(error) == self.position(self.bytes.len())
    }

    fn position_of(&self, error: &serde_json::Error) -> Position {
        (self.position(self.next)).plus(error.line().saturating_sub(1), error.column())
    }

    fn position(&self, at: usize) -> Position {
        self.origin.after(&self.bytes[..at])
    }

    /// Drops what is parsed and reads on. Returns `false` at the end of the stream.
    fn slide(&mut self) -> Result<bool, ReadError> {
        self.origin = self.position(self.next);
        self.bytes.drain(..self.next);
        (self.latest, self.next) = (0, 0);
        // Doubling keeps the time for a long value linear.
        let more = self.bytes.len().max(CHUNK);
        (self.bytes.try_reserve(more)).map_err(|_| ReadError::OutOfMemory)?;
        match (&mut self.source)
            .take(more as u64)
            .read_to_end(&mut self.bytes)
        {
            Ok(count) => Ok(count > 0),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(self.truncated()),
            Err(error) => Err(error.into()),
        }
    }
}
