//! Headers of two rows, as sheets have them: groups above names, or units below them.

use super::sample::{Sample, SampleRow};
use crate::values::columns::could_be_reverse;
use crate::values::direction::DirectionKind;
use crate::values::grids::is_status;
use crate::values::number::is_missing;
use crate::values::roles::simplified;
use crate::{ReadOptions, Role};

/// `header` joined with the row below or above it, if the two are one header.
pub(super) fn joined(
    header: &SampleRow,
    sample: &Sample,
    options: &ReadOptions,
) -> Option<SampleRow> {
    let at = sample
        .rows
        .iter()
        .position(|row| row.start == header.start)?;
    let is_words = |row: &&SampleRow| !row.has_number_from(0);
    let says_more = |both: &SampleRow| both.roles(options) > header.roles(options);
    let with_below = sample.rows.get(at + 1).filter(is_words).and_then(|below| {
        let both = join(header, below, options);
        (says_more(&both) || is_no_link(below, header, options)).then_some(both)
    });
    with_below.or_else(|| {
        let above = sample.rows[..at].last().filter(is_words)?;
        let both = join(above, header, options);
        let is_merged = |(upper, lower): (&String, &String)| !upper.is_empty() && upper == lower;
        if says_more(&both) {
            return Some(both);
        }
        // The row above is then no title, though it adds nothing.
        let mut same = header.clone();
        same.start = above.start;
        (above.cells.iter().zip(&header.cells).any(is_merged)).then_some(same)
    })
}

/// Whether `row`, which has no numbers, cannot be a link.
fn is_no_link(row: &SampleRow, header: &SampleRow, options: &ReadOptions) -> bool {
    let name_and_cell = |role: Role| {
        let at = (header.cells.iter()).position(|name| role.is_named(name, options))?;
        Some((header.cell(at), row.cell(at)))
    };
    let Some((from, to)) = name_and_cell(Role::From).zip(name_and_cell(Role::To)) else {
        return false;
    };
    let has_no_ends = [from, to]
        .iter()
        .all(|&(name, cell)| ["", name].contains(&cell));
    // A name that is merged down repeats, and a row of units has `-` or `id` for both ends.
    let values = [Role::Capacity, Role::Factor, Role::Loss].map(name_and_cell);
    let is_heading = |(name, cell)| cell == name || from.1 == to.1 && !is_missing(cell);
    has_no_ends || values.into_iter().flatten().any(is_heading)
}

fn join(upper: &SampleRow, lower: &SampleRow, options: &ReadOptions) -> SampleRow {
    let mut both = upper.clone();
    both.end = lower.end;
    both.cells.clear();
    // A heading over several columns stands above the first of them.
    let mut group = "";
    for column in 0..upper.cells.len().max(lower.cells.len()) {
        let (top, bottom) = (upper.cell(column), lower.cell(column));
        if !top.is_empty() || bottom.is_empty() {
            group = if bottom.is_empty() { "" } else { top };
        }
        both.cells.push(match () {
            _ if bottom.is_empty() || bottom == top => top.into(),
            _ if group.is_empty() => bottom.into(),
            _ => name_in_group(group, bottom, options),
        });
    }
    both
}

/// One name for a column that has `lower` below `group`, which keeps what either one means.
fn name_in_group(group: &str, lower: &str, options: &ReadOptions) -> String {
    let has_meaning = |name: &str| {
        (Role::ALL.iter()).any(|role| role.is_named(name, options))
            || Role::Capacity.is_last_resort(&simplified(name))
            || DirectionKind::of(name).is_some()
            || is_status(name)
            || could_be_reverse(name, &[])
    };
    let phrase = format!("{group} {lower}");
    match () {
        _ if has_meaning(&phrase) || lower.starts_with(['(', '[']) => phrase,
        _ if has_meaning(lower) => lower.into(),
        _ => format!("{group} ({lower})"),
    }
}
