//! Headers of two rows, as sheets have them: groups above names, or units below them.

use super::sample::{Sample, SampleRow};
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
        (says_more(&both) || has_no_ends(below, header, options)).then_some(both)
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

/// Whether `row` cannot be a link, since below the header's ends it is empty or repeats them.
fn has_no_ends(row: &SampleRow, header: &SampleRow, options: &ReadOptions) -> bool {
    [Role::From, Role::To].iter().all(|end| {
        let mut columns = header.cells.iter().enumerate();
        columns.any(|(at, name)| end.is_named(name, options) && ["", name].contains(&row.cell(at)))
    })
}

fn join(upper: &SampleRow, lower: &SampleRow, options: &ReadOptions) -> SampleRow {
    let is_role = |name: &str| Role::ALL.iter().any(|role| role.is_named(name, options));
    let mut both = upper.clone();
    both.end = lower.end;
    both.cells.clear();
    // A heading over several columns stands above the first of them.
    let mut group = "";
    for column in 0..upper.cells.len().max(lower.cells.len()) {
        let (top, bottom) = (upper.cell(column), lower.cell(column));
        let is_first = !top.is_empty();
        if is_first || bottom.is_empty() {
            group = if bottom.is_empty() { "" } else { top };
        }
        let phrase = format!("{group} {bottom}");
        both.cells.push(match () {
            _ if bottom.is_empty() || bottom == top => top.into(),
            _ if group.is_empty() || is_role(bottom) && !is_role(&phrase) => bottom.into(),
            _ if !is_role(group) => {
                if is_role(&phrase) {
                    phrase
                } else {
                    bottom.into()
                }
            }
            _ if !is_first || bottom.starts_with(['(', '[']) || is_role(&phrase) => phrase,
            _ => format!("{top} ({bottom})"),
        });
    }
    both
}
