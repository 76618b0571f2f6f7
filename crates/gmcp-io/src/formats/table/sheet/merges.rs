//! Gives the value of a merged cell, which is stored at its top left, to all its cells.

use std::collections::BTreeMap;

use calamine::Dimensions;

use super::grid::Grid;
use super::{Place, damaged};
use crate::ReadError;

pub(super) struct MergingGrid {
    grid: Grid,
    /// The merged cells that lie ahead, the nearest last.
    ahead: Vec<Dimensions>,
    /// Those that are under way, each by the next of its cells.
    open: BTreeMap<Place, (Dimensions, Vec<u8>)>,
    has_numbers: bool,
}

impl MergingGrid {
    pub(super) fn new(grid: Grid, mut merges: Vec<Dimensions>) -> Self {
        merges.sort_unstable_by_key(|merge| std::cmp::Reverse(merge.start));
        Self {
            grid,
            ahead: merges,
            open: BTreeMap::new(),
            has_numbers: false,
        }
    }

    /// How many rows would be filled, with a cell at `place`.
    pub(super) fn rows_with(&self, (row, _): Place) -> u32 {
        self.grid.rows + u32::from(self.grid.place.is_none_or(|(last, _)| last != row))
    }

    pub(super) fn push(&mut self, place: Place, content: &[u8]) -> Result<(), ReadError> {
        if self.repeat_up_to(place)? == Some(place) {
            // LibreOffice keeps what a merge hides.
            return Ok(());
        }
        self.grid.push(place, content)?;
        self.has_numbers |= !content.starts_with(b"\"");
        while let Some(mut merge) = self.ahead.pop_if(|merge| merge.start <= place) {
            if merge.start == place {
                // A title or a heading above the numbers spans its columns, but names only one.
                if !self.has_numbers || content.starts_with(b"\"# ") {
                    merge.end.1 = merge.start.1;
                }
                self.continue_after(place, merge, content.to_vec())?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Grid, ReadError> {
        self.repeat_up_to((u32::MAX, u32::MAX))?;
        Ok(self.grid)
    }

    /// Fills the merged cells up to `last`, and returns the last that it filled.
    fn repeat_up_to(&mut self, last: Place) -> Result<Option<Place>, ReadError> {
        let mut filled = None;
        while let Some(next) = self.open.first_entry().filter(|next| *next.key() <= last) {
            let (place, (merge, content)) = next.remove_entry();
            self.grid.push(place, &content)?;
            self.continue_after(place, merge, content)?;
            filled = Some(place);
        }
        Ok(filled)
    }

    fn continue_after(
        &mut self,
        (row, column): Place,
        merge: Dimensions,
        content: Vec<u8>,
    ) -> Result<(), ReadError> {
        let next = match (row < merge.end.0, column < merge.end.1) {
            (_, true) => (row, column + 1),
            (true, false) => (row + 1, merge.start.1),
            (false, false) => return Ok(()),
        };
        match self.open.insert(next, (merge, content)) {
            Some(_) => Err(damaged("merged cells overlap")),
            None => Ok(()),
        }
    }
}
