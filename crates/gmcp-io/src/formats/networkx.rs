//! The edge list that networkx writes by default: `a b {'capacity': 10, 'factor': 0.9}`.

use crate::escape::quoted;
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::text::Text;
use crate::values::records::{Field, Records, Syntax};
use crate::{Network, ReadError, ReadOptions};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let (mut records, mut nodes) = (Records::new(options)?, NameList::default());
    text.for_each_line(|line, text| {
        if line.is_empty() || line.starts_with("# ") || line.starts_with('#') && !is_link(line) {
            return Ok(());
        }
        let problem = "a line of an edge list has two nodes and a dictionary, as in `a b {}`";
        let (ends, items) = split_link(line).ok_or_else(|| ReadError::malformed(problem))?;
        let [from, to] = split_ends(ends)?;
        let ends = [nodes.intern(from)?, nodes.intern(to)?];
        read_items(items, &mut records)?;
        let reading = records.end_link(text.line())?;
        records.collector.arcs.add(ends, reading)
    })?;
    records.finish(nodes, None, Notes::default())
}

pub(crate) fn is_link(line: &str) -> bool {
    split_link(line).is_some()
}

/// The two nodes, each with the delimiter after it, and the dictionary without its braces.
fn split_link(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_suffix('}')?;
    let (ends, items) = line.split_once('{')?;
    let is_dictionary = items.is_empty() || items.starts_with('\'');
    (is_dictionary && ends.ends_with([' ', '\t', ',', ';', '|'])).then_some((ends, items))
}

fn split_ends(ends: &str) -> Result<[&str; 2], ReadError> {
    let (names, delimiter) = ends.split_at(ends.len() - 1);
    // A node of a grid is a tuple, which has delimiters of its own.
    let mut rest = names;
    let mut parts = std::iter::from_fn(|| {
        let part = next_part(&mut rest, delimiter.as_bytes()[0], &[]);
        (!part.is_empty()).then_some(part)
    });
    match [parts.next(), parts.next(), parts.next()] {
        [Some(from), Some(to), None] => Ok([from, to]),
        _ => Err(ReadError::malformed(format!(
            "{} is not plainly two nodes; write the list with a delimiter that no name has",
            quoted(names)
        ))),
    }
}

fn read_items(mut items: &str, records: &mut Records<'_>) -> Result<(), ReadError> {
    while !items.is_empty() {
        let mut item = next_part(&mut items, b',', b"'\"");
        let key = next_part(&mut item, b':', b"'\"");
        if item.is_empty() {
            let problem = format!("{} is not a key with a value", quoted(key));
            return Err(ReadError::malformed(problem));
        }
        let attribute = records.attribute(unquoted(key).unwrap_or(key))?;
        if let Some(field) = records.field(attribute, false) {
            fill(field, item);
        }
    }
    Ok(())
}

fn fill(field: &mut Field, value: &str) {
    // NumPy prints its numbers as `np.float64(0.9)`.
    let call = value.strip_prefix("np.").and_then(|s| s.strip_suffix(')'));
    let value = call.and_then(|s| s.split_once('(')).map_or(value, |s| s.1);
    let string = unquoted(value);
    field.text.push_str(string.unwrap_or(value));
    field.syntax = string.map_or(Syntax::Number, |_| Syntax::Text);
}

fn unquoted(value: &str) -> Option<&str> {
    let within = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
    within('\'').or_else(|| within('"'))
}

/// Takes from `text` what comes before a delimiter outside all brackets and `quotes`.
fn next_part<'a>(text: &mut &'a str, delimiter: u8, quotes: &[u8]) -> &'a str {
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    let end = text.bytes().position(|byte| {
        match (quote, byte) {
            (Some(_), _) if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) if quotes.contains(&byte) => quote = Some(byte),
            (None, _) => return depth == 0 && byte == delimiter,
        }
        false
    });
    let (part, rest) = end.map_or((*text, ""), |end| (&text[..end], &text[end + 1..]));
    *text = rest.trim_start();
    part.trim()
}
