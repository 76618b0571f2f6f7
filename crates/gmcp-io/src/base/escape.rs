//! Writes node names so that they stay text: never a spreadsheet formula, markup or a terminal's
//! escape sequence. Ordinary names pass unchanged.
//!
//! Where a format's own quoting is not enough, a name is *guarded*: it gets a leading apostrophe,
//! and its control characters become `\u{1b}` and the like. The readers undo exactly that.

use std::borrow::Cow;

/// A name as a cell of a table, whatever the delimiter but a space.
///
/// ```
/// use gmcp_io::escape::csv_field;
///
/// assert_eq!(csv_field("-1"), "-1");
/// assert_eq!(csv_field("Paris, TX"), "\"Paris, TX\"");
/// assert_eq!(csv_field("=1+1"), "'=1+1");
/// ```
pub fn csv_field(name: &str) -> Cow<'_, str> {
    if is_plain(name) {
        return name.into();
    }
    let text = guard(name, Place::Table);
    let needs_quotes = text.contains([',', ';', '|', '"', '\t', '\n'])
        || text.starts_with(['#', '%', '`'])
        || text.starts_with(is_padding)
        || text.ends_with(is_padding);
    if needs_quotes {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}

/// A name as XML text or as an attribute's value.
///
/// ```
/// assert_eq!(gmcp_io::escape::xml("<R&D>"), "&lt;R&amp;D&gt;");
/// ```
pub fn xml(name: &str) -> Cow<'_, str> {
    if is_plain(name) {
        return name.into();
    }
    let escaped = quick_xml::escape::escape(guard(name, Place::Xml));
    if !escaped.contains(['\t', '\n']) {
        return escaped;
    }
    // Parsers turn these into spaces in an attribute.
    escaped.replace('\t', "&#9;").replace('\n', "&#10;").into()
}

/// A name as a JSON string, with its quotes.
///
/// ```
/// assert_eq!(gmcp_io::escape::json("<b>\n"), r#""\u003cb\u003e\n""#);
/// ```
pub fn json(name: &str) -> String {
    let mut escaped = String::with_capacity(name.len() + 2);
    escaped.push('"');
    for character in name.chars() {
        match character {
            '"' | '\\' => escaped.extend(['\\', character]),
            '\n' => escaped.push_str("\\n"),
            '\t' => escaped.push_str("\\t"),
            _ if is_hidden(character) || matches!(character, '<' | '>') => {
                escaped.push_str(&format!("\\u{:04x}", u32::from(character)));
            }
            _ => escaped.push(character),
        }
    }
    escaped.push('"');
    escaped
}

/// Text for one line of a terminal, with its control characters spelled out.
///
/// ```
/// assert_eq!(gmcp_io::escape::terminal("\x1b[31mred\n"), r"\u{1b}[31mred\n");
/// ```
pub fn terminal(text: &str) -> Cow<'_, str> {
    let is_unsafe = |character: char| character.is_control() || is_hidden(character);
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if is_unsafe(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// A value from a file, made safe and short for a message.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("`{}...`", terminal(&text[..cut])),
        None => format!("`{}`", terminal(text)),
    }
}

/// Several values for a message.
pub(crate) fn quoted_list(texts: &[String]) -> String {
    const MOST_ITEMS: usize = 12;
    let shown: Vec<String> = texts.iter().take(MOST_ITEMS).map(|t| quoted(t)).collect();
    match texts.len() - shown.len() {
        _ if texts.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// What the reader trims from a cell that has no quotes.
pub(crate) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\0' | '\u{200b}' | '\u{feff}')
}

/// Where a guarded name stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Table,
    Xml,
}

fn guard(name: &str, place: Place) -> Cow<'_, str> {
    // A name that looks guarded is guarded again, so that no two names are written alike.
    let needed = name.contains(is_hidden)
        || name.starts_with('\'') && name.contains("\\u{")
        || place == Place::Table && is_formula(name.trim_start_matches('\''));
    if !needed {
        return name.into();
    }
    let mut guarded = String::from("'");
    for (at, character) in name.char_indices() {
        if is_hidden(character) || name[at..].starts_with("\\u{") {
            guarded.extend(character.escape_unicode());
        } else {
            guarded.push(character);
        }
    }
    guarded.into()
}

/// The name that was written as `text`. Other uses of an apostrophe (`'s-Hertogenbosch`) stay.
#[inline(always)]
pub(crate) fn unguard(text: &str, place: Place) -> Cow<'_, str> {
    if let Some(guarded) = text.strip_prefix('\'')
        && let Some(name) = expand_code_points(guarded)
        && guard(&name, place) == text
    {
        name.into()
    } else {
        text.into()
    }
}

#[cold]
fn expand_code_points(text: &str) -> Option<String> {
    let mut parts = text.split("\\u{");
    let mut expanded = parts.next()?.to_owned();
    for part in parts {
        let (digits, rest) = part.split_once('}')?;
        expanded.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
        expanded.push_str(rest);
    }
    Some(expanded)
}

fn is_plain(name: &str) -> bool {
    name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
}

fn is_formula(text: &str) -> bool {
    let text = text.trim_start();
    match text.strip_prefix(['+', '-']) {
        Some(rest) => !rest.bytes().all(|b| b.is_ascii_digit() || b == b'.'),
        None => text.starts_with(['=', '@']),
    }
}

/// Characters that steer a terminal, reorder text, or are illegal in XML.
fn is_hidden(character: char) -> bool {
    character.is_control() && !matches!(character, '\t' | '\n')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}
