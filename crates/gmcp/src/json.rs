//! JSON for people and for programs: one member to a line, and one arc to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{CharEscape, Formatter, Serializer};

/// An [`Answer`](crate::Answer), a list of them or a flow, as `gmcp` prints it with `--json`. Numbers read
/// back exactly, and names cannot be taken for markup or terminal commands.
///
/// For the types of this crate, it fails only if memory runs out.
pub fn to_json(value: &(impl Serialize + ?Sized)) -> serde_json::Result<String> {
    let mut json = Growing(Vec::new());
    value.serialize(&mut Serializer::with_formatter(
        &mut json,
        Layout::default(),
    ))?;
    String::from_utf8(json.0).map_err(serde::ser::Error::custom)
}

/// Bytes that fail to grow with an error.
struct Growing(Vec<u8>);

impl Write for Growing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        crate::memory::reserve(&mut self.0, bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The members whose items take one line each.
const LISTS_OF_LINES: [&str; 5] = ["arcs", "sources", "targets", "bottlenecks", "prices"];

#[derive(Default)]
struct Layout {
    open: Vec<Container>,
    /// The latest string, gathered so that it can be escaped whole, and kept in case it is a key.
    text: String,
}

/// An array or an object that has been opened and not yet closed.
struct Container {
    /// Whether it stays on one line.
    is_inline: bool,
    /// Whether each container within it stays on one line.
    has_inline_items: bool,
    is_empty: bool,
}

impl Layout {
    fn begin<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &str) -> io::Result<()> {
        // Before a member's value, the last string is its key.
        let key = std::mem::take(&mut self.text);
        let is_inline =
            key == "path" || self.open.last().is_some_and(|outer| outer.has_inline_items);
        self.open.push(Container {
            is_inline,
            has_inline_items: is_inline || LISTS_OF_LINES.contains(&key.as_str()),
            is_empty: true,
        });
        out.write_all(bracket.as_bytes())
    }

    fn item<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.text.clear();
        let indent = 2 * self.open.len();
        let Some(container) = self.open.last_mut() else {
            return Ok(());
        };
        match (std::mem::take(&mut container.is_empty), container.is_inline) {
            (true, true) => Ok(()),
            (false, true) => write!(out, ", "),
            (true, false) => write!(out, "\n{:indent$}", ""),
            (false, false) => write!(out, ",\n{:indent$}", ""),
        }
    }

    fn end<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &str) -> io::Result<()> {
        if self
            .open
            .pop()
            .is_some_and(|closed| !closed.is_inline && !closed.is_empty)
        {
            write!(out, "\n{:1$}", "", 2 * self.open.len())?;
        }
        out.write_all(bracket.as_bytes())
    }
}

impl Formatter for Layout {
    fn write_f64<W: ?Sized + Write>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        write!(out, "{value:?}")
    }

    fn begin_string<W: ?Sized + Write>(&mut self, _: &mut W) -> io::Result<()> {
        self.text.clear();
        Ok(())
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        _: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        self.text.push_str(fragment);
        Ok(())
    }

    fn write_char_escape<W: ?Sized + Write>(
        &mut self,
        _: &mut W,
        escape: CharEscape,
    ) -> io::Result<()> {
        self.text.push(match escape {
            CharEscape::Quote => '"',
            CharEscape::ReverseSolidus => '\\',
            CharEscape::Solidus => '/',
            CharEscape::Backspace => '\x08',
            CharEscape::FormFeed => '\x0c',
            CharEscape::LineFeed => '\n',
            CharEscape::CarriageReturn => '\r',
            CharEscape::Tab => '\t',
            CharEscape::AsciiControl(byte) => byte.into(),
        });
        Ok(())
    }

    fn end_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(gmcp_io::escape::json(&self.text).as_bytes())
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, "[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, _: bool) -> io::Result<()> {
        self.item(out)
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, "]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, "{")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, _: bool) -> io::Result<()> {
        self.item(out)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, "}")
    }
}
