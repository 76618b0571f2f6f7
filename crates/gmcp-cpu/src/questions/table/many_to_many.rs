//! Tables and batches in vector lanes: the sources go in groups, and the groups to all cores.
//!
//! A lane's labels depend on its own source alone. So the bits of an answer do not depend on the
//! other sources or targets, on the threads, or on the instruction set.

use alloc::{boxed::Box, vec::Vec};
use core::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use gmcp_graph::NodeId;

use super::tiles::{TILE, Tiles};
use crate::base::{SolveError, cores, filled, reserved};
use crate::index::{Index, Placed, Scratch, Selection, Sweeper, Visitor, delivery};
use crate::search::Simd;

/// The lanes of a group. More of them share more of a sweep's work, and take more memory.
const MANY: usize = 32;
const FEW: usize = TILE;

/// With more targets than this, a table goes in groups of [`FEW`].
const LONG_ROW: usize = 1 << 17;

/// A stream holds the answers for about so many deliveries at once.
const HELD_DELIVERIES: usize = 1 << 22;

/// A batch is sorted in parts of so many pairs, which limits the memory that it takes.
const LARGEST_PART: usize = if cfg!(test) { 1 << 10 } else { 1 << 21 };

/// Answers many sources at once. Nodes and supplies must be valid.
pub struct ManyToMany<'a> {
    sweeper: Sweeper<'a>,
    supply_of: Box<dyn Fn(NodeId) -> f64 + Sync + 'a>,
    cancel: Option<&'a AtomicBool>,
    pub(super) simd: Simd,
    /// The buffers that no thread is using.
    spare: Mutex<Vec<Buffers>>,
}

/// The targets of a table.
struct Columns {
    /// Each target with its column, in order of place.
    targets: Vec<Placed>,
    selection: Selection,
}

/// One thread's buffers.
#[derive(Default)]
struct Buffers {
    scratch: (Scratch<FEW>, Scratch<MANY>),
    tiles: Tiles,
    rows: Vec<f64>,
    selection: Selection,
}

impl<'a> ManyToMany<'a> {
    /// Whether the index has a hierarchy, or hub labels within `label_memory`.
    pub fn is_possible(index: &Index, label_memory: usize) -> bool {
        index.sweeper(label_memory).is_some()
    }

    /// `None` unless that [is possible](Self::is_possible). Once `cancel` is set, every group fails.
    pub fn new(
        (index, label_memory): (&'a Index, usize),
        supply_of: Box<dyn Fn(NodeId) -> f64 + Sync + 'a>,
        cancel: Option<&'a AtomicBool>,
    ) -> Option<Self> {
        Some(Self {
            sweeper: index.sweeper(label_memory)?,
            supply_of,
            cancel,
            simd: Simd::default(),
            spare: Mutex::default(),
        })
    }

    /// Fills `table` with a row for each source.
    pub fn fill(
        &self,
        sources: &[NodeId],
        targets: &[NodeId],
        table: &mut [f64],
    ) -> Result<(), SolveError> {
        if table.is_empty() {
            return Ok(());
        }
        let (columns, mut rows) = (self.columns(targets)?, reserved(sources.len())?);
        rows.extend(table.chunks_mut(targets.len()));
        // Sources that are close in the tree share most of their upward sweep.
        let mut in_order = reserved(sources.len())?;
        let order = self.in_order(sources.iter().copied())?;
        in_order.extend(order.iter().map(|source| {
            let row = core::mem::take(&mut rows[source.item()]);
            (sources[source.item()], row)
        }));
        let fill_group = |group: &mut [(NodeId, &mut [f64])]| {
            self.with_buffers(|buffers| {
                let sources = Vec::from_iter(group.iter().map(|row| row.0));
                self.sweep_columns(&sources, &columns, buffers)?;
                for (tile, rows) in group.chunks_mut(TILE).enumerate() {
                    let mut rows = Vec::from_iter(rows.iter_mut().map(|row| &mut *row.1));
                    buffers.tiles.transpose(tile, &mut rows, self.simd);
                }
                Ok(())
            })
        };
        let groups = in_order.chunks_mut(group_size(targets));
        cores::spread(groups, fill_group)?.into_iter().collect()
    }

    /// Has `keep` turn each source's row into a value, on any thread, and hands `sink` those in
    /// order.
    pub fn stream<T: Send, E>(
        &self,
        (sources, targets): (&[NodeId], &[NodeId]),
        keep: impl Fn(NodeId, &[f64]) -> T + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
        fail: impl Fn(SolveError) -> E,
    ) -> Result<(), E> {
        let (columns, lanes) = (self.columns(targets).map_err(&fail)?, group_size(targets));
        let answer_group = |group: &[NodeId]| {
            let mut kept = Vec::with_capacity(group.len());
            let keep = &mut |source, row: &[f64]| kept.push(keep(source, row));
            self.show_rows(group, &columns, keep).map(|()| kept)
        };
        let groups = (HELD_DELIVERIES / targets.len().max(1)).min(1024) / lanes;
        for wave in sources.chunks(lanes * groups.max(cores::count())) {
            for kept in cores::spread(wave.chunks(lanes), answer_group)
                .map_err(|error| fail(error.into()))?
            {
                kept.map_err(&fail)?.into_iter().try_for_each(&mut sink)?;
            }
        }
        Ok(())
    }

    fn show_rows(
        &self,
        group: &[NodeId],
        columns: &Columns,
        show: &mut dyn FnMut(NodeId, &[f64]),
    ) -> Result<(), SolveError> {
        self.with_buffers(|buffers| {
            self.sweep_columns(group, columns, buffers)?;
            let width = columns.targets.len();
            if buffers.rows.len() != TILE * width {
                buffers.rows = filled(TILE * width, 0.0)?;
            }
            for (tile, sources) in group.chunks(TILE).enumerate() {
                let mut rows = Vec::from_iter(buffers.rows.chunks_mut(width.max(1)));
                buffers.tiles.transpose(tile, &mut rows, self.simd);
                for (row, &source) in sources.iter().enumerate() {
                    show(source, &buffers.rows[row * width..][..width]);
                }
            }
            Ok(())
        })
    }

    /// The delivery of each pair, in order. Pairs are grouped by their sources, and each group
    /// sweeps to its own targets.
    pub fn pairs(&self, pairs: &[(NodeId, NodeId)]) -> Result<Vec<f64>, SolveError> {
        let mut all = filled(pairs.len(), 0.0)?;
        for (pairs, all) in pairs.chunks(LARGEST_PART).zip(all.chunks_mut(LARGEST_PART)) {
            let order = self.in_order(pairs.iter().map(|pair| pair.0))?;
            let mut rest = &order[..];
            let groups = core::iter::from_fn(|| {
                let length = by_source(rest).take(MANY).map(<[_]>::len).sum();
                rest.split_off(..length).filter(|group| !group.is_empty())
            });
            for found in cores::spread(groups, |group| self.sweep_pairs(pairs, group))? {
                let found = found?;
                for (target, delivered) in found.targets.iter().zip(found.deliveries) {
                    all[target.item() / MANY] = delivered;
                }
            }
        }
        Ok(all)
    }

    /// `group` has some sources, each with its position in `pairs`.
    fn sweep_pairs(
        &self,
        pairs: &[(NodeId, NodeId)],
        group: &[Placed],
    ) -> Result<Picked, SolveError> {
        let (mut sources, mut targets) = (Vec::with_capacity(MANY), reserved(group.len())?);
        for (lane, run) in by_source(group).enumerate() {
            sources.push(pairs[run[0].item()].0);
            targets.extend(run.iter().map(|source| {
                let place = self.sweeper.place(pairs[source.item()].1);
                Placed::new(place, source.item() * MANY + lane)
            }));
        }
        targets.sort_unstable();
        let deliveries = reserved(targets.len())?;
        let mut picked = Picked {
            targets,
            deliveries,
        };
        self.with_buffers(|buffers| {
            self.sweeper
                .select(&picked.targets, &mut buffers.selection)?;
            self.sweep(
                &sources,
                &buffers.selection,
                &mut buffers.scratch,
                &mut picked,
            )
        })?;
        Ok(picked)
    }

    /// Each of `nodes` with its position among them, in order of place.
    fn in_order(
        &self,
        nodes: impl ExactSizeIterator<Item = NodeId>,
    ) -> Result<Vec<Placed>, SolveError> {
        u32::try_from(nodes.len()).map_err(|_| SolveError::OutOfMemory)?;
        let mut order = reserved(nodes.len())?;
        order.extend(
            (nodes.enumerate()).map(|(at, node)| Placed::new(self.sweeper.place(node), at)),
        );
        order.sort_unstable();
        Ok(order)
    }

    fn columns(&self, targets: &[NodeId]) -> Result<Columns, SolveError> {
        let targets = self.in_order(targets.iter().copied())?;
        let mut selection = Selection::default();
        self.sweeper.select(&targets, &mut selection)?;
        Ok(Columns { targets, selection })
    }

    /// Leaves the deliveries of a group of `sources` in the tiles.
    fn sweep_columns(
        &self,
        sources: &[NodeId],
        columns: &Columns,
        buffers: &mut Buffers,
    ) -> Result<(), SolveError> {
        let lanes = if sources.len() <= FEW { FEW } else { MANY };
        let mut writer = buffers.tiles.writer(&columns.targets, lanes)?;
        self.sweep(
            sources,
            &columns.selection,
            &mut buffers.scratch,
            &mut writer,
        )
    }

    fn sweep(
        &self,
        sources: &[NodeId],
        targets: &Selection,
        (few, many): &mut (Scratch<FEW>, Scratch<MANY>),
        visitor: &mut impl Visitor,
    ) -> Result<(), SolveError> {
        if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(SolveError::Cancelled);
        }
        let sources = Vec::from_iter(sources.iter().map(|&node| (node, (self.supply_of)(node))));
        match sources.len() <= FEW {
            true => self
                .sweeper
                .sweep(self.simd, &sources, targets, few, visitor),
            false => self
                .sweeper
                .sweep(self.simd, &sources, targets, many, visitor),
        }
    }

    fn with_buffers<T>(&self, work: impl FnOnce(&mut Buffers) -> T) -> T {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut buffers = spare().pop().unwrap_or_default();
        let result = work(&mut buffers);
        spare().push(buffers);
        result
    }
}

fn group_size(targets: &[NodeId]) -> usize {
    if targets.len() > LONG_ROW { FEW } else { MANY }
}

fn by_source(sources: &[Placed]) -> impl Iterator<Item = &[Placed]> {
    sources.chunk_by(|one, next| one.place() == next.place())
}

/// Picks one lane at each target of a group of pairs.
struct Picked {
    /// In order of place. An item is the pair's position times [`MANY`], plus its lane.
    targets: Vec<Placed>,
    deliveries: Vec<f64>,
}

impl Visitor for Picked {
    #[inline(always)]
    fn visit(&mut self, place: u32, labels: &[f64]) {
        while let Some(target) = self.targets.get(self.deliveries.len())
            && target.place() == place
        {
            self.deliveries.push(delivery(labels[target.item() % MANY]));
        }
    }
}
