//! Spells a sheet's cells as those of a table.

use std::io::{self, Write};

use calamine::{DataRef, ExcelDateTime, Style};

use super::Place;
use crate::escape::is_padding;
use crate::formats::table::formulas::UNCALCULATED;

/// Whether a cell that holds 0.95 shows 95%. A sign in quotes or after `\` is only decoration.
pub(super) fn shows_percent(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let mut unquoted = format.format_code.split('"').step_by(2);
        unquoted.any(|part| part.replace("\\%", "").contains('%'))
    })
}

pub(super) fn spell(value: &DataRef<'_>, in_percent: bool, out: &mut Vec<u8>) -> io::Result<()> {
    match value {
        DataRef::Empty => Ok(()),
        // The `%` keeps the value from being scaled again under a header such as `Loss (%)`.
        DataRef::Float(number) if in_percent => write!(out, "{number}e2%"),
        DataRef::Float(number) => write!(out, "{number}"),
        DataRef::Int(number) => write!(out, "{number}"),
        DataRef::Bool(truth) => write!(out, "{truth}"),
        DataRef::Error(error) => write!(out, "\"{error}\""),
        DataRef::DateTime(time) => write!(out, "\"{}\"", moment(time)),
        DataRef::SharedString(text) => spell_text(text, out),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            spell_text(text, out)
        }
    }
}

fn spell_text(text: &str, out: &mut Vec<u8>) -> io::Result<()> {
    match text.trim_matches(is_padding) {
        "" => Ok(()),
        text => {
            let text = text.replace(['\t', '\n', '\r'], " ").replace('"', "\"\"");
            write!(out, "\"{text}\"")
        }
    }
}

/// A date, a time of day or both, each as short as it can be: `2025-01-31 09:00`.
fn moment(time: &ExcelDateTime) -> String {
    const DAY: f64 = 86_400_000.0;
    let milliseconds = (time.as_f64() * DAY).round();
    if time.is_duration() || milliseconds < DAY {
        let sign = if milliseconds < 0.0 { "-" } else { "" };
        return format!("{sign}{}", clock(milliseconds.abs() as u64));
    }
    let (year, month, day, ..) = time.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    match (milliseconds % DAY) as u64 {
        0 => date,
        since_midnight => format!("{date} {}", clock(since_midnight)),
    }
}

fn clock(milliseconds: u64) -> String {
    let minutes = milliseconds / 60_000;
    let start = format!("{:02}:{:02}", minutes / 60, minutes % 60);
    match (milliseconds / 1000 % 60, milliseconds % 1000) {
        (0, 0) => start,
        (seconds, 0) => format!("{start}:{seconds:02}"),
        (seconds, rest) => format!("{start}:{seconds:02}.{rest:03}"),
    }
}

/// Whether a formula's stored value is no result. Libraries that write formulas store nothing, or
/// store 0 and mark the workbook as stale.
pub(super) fn is_no_result(value: &DataRef<'_>, is_stale: bool) -> bool {
    match value {
        DataRef::Empty => true,
        DataRef::Float(number) => is_stale && *number == 0.0,
        DataRef::Int(number) => is_stale && *number == 0,
        DataRef::DateTime(time) => is_stale && time.as_f64() == 0.0,
        _ => false,
    }
}

pub(super) fn spell_uncalculated((row, column): Place, out: &mut Vec<u8>) -> io::Result<()> {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters = Vec::from_iter(places.map(|rest| char::from(b'A' + (rest % 26) as u8)));
    let letters = String::from_iter(letters.iter().rev());
    write!(out, "{UNCALCULATED}{letters}{}", u64::from(row) + 1)
}
