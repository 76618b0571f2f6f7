//! From lanes to rows. A sweep yields a column at a time, and in an order of its own.

use alloc::vec::Vec;

use crate::base::{SolveError, filled, prefetch};
use crate::index::{Lanes, Placed, Visitor, delivery};
use crate::search::Simd;

/// A tile holds the rows of so many sources, so that each of its columns is a cache line.
pub(super) const TILE: usize = 8;

/// How many targets ahead a column starts to load.
const AHEAD: usize = 8;

/// The deliveries of a group of sources: tile after tile, and within each column after column.
#[derive(Default)]
pub(super) struct Tiles {
    columns: Vec<Lanes<TILE>>,
    width: usize,
}

impl Tiles {
    /// What fills the tiles for so many `lanes`. The item of each of `targets` is its column.
    pub(super) fn writer<'a>(
        &'a mut self,
        targets: &'a [Placed],
        lanes: usize,
    ) -> Result<Writer<'a>, SolveError> {
        self.width = targets.len();
        if self.columns.len() < lanes / TILE * self.width {
            self.columns = filled(lanes / TILE * self.width, Lanes::UNREACHED)?;
        }
        Ok(Writer {
            columns: &mut self.columns,
            width: self.width,
            targets,
        })
    }

    /// Copies a `tile` into at most [`TILE`] `rows`, a square at a time.
    pub(super) fn transpose(&self, tile: usize, rows: &mut [&mut [f64]], simd: Simd) {
        let columns = &self.columns[tile * self.width..][..self.width];
        let (squares, rest) = columns.as_chunks::<TILE>();
        simd.run(
            #[inline(always)]
            || {
                for (at, square) in squares.iter().enumerate() {
                    for (lane, row) in (0..TILE).zip(&mut *rows) {
                        row.as_chunks_mut().0[at] = square.each_ref().map(|column| column.0[lane]);
                    }
                }
            },
        );
        for (lane, row) in rows.iter_mut().enumerate() {
            for (cell, column) in row.as_chunks_mut::<TILE>().1.iter_mut().zip(rest) {
                *cell = column.0[lane];
            }
        }
    }
}

pub(super) struct Writer<'a> {
    columns: &'a mut [Lanes<TILE>],
    width: usize,
    /// Those that the sweep has yet to reach.
    targets: &'a [Placed],
}

impl Visitor for Writer<'_> {
    #[inline(always)]
    fn visit(&mut self, place: u32, labels: &[f64]) {
        while let [target, later @ ..] = self.targets
            && target.place() == place
        {
            let ahead = later.get(AHEAD).unwrap_or(target).item();
            for (tile, labels) in labels.as_chunks::<TILE>().0.iter().enumerate() {
                prefetch(self.columns, tile * self.width + ahead);
                let column = &mut self.columns[tile * self.width + target.item()].0;
                for lane in 0..TILE {
                    column[lane] = delivery(labels[lane]);
                }
            }
            self.targets = later;
        }
    }
}
