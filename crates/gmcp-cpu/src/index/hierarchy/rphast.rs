//! Many sources to many targets: RPHAST (Delling, Goldberg and Werneck, 2011), in vector lanes.
//!
//! The downward sweep of a query needs only the target's ancestors. So one sweep over the ancestors
//! of all the targets serves them all, and reads what they share once. Neither sweep's order
//! depends on the amounts, so each can carry a group of sources, one to a lane.
//!
//! Both sweeps follow the tree's preorder, the upward one backward. So only the present node's
//! ancestors have labels at any time, and those are indexed by depth and stay in the cache.

use alloc::vec::Vec;

use gmcp_graph::NodeId;

use super::chordal::{DOWN, EliminationTree, UP};
use super::search_graph::{SearchGraph, Shortcut};
use crate::base::{NONE, Rows, SolveError, prefetch};
use crate::index::lanes::{Lanes, Placed, Selected, Selection, Visitor, first_label};
use crate::search::Simd;

/// How many nodes ahead a sweep starts to load shortcuts.
const AHEAD: usize = 8;

/// One thread's buffers.
#[derive(Default)]
pub(crate) struct Labels<const N: usize> {
    by_depth: Vec<Lanes<N>>,
    sources: Selection,
    /// The places and labels that the upward sweep leaves, in reverse preorder.
    upward: Vec<(u32, Lanes<N>)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Rphast<'a> {
    pub(super) tree: &'a EliminationTree,
    pub(super) search_graph: &'a SearchGraph,
}

impl Rphast<'_> {
    /// The node's position in preorder. Nodes that are close in it share most of their ancestors.
    pub(crate) fn place(&self, node: NodeId) -> u32 {
        self.tree.places[node.index()]
    }

    /// Selects `ends`, which are sorted, and their ancestors.
    pub(crate) fn select(
        &self,
        ends: &[Placed],
        selection: &mut Selection,
    ) -> Result<(), SolveError> {
        let (Selection { nodes, height }, tree) = (selection, self.tree);
        nodes.clear();
        *height = 0;
        // A subtree's places are consecutive, so an ancestor before this one is selected already.
        let mut first_new = 0;
        for lowest in ends.iter().map(|end| end.place()) {
            let (start, mut place) = (nodes.len(), lowest);
            let mut depth = u32::from(tree.depths[lowest as usize]);
            *height = (*height).max(depth as usize + 1);
            nodes.try_reserve(depth as usize + 1)?;
            while place != NONE && place >= first_new {
                nodes.push(Selected { place, depth });
                (place, depth) = (tree.nodes[place as usize].parent, depth.wrapping_sub(1));
            }
            nodes[start..].reverse();
            first_new = lowest + 1;
        }
        Ok(())
    }

    /// Gives each of at most `N` `sources`, with its supply, a lane, and sweeps to `targets`.
    pub(crate) fn sweep<const N: usize>(
        &self,
        simd: Simd,
        sources: &[(NodeId, f64)],
        targets: &Selection,
        labels: &mut Labels<N>,
        visitor: &mut impl Visitor,
    ) -> Result<(), SolveError> {
        let seed = |(lane, &(source, _))| Placed::new(self.place(source), lane);
        let mut seeds = Vec::from_iter(sources.iter().enumerate().map(seed));
        seeds.sort_unstable();
        self.select(&seeds, &mut labels.sources)?;
        let height = labels.sources.height.max(targets.height);
        labels.upward.clear();
        labels.upward.try_reserve(labels.sources.nodes.len())?;
        labels.by_depth.clear();
        labels.by_depth.try_reserve(height)?;
        labels.by_depth.resize(height, Lanes::UNREACHED);

        let largest = sources.iter().fold(0.0, |most, it| it.1.max(most)) as f32;
        simd.run(
            #[inline(always)]
            || {
                self.sweep_up(sources, &seeds, largest, labels);
                self.sweep_down(targets, largest, labels, visitor);
            },
        );
        Ok(())
    }

    /// An ancestor of a source starts with its label from the upward sweep.
    #[inline(always)]
    fn sweep_down<const N: usize>(
        &self,
        targets: &Selection,
        largest: f32,
        labels: &mut Labels<N>,
        visitor: &mut impl Visitor,
    ) {
        let rows = &self.search_graph.shortcuts[DOWN];
        let (by_depth, mut upward) = (&mut labels.by_depth[..], &labels.upward[..]);
        for (at, &Selected { place, depth }) in targets.nodes.iter().enumerate() {
            fetch_row(rows, targets.nodes.get(at + AHEAD));
            let mut label = Lanes::UNREACHED;
            while let [later @ .., (ancestor, from_below)] = upward
                && *ancestor <= place
            {
                if *ancestor == place {
                    label = *from_below;
                }
                upward = later;
            }
            for shortcut in relevant(rows, place, largest) {
                let above = &by_depth[shortcut.depth()];
                label.relax(above, shortcut.efficiency, shortcut.most);
            }
            by_depth[depth as usize] = label;
            visitor.visit(place, &label.0);
        }
    }

    /// The item of each of `seeds` is its lane.
    #[inline(always)]
    fn sweep_up<const N: usize>(
        &self,
        sources: &[(NodeId, f64)],
        mut seeds: &[Placed],
        largest: f32,
        labels: &mut Labels<N>,
    ) {
        let rows = &self.search_graph.shortcuts[UP];
        let (by_depth, nodes) = (&mut labels.by_depth[..], &labels.sources.nodes);
        for (at, &Selected { place, depth }) in nodes.iter().enumerate().rev() {
            fetch_row(rows, nodes.get(at.wrapping_sub(AHEAD)));
            while let [earlier @ .., seed] = seeds
                && seed.place() == place
            {
                by_depth[depth as usize].0[seed.item()] = first_label(sources[seed.item()].1);
                seeds = earlier;
            }
            // The next node of this depth must start afresh.
            let label = core::mem::replace(&mut by_depth[depth as usize], Lanes::UNREACHED);
            for shortcut in relevant(rows, place, largest) {
                by_depth[shortcut.depth()].relax(&label, shortcut.efficiency, shortcut.most);
            }
            labels.upward.push((place, label));
        }
    }
}

/// The shortcuts at `place` that can matter if no lane holds more than `largest`.
#[inline(always)]
fn relevant(rows: &Rows<Shortcut>, place: u32, largest: f32) -> impl Iterator<Item = &Shortcut> {
    let row = rows.row(place).iter();
    row.take_while(move |shortcut| shortcut.threshold <= largest)
}

#[inline(always)]
fn fetch_row(rows: &Rows<Shortcut>, node: Option<&Selected>) {
    let start = node.map_or(0, |node| rows.offsets[node.place as usize] as usize);
    (0..3).for_each(|line| prefetch(&rows.entries, start + line * 64 / size_of::<Shortcut>()));
}
