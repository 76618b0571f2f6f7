//! XML as a walk over elements, with limits on their size and depth.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use crate::ReadError;
use crate::escape::{quoted, terminal};
use crate::limits::{self, MAX_DEPTH, MAX_LINE_BYTES};
use crate::text::Text;

/// An element whose start tag has been read.
pub(super) struct Element(BytesStart<'static>);

impl Element {
    /// The name, without any namespace prefix.
    pub(super) fn name(&self) -> &str {
        let name = self.0.name().0;
        name.rsplit(':').next().unwrap_or(name)
    }

    pub(super) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>, ReadError> {
        let attribute = self.0.try_get_attribute(name).map_err(invalid)?;
        let value = attribute.map(|found| found.normalized_value(XmlVersion::Implicit1_0));
        value.transpose().map_err(invalid)
    }

    /// Calls `visit` with each attribute that has no namespace, and its value, but for the `known`.
    pub(super) fn for_other_attributes(
        &self,
        known: &[&str],
        mut visit: impl FnMut(&str, &str) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(invalid)?;
            let name = attribute.key.0;
            if !known.contains(&name) && name != "xmlns" && !name.contains(':') {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                visit(name, &value.map_err(invalid)?)?;
            }
        }
        Ok(())
    }

    pub(super) fn required(&self, name: &str) -> Result<Cow<'_, str>, ReadError> {
        self.attribute(name)?.ok_or_else(|| {
            ReadError::malformed(format!("a <{}> has no `{name}` attribute", self.name()))
        })
    }
}

pub(super) struct Xml<'t, 'a> {
    reader: quick_xml::Reader<Source<'t, 'a>>,
    buffer: Vec<u8>,
    content: String,
    depth: u64,
}

impl<'t, 'a> Xml<'t, 'a> {
    pub(super) fn new(text: &'t mut Text<'a>) -> Self {
        let event_bytes = 0;
        let mut reader = quick_xml::Reader::from_reader(Source { text, event_bytes });
        reader.config_mut().expand_empty_elements = true;
        Self {
            reader,
            buffer: Vec::new(),
            content: String::new(),
            depth: 0,
        }
    }

    pub(super) fn line(&self) -> u64 {
        self.reader.get_ref().text.line()
    }

    /// The next child of the open element, which it opens in turn. `None` closes the element.
    pub(super) fn child(&mut self) -> Result<Option<Element>, ReadError> {
        self.next_tag(None)
    }

    /// Closes the open element, whatever it holds.
    pub(super) fn skip(&mut self) -> Result<(), ReadError> {
        while self.child()?.is_some() {
            self.skip()?;
        }
        Ok(())
    }

    /// Closes the open element, and appends its text. Returns `false` if it has elements inside.
    pub(super) fn text(&mut self, out: &mut String) -> Result<bool, ReadError> {
        let mut content = std::mem::take(&mut self.content);
        content.clear();
        let is_plain = self.next_tag(Some(&mut content))?.is_none();
        if !is_plain {
            self.skip()?;
            self.skip()?;
        }
        out.try_reserve(content.len())?;
        out.push_str(&content);
        self.content = content;
        Ok(is_plain)
    }

    /// Closes the open element, and sets `out` to the first text of an element `name` at any depth
    /// inside it, unless `out` has one.
    pub(super) fn find_text(&mut self, name: &str, out: &mut String) -> Result<(), ReadError> {
        while let Some(child) = self.child()? {
            if child.name() == name && out.trim().is_empty() {
                self.text(out)?;
            } else {
                self.find_text(name, out)?;
            }
        }
        Ok(())
    }

    fn next_tag(&mut self, mut content: Option<&mut String>) -> Result<Option<Element>, ReadError> {
        loop {
            self.buffer.clear();
            self.reader.get_mut().event_bytes = 0;
            let event = self.reader.read_event_into(&mut self.buffer);
            match (event.map_err(unwrap_own)?, &mut content) {
                (Event::Start(start), _) => {
                    self.depth += 1;
                    limits::check("levels of nesting", self.depth, MAX_DEPTH)?;
                    return Ok(Some(Element(start.into_owned())));
                }
                (Event::End(_), _) => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok(None);
                }
                (Event::Eof, _) if self.depth == 0 => return Ok(None),
                (Event::Eof, _) => return Err(invalid("the file ends inside an element")),
                (Event::Text(text), Some(content)) => content.push_str(&text.xml10_content()),
                (Event::CData(text), Some(content)) => content.push_str(&text.xml10_content()),
                (Event::GeneralRef(entity), Some(content)) => {
                    let unknown = || invalid(format!("unknown entity {}", quoted(&entity)));
                    match entity.resolve_char_ref().map_err(invalid)? {
                        Some(character) => content.push(character),
                        None => content.push_str(resolve_xml_entity(&entity).ok_or_else(unknown)?),
                    }
                }
                _ => {}
            }
            check_length(content.as_ref().map_or(0, |content| content.len()))?;
        }
    }
}

fn check_length(bytes: usize) -> Result<(), ReadError> {
    limits::check("bytes in a tag or text", bytes as u64, MAX_LINE_BYTES)
}

fn invalid(problem: impl ToString) -> ReadError {
    let problem: String = problem.to_string().chars().take(200).collect();
    ReadError::malformed(format!("the XML is not valid: {}", terminal(&problem)))
}

fn unwrap_own(error: quick_xml::Error) -> ReadError {
    match error {
        quick_xml::Error::Io(shared) => {
            std::sync::Arc::try_unwrap(shared).map_or_else(invalid, ReadError::from)
        }
        error => invalid(error),
    }
}

/// Feeds the parser, and stops it before one event takes all memory.
struct Source<'t, 'a> {
    text: &'t mut Text<'a>,
    event_bytes: usize,
}

impl BufRead for Source<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        check_length(self.event_bytes).map_err(io::Error::other)?;
        while self.text.rest_bytes().is_empty() && self.text.refill().map_err(io::Error::other)? {}
        Ok(self.text.rest_bytes())
    }

    fn consume(&mut self, bytes: usize) {
        self.event_bytes += bytes;
        self.text.advance(bytes);
    }
}

impl Read for Source<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
