//! Turns a sheet of an Excel workbook into the text of a table.
//!
//! Its cells are separated by tabs, and each row is a line. Text is in quotes and numbers are not,
//! so the decimal mark can apply to text alone.

mod cells;
mod grid;
mod merges;
mod parts;

use std::io::{Cursor, Read};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use gmcp_graph::memory::foreign;

use self::grid::Grid;
use self::merges::MergingGrid;
use self::parts::Contents;
use crate::base::message::message;
use crate::escape::{quoted, quoted_list, terminal};
use crate::network::Notes;
use crate::text::{Bytes, Text};
use crate::{ReadError, ReadErrorKind, Remedy, Warning};

/// How many rows of each sheet are searched for a header.
const PROBED_ROWS: u32 = 100;

/// In calamine's memory, shared strings and styles take up to this times their size.
const KEPT_PARTS_GROWTH: usize = 6;

const UNPACKED: &str = "bytes from a workbook of this size; save the sheet as CSV";

/// A cell's row and column, from 0.
type Place = (u32, u32);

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
    let contents = parts::survey(&file, limit)?;
    let kept = KEPT_PARTS_GROWTH.saturating_mul(contents.kept_bytes);
    let mut workbook = Workbook {
        sheets: foreign(kept, || Xlsx::new(Cursor::new(&file[..])))?.map_err(damaged)?,
        contents,
        limit,
    };
    let name = match wanted {
        Some(wanted) => workbook.find(wanted)?,
        None => workbook.choose(fits, notes)?,
    };
    notes.describe("sheet", quoted(&name));
    workbook.text(&name, u32::MAX)
}

struct Workbook<'f> {
    sheets: Xlsx<Cursor<&'f [u8]>>,
    contents: Contents,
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
        let mut uncalculated = self.uncalculated(name, most_rows)?.into_iter().peekable();
        let merges = match self.contents.has_merges {
            true => (self.sheets.merge_cells_by_sheet_name(name)).map_err(damaged)?,
            false => Vec::new(),
        };
        let mut grid = MergingGrid::new(Grid::new(self.limit), merges);
        let mut reader = self.sheets.worksheet_cells_reader(name).map_err(damaged)?;
        let in_percent: Vec<bool> = reader.styles().iter().map(cells::shows_percent).collect();
        let mut content = Vec::new();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let place = cell.get_position();
            content.clear();
            if uncalculated.next_if_eq(&place).is_some() {
                cells::spell_uncalculated(place, &mut content)?;
            } else {
                let is_percentage = in_percent.get(style) == Some(&true);
                cells::spell(cell.get_value(), is_percentage, &mut content)?;
            }
            if !content.is_empty() {
                if grid.rows_with(place) > most_rows {
                    break;
                }
                grid.push(place, &content)?;
            }
        }
        Text::of_sheet(grid.finish()?.into_rectangle()?)
    }

    /// The formulas that have no result, in order. calamine gives a cell with its formula or with
    /// its style, so this is a pass of its own.
    fn uncalculated(&mut self, name: &str, most_rows: u32) -> Result<Vec<Place>, ReadError> {
        let mut places = Vec::new();
        if !self.contents.has_formulas {
            return Ok(places);
        }
        let mut reader = self.sheets.worksheet_cells_reader(name).map_err(damaged)?;
        let (mut rows, mut last_row) = (0, None);
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let is_filled = cell.formula.is_some() || cell.value != calamine::DataRef::Empty;
            rows += u32::from(is_filled && last_row.replace(cell.pos.0) != Some(cell.pos.0));
            if rows > most_rows {
                break;
            }
            if cell.formula.is_some() && cells::is_no_result(&cell.value, self.contents.is_stale) {
                places.try_reserve(1)?;
                places.push(cell.pos);
            }
        }
        Ok(places)
    }
}

fn damaged(problem: impl ToString) -> ReadError {
    let problem: String = problem.to_string().chars().take(200).collect();
    ReadError::malformed(format!("the workbook is damaged: {}", terminal(&problem)))
}
