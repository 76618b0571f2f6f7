//! Turns a sheet of an Excel workbook into the text of a table.
//!
//! Its cells are separated by tabs, and each row is a line. Text is in quotes and numbers are not,
//! so the decimal mark can apply to text alone.

use std::io::{self, Cursor, Read, Write};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};

use crate::base::memory::check_room;
use crate::base::message::message;
use crate::escape::{is_padding, quoted, quoted_list, terminal};
use crate::limits::{self, MAX_COLUMNS};
use crate::network::Notes;
use crate::text::{Bytes, Text};
use crate::{ReadError, ReadErrorKind, Remedy, Warning};

/// How many rows of each sheet are searched for a header.
const PROBED_ROWS: u32 = 100;

/// calamine holds all parts but the sheets in memory, where they take up to this times their size.
const KEPT_PARTS_GROWTH: u64 = 6;

const UNPACKED: &str = "bytes from a workbook of this size; save the sheet as CSV";

/// The sheet that is called `wanted`, or else the first visible one that `fits`, or else the first
/// that is not empty.
pub(super) fn open(
    mut bytes: Bytes<'_>,
    wanted: Option<&str>,
    fits: &dyn Fn(&Text<'_>) -> bool,
    notes: &mut Notes,
) -> Result<Text<'static>, ReadError> {
    let mut file = Vec::new();
    bytes.read_to_end(&mut file)?;
    let limit = bytes.expansion_limit();
    check_parts(&file, limit)?;
    let mut workbook = Workbook {
        sheets: Xlsx::new(Cursor::new(&file[..])).map_err(damaged)?,
        limit,
    };
    let name = match wanted {
        Some(wanted) => workbook.find(wanted)?,
        None => workbook.choose(fits, notes)?,
    };
    notes.describe("sheet", quoted(&name));
    workbook.text(&name, u32::MAX)
}

/// Unpacks every part once, since the sizes that an archive states may be false.
fn check_parts(file: &[u8], limit: u64) -> Result<(), ReadError> {
    check_room(1 << 20)?;
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
    let (mut total, mut kept, mut is_workbook) = (0, 0, false);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        is_workbook |= name.contains("workbook") && name.ends_with(".xml");
        let size = io::copy(&mut part.take(limit - total + 1), &mut io::sink()).map_err(damaged)?;
        total += size;
        limits::check(UNPACKED, total, limit)?;
        if name.ends_with(".xml") && !name.contains("worksheets") {
            kept += size;
        }
    }
    if !is_workbook {
        let what = "a zip archive (unpack it), or an .ods or .xlsb file (save it as .xlsx or CSV)";
        return Err(ReadError::unsupported(what));
    }
    Ok(check_room((KEPT_PARTS_GROWTH * kept + (1 << 20)) as usize)?)
}

struct Workbook<'f> {
    sheets: Xlsx<Cursor<&'f [u8]>>,
    /// The most bytes in a sheet's text, which repeats shared strings and fills gaps.
    limit: u64,
}

impl Workbook<'_> {
    fn find(&self, wanted: &str) -> Result<String, ReadError> {
        let names = self.sheets.sheet_names();
        let mut alike = names.iter();
        let name = alike.find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        name.cloned().ok_or_else(|| {
            let (wanted, names) = (quoted(wanted), quoted_list(&names));
            ReadError::malformed(format!("there is no sheet {wanted} (found: {names})"))
        })
    }

    fn choose(
        &mut self,
        fits: &dyn Fn(&Text<'_>) -> bool,
        notes: &mut Notes,
    ) -> Result<String, ReadError> {
        let (mut fitting, mut filled) = (Vec::new(), Vec::new());
        for sheet in self.sheets.sheets_metadata().to_vec() {
            if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
                match self.text(&sheet.name, PROBED_ROWS) {
                    Ok(text) if fits(&text) => fitting.push(sheet.name),
                    Ok(_) => filled.push(sheet.name),
                    Err(error) if matches!(error.kind(), ReadErrorKind::Empty) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        let candidates = if fitting.is_empty() { filled } else { fitting };
        let (first, others) = candidates.split_first().ok_or(ReadErrorKind::Empty)?;
        if !others.is_empty() {
            let (first, others) = (quoted(first), quoted_list(others));
            let choice = message!(
                "the sheet {} is read, and not {}; {} chooses",
                first,
                others,
                Remedy::Sheet
            );
            notes.warn(Warning::assumed_layout(choice));
        }
        Ok(first.clone())
    }

    /// The sheet as text, without its empty leading columns. It stops after `most_rows` filled rows.
    fn text(&mut self, name: &str, most_rows: u32) -> Result<Text<'static>, ReadError> {
        let mut reader = self.sheets.worksheet_cells_reader(name).map_err(damaged)?;
        let in_percent: Vec<bool> = reader.styles().iter().map(shows_percent).collect();
        let mut grid = Grid {
            text: Vec::new(),
            place: None,
            columns: (u32::MAX, 0),
            limit: self.limit,
        };
        let (mut content, mut rows) = (Vec::new(), 0);
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            content.clear();
            let is_percentage = in_percent.get(style) == Some(&true);
            spell(cell.get_value(), is_percentage, &mut content)?;
            if !content.is_empty() {
                rows += u32::from(grid.place.is_none_or(|(last, _)| last != row));
                if rows > most_rows {
                    break;
                }
                grid.push((row, column), &content)?;
            }
        }
        Text::of_sheet(grid.into_rectangle()?)
    }
}

/// Cells at their places, in rows that end with their last cell.
struct Grid {
    text: Vec<u8>,
    /// The row and column of the last cell.
    place: Option<(u32, u32)>,
    /// The first and the last that have a cell.
    columns: (u32, u32),
    limit: u64,
}

impl Grid {
    fn push(&mut self, (row, column): (u32, u32), content: &[u8]) -> Result<(), ReadError> {
        if self.place >= Some((row, column)) {
            return Err(damaged("its cells are out of order"));
        }
        limits::check("columns", u64::from(column) + 1, MAX_COLUMNS)?;
        let (last_row, last_column) = self.place.replace((row, column)).unwrap_or_default();
        self.columns = (self.columns.0.min(column), self.columns.1.max(column));
        let lines = (row - last_row) as usize;
        let tabs = (column - if lines == 0 { last_column } else { 0 }) as usize;
        let added = lines + tabs + content.len();
        limits::check(UNPACKED, (self.text.len() + added) as u64, self.limit)?;
        self.text.try_reserve(added)?;
        self.text.extend(std::iter::repeat_n(b'\n', lines));
        self.text.extend(std::iter::repeat_n(b'\t', tabs));
        self.text.extend_from_slice(content);
        Ok(())
    }

    /// Gives all rows the same columns, as saving the sheet as text would.
    fn into_rectangle(self) -> Result<Vec<u8>, ReadError> {
        let (first, last) = (self.columns.0 as usize, self.columns.1 as usize);
        let mut text = Vec::new();
        for line in self.text.split(|&byte| byte == b'\n') {
            let (cells, padding) = match line.get(first..) {
                None | Some([]) => (&[][..], 0),
                Some(cells) => (cells, last - memchr::memchr_iter(b'\t', line).count()),
            };
            let added = cells.len() + padding + 1;
            limits::check(UNPACKED, (text.len() + added) as u64, self.limit)?;
            text.try_reserve(added)?;
            text.extend_from_slice(cells);
            text.extend(std::iter::repeat_n(b'\t', padding).chain([b'\n']));
        }
        Ok(text)
    }
}

/// Whether a cell that holds 0.95 shows 95%. A sign in quotes or after `\` is only decoration.
fn shows_percent(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let mut unquoted = format.format_code.split('"').step_by(2);
        unquoted.any(|part| part.replace("\\%", "").contains('%'))
    })
}

fn spell(value: &DataRef<'_>, in_percent: bool, out: &mut Vec<u8>) -> io::Result<()> {
    match value {
        DataRef::Empty => Ok(()),
        // The `%` keeps the value from being scaled again under a header such as `Loss (%)`.
        DataRef::Float(number) if in_percent => write!(out, "{number}e2%"),
        DataRef::Float(number) => write!(out, "{number}"),
        DataRef::Int(number) => write!(out, "{number}"),
        DataRef::Bool(truth) => write!(out, "{truth}"),
        DataRef::Error(error) => write!(out, "\"{error}\""),
        DataRef::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            write!(out, "\"{year}-{month:02}-{day:02}\"")
        }
        DataRef::SharedString(text) => spell_text(text, out),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            spell_text(text, out)
        }
    }
}

fn spell_text(text: &str, out: &mut Vec<u8>) -> io::Result<()> {
    let text = text
        .trim_matches(is_padding)
        .replace(['\t', '\n', '\r'], " ");
    match text.as_str() {
        "" => Ok(()),
        comment if comment.starts_with("# ") => write!(out, "{comment}"),
        text => write!(out, "\"{}\"", text.replace('"', "\"\"")),
    }
}

fn damaged(problem: impl ToString) -> ReadError {
    let problem: String = problem.to_string().chars().take(200).collect();
    ReadError::malformed(format!("the workbook is damaged: {}", terminal(&problem)))
}
