//! Walks JSON as it streams by.
//!
//! `serde_json` only decodes the escapes in strings. As the whole parser it would refuse the bare
//! `Infinity` and `NaN` that Python writes, and would put no limit on a string.

use crate::ReadError;
use crate::limits::{self, MAX_DEPTH, MAX_LINE_BYTES};
use crate::text::Text;
use crate::values::records::{Field, Syntax};

const FORMAT: &str = "JSON";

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

    /// The next byte that is not white space, or `None` at the end of the file.
    pub(super) fn peek(&mut self) -> Result<Option<u8>, ReadError> {
        self.text.skip_white_space()
    }

    /// Calls `member` with each key of an object. It must consume that key's value.
    pub(super) fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &str) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut key = String::new();
        self.sequence(b'{', b'}', |parser| {
            key.clear();
            parser.string(&mut key)?;
            parser.expect(b':')?;
            member(parser, &key)
        })
    }

    /// Calls `item` for each item of an array. It must consume that item.
    pub(super) fn array(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.sequence(b'[', b']', item)
    }

    /// Appends any value as text: a string's content, a number's digits, nothing for `null`, and
    /// an array as Python prints a tuple, which is what networkx made it from.
    pub(super) fn value(&mut self, out: &mut Field) -> Result<(), ReadError> {
        out.syntax = match self.peek()? {
            Some(b'"') => self.string(&mut out.text).map(|()| Syntax::Text)?,
            Some(b'[') => self.tuple(out)?,
            Some(b'{') => self.skip().map(|()| Syntax::Nested)?,
            _ => self.word(&mut out.text).map(|()| Syntax::Number)?,
        };
        limits::check("bytes in a value", out.text.len() as u64, MAX_LINE_BYTES)
    }

    /// The same, as a field of its own.
    pub(super) fn field(&mut self) -> Result<Field, ReadError> {
        let mut field = Field::default();
        self.value(&mut field).map(|()| field)
    }

    fn tuple(&mut self, out: &mut Field) -> Result<Syntax, ReadError> {
        let (mut separator, mut syntax) = ("", Syntax::Text);
        out.text.push('(');
        self.array(|parser| {
            out.text.push_str(std::mem::replace(&mut separator, ", "));
            parser.value(out)?;
            if out.syntax == Syntax::Nested {
                syntax = Syntax::Nested;
            }
            Ok(())
        })?;
        out.text.push(')');
        Ok(syntax)
    }

    pub(super) fn skip(&mut self) -> Result<(), ReadError> {
        match self.peek()? {
            Some(b'{') => self.object(|parser, _| parser.skip()),
            Some(b'[') => self.array(Self::skip),
            _ => self.value(&mut Field::default()),
        }
    }

    pub(super) fn expect_end(&mut self) -> Result<(), ReadError> {
        match self.peek()? {
            None => Ok(()),
            Some(_) => Err(self.text.unexpected(FORMAT, "the end of the file")),
        }
    }

    fn sequence(
        &mut self,
        open: u8,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.expect(open)?;
        self.depth += 1;
        limits::check("levels of nesting", self.depth, MAX_DEPTH)?;
        while self.peek()? != Some(close) {
            item(self)?;
            if self.peek()? != Some(close) {
                self.expect(b',')?;
            }
        }
        self.depth -= 1;
        self.expect(close)
    }

    fn string(&mut self, out: &mut String) -> Result<(), ReadError> {
        if self.peek()? != Some(b'"') {
            return Err(self.text.unexpected(FORMAT, "a string"));
        }
        let length = self.token_length(|rest| {
            let mut at = 1;
            loop {
                at += memchr::memchr2(b'"', b'\\', rest.get(at..)?)?;
                if rest[at] == b'"' {
                    return Some(at + 1);
                }
                at += 2;
            }
        })?;
        let literal = &self.text.rest()[..length];
        if literal.bytes().any(|byte| byte == b'\\' || byte < b' ') {
            let invalid = |_| self.text.unexpected(FORMAT, "a string with valid escapes");
            out.push_str(&serde_json::from_str::<String>(literal).map_err(invalid)?);
        } else {
            out.push_str(&literal[1..length - 1]);
        }
        self.text.advance(length);
        Ok(())
    }

    fn word(&mut self, out: &mut String) -> Result<(), ReadError> {
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let length = self.token_length(|rest| rest.iter().position(|byte| !is_part(byte)))?;
        match &self.text.rest()[..length] {
            "null" => {}
            word @ ("true" | "false") => out.push_str(word),
            word if fast_float2::parse::<f64, _>(word).is_ok() => out.push_str(word),
            _ => return Err(self.text.unexpected(FORMAT, "a value")),
        }
        self.text.advance(length);
        Ok(())
    }

    fn token_length(
        &mut self,
        find_end: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<usize, ReadError> {
        (self.text.measure(find_end)?).ok_or_else(|| ReadError::malformed("the JSON is cut short"))
    }

    fn expect(&mut self, byte: u8) -> Result<(), ReadError> {
        if self.peek()? != Some(byte) {
            let wanted = format!("`{}`", char::from(byte));
            return Err(self.text.unexpected(FORMAT, &wanted));
        }
        self.text.advance(1);
        Ok(())
    }
}
