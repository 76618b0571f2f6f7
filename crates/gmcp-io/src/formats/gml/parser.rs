//! Walks GML as it streams by. It is a list of keys, each with a number, a string or a list.

use html_escape::NAMED_ENTITIES;
use memchr::{memchr, memchr2};

use crate::ReadError;
use crate::limits::{self, MAX_DEPTH};
use crate::text::Text;
use crate::values::records::{Field, Syntax};

const FORMAT: &str = "GML";

pub(super) struct Parser<'t, 'a> {
    text: &'t mut Text<'a>,
    depth: u64,
}

impl<'t, 'a> Parser<'t, 'a> {
    pub(super) fn new(text: &'t mut Text<'a>) -> Self {
        Self { text, depth: 0 }
    }

    pub(super) fn line(&self) -> u64 {
        self.text.line()
    }

    /// Calls `member` with each key of the whole file. It must consume that key's value.
    pub(super) fn file(
        &mut self,
        member: impl FnMut(&mut Self, &str) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.members(None, member)
    }

    /// The same for the list at the cursor.
    pub(super) fn list(
        &mut self,
        member: impl FnMut(&mut Self, &str) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        if self.peek()? != Some(b'[') {
            return Err(self.text.unexpected(FORMAT, "`[`"));
        }
        self.text.advance(1);
        self.depth += 1;
        limits::check("levels of nesting", self.depth, MAX_DEPTH)?;
        self.members(Some(b']'), member)?;
        self.depth -= 1;
        self.text.advance(1);
        Ok(())
    }

    /// Consumes a value, and appends it to `field` if there is one.
    pub(super) fn value(&mut self, field: Option<&mut Field>) -> Result<(), ReadError> {
        let (syntax, length) = match self.peek()? {
            Some(b'[') => {
                self.list(|parser, _| parser.value(None))?;
                (Syntax::Nested, 0)
            }
            Some(b'"') => {
                let length = self.text.measure(|rest| memchr(b'"', &rest[1..]))?;
                let unclosed = || ReadError::malformed("a double quote is never closed");
                (Syntax::Text, length.ok_or_else(unclosed)? + 2)
            }
            _ => (Syntax::Number, self.word_length("a value")?),
        };
        if let Some(field) = field {
            let token = &self.text.rest()[..length];
            field.syntax = syntax;
            match syntax {
                Syntax::Text => push_unescaped(&token[1..length - 1], &mut field.text),
                _ => field.text.push_str(token),
            }
        }
        self.text.advance(length);
        Ok(())
    }

    fn members(
        &mut self,
        end: Option<u8>,
        mut member: impl FnMut(&mut Self, &str) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut key = String::new();
        while self.peek()? != end {
            let length = self.word_length("a key")?;
            self.text.rest()[..length].clone_into(&mut key);
            // A key that lost its value would shift all that follows.
            if key.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) {
                return Err(self.text.unexpected(FORMAT, "a key"));
            }
            self.text.advance(length);
            member(self, &key)?;
        }
        Ok(())
    }

    /// The next byte that is neither white space nor in a comment.
    fn peek(&mut self) -> Result<Option<u8>, ReadError> {
        loop {
            let next = self.text.skip_white_space()?;
            if next != Some(b'#') {
                return Ok(next);
            }
            let length = self.text.measure(|rest| memchr2(b'\n', b'\r', rest))?;
            self.text.advance(length.unwrap_or(1));
        }
    }

    fn word_length(&mut self, wanted: &str) -> Result<usize, ReadError> {
        let is_end = |byte: &u8| byte.is_ascii_whitespace() || b"[]\"".contains(byte);
        let length = self.text.measure(|rest| rest.iter().position(is_end))?;
        (length.filter(|&length| length > 0)).ok_or_else(|| self.text.unexpected(FORMAT, wanted))
    }
}

/// Resolves `&#252;`, `&#xfc;`, `&uuml;` and the other entities of HTML. Any other `&` is itself.
fn push_unescaped(string: &str, out: &mut String) {
    let mut parts = string.split('&');
    out.push_str(parts.next().unwrap_or_default());
    for part in parts {
        let resolved = part.split_once(';').and_then(|(entity, rest)| {
            let code = match (entity.strip_prefix("#x"), entity.strip_prefix('#')) {
                (Some(digits), _) => u32::from_str_radix(digits, 16).ok(),
                (_, Some(digits)) => digits.parse().ok(),
                _ => {
                    let at = NAMED_ENTITIES.binary_search_by_key(&entity.as_bytes(), |it| it.0);
                    NAMED_ENTITIES[at.ok()?]
                        .1
                        .parse::<char>()
                        .ok()
                        .map(u32::from)
                }
            };
            Some((char::from_u32(code?)?, rest))
        });
        let (first, rest) = resolved.unwrap_or(('&', part));
        out.push(first);
        out.push_str(rest);
    }
}
