//! Nested dissection: a small separator goes last, and the parts that it leaves are ordered alike.

use alloc::{vec, vec::Vec};

use super::separator;
use crate::cores;
use crate::rows::Rows;
use crate::search::NONE;

/// Each node's neighbours, with no loops or repeats.
pub(super) type Neighbours = Rows<u32>;

/// Eliminating a node with no more neighbours than this leaves no more edges than there were.
const FEW_NEIGHBOURS: usize = 3;

/// The order within a part this small hardly matters.
const SMALL_PART: usize = 4;

/// Some of the graph: its nodes' own numbers, and their neighbours by place in that list.
struct Part {
    names: Vec<u32>,
    neighbours: Neighbours,
}

/// The nodes from lowest to highest, or `None` if a separator has more than `largest_cut`.
pub(super) fn order(neighbours: &Neighbours, largest_cut: usize) -> Option<Vec<u32>> {
    let names = (0..neighbours.len() as u32).collect();
    let mut core = Part {
        names,
        neighbours: neighbours.clone(),
    };
    let mut order = Vec::with_capacity(neighbours.len());
    // Rounds go on while they pay, so their sizes fall geometrically.
    loop {
        let before = core.names.len();
        core = core.peeled(&mut order);
        if 16 * core.names.len() >= 15 * before {
            break;
        }
    }
    order.extend(core.order_without(&[], largest_cut)?);
    Some(order)
}

impl Part {
    /// What is left after eliminating nodes with few neighbours. No two of them are adjacent, so a
    /// chain becomes a tree of logarithmic depth.
    fn peeled(&self, order: &mut Vec<u32>) -> Self {
        let nodes = || 0..self.names.len() as u32;
        let mut is_gone = vec![false; self.names.len()];
        for degree in 0..=FEW_NEIGHBOURS {
            for node in nodes().filter(|&node| self.neighbours.row(node).len() == degree) {
                let row = self.neighbours.row(node);
                is_gone[node as usize] = row.iter().all(|&other| !is_gone[other as usize]);
            }
            // Nodes with three neighbours wait for the cheaper ones.
            if degree == 2 && 16 * is_gone.iter().filter(|&&gone| gone).count() > is_gone.len() {
                break;
            }
        }
        let (mut names, mut places) = (Vec::new(), vec![NONE; is_gone.len()]);
        for (node, &name) in self.names.iter().enumerate() {
            if is_gone[node] {
                order.push(name);
            } else {
                places[node] = names.len() as u32;
                names.push(name);
            }
        }
        let mut neighbours = Rows::with_capacity(names.len(), self.neighbours.entries.len());
        let mut last_listed_by = vec![NONE; is_gone.len()];
        for node in nodes().filter(|&node| !is_gone[node as usize]) {
            last_listed_by[node as usize] = node;
            let others =
                self.neighbours
                    .row(node)
                    .iter()
                    .flat_map(|other| match is_gone[*other as usize] {
                        true => self.neighbours.row(*other),
                        false => core::slice::from_ref(other),
                    });
            let new = others.filter(|&&other| {
                core::mem::replace(&mut last_listed_by[other as usize], node) != node
            });
            neighbours.push_row(new.map(|&other| places[other as usize]));
        }
        Self { names, neighbours }
    }

    /// The order of a connected part.
    fn order(self, largest_cut: usize) -> Option<Vec<u32>> {
        let cut = separator::find(&self.neighbours, largest_cut)?;
        let mut order = self.order_without(&cut, largest_cut)?;
        order.extend(cut.iter().map(|&node| self.names[node as usize]));
        Some(order)
    }

    /// The order of the components that `cut` leaves.
    fn order_without(&self, cut: &[u32], largest_cut: usize) -> Option<Vec<u32>> {
        const CUT: u32 = NONE - 1;
        let mut places = vec![NONE; self.names.len()];
        cut.iter().for_each(|&node| places[node as usize] = CUT);
        let (mut order, mut parts, mut queue) = (Vec::new(), Vec::new(), Vec::new());
        for start in 0..self.names.len() as u32 {
            if places[start as usize] != NONE {
                continue;
            }
            // Breadth first, so that neighbours get near numbers and the last node is a far one.
            places[start as usize] = 0;
            queue.clear();
            queue.push(start);
            let (mut place, mut edge_count) = (0, 0);
            while let Some(&node) = queue.get(place) {
                for &other in self.neighbours.row(node) {
                    if places[other as usize] == NONE {
                        places[other as usize] = queue.len() as u32;
                        queue.push(other);
                    }
                }
                edge_count += self.neighbours.row(node).len();
                place += 1;
            }
            let names = queue.iter().map(|&node| self.names[node as usize]);
            if queue.len() <= SMALL_PART {
                order.extend(names);
                continue;
            }
            let mut neighbours = Rows::with_capacity(queue.len(), edge_count);
            for &node in &queue {
                let others = self
                    .neighbours
                    .row(node)
                    .iter()
                    .map(|&other| places[other as usize]);
                neighbours.push_row(others.filter(|&place| place != CUT));
            }
            parts.push(Self {
                names: names.collect(),
                neighbours,
            });
        }
        for part in cores::map(4 * self.neighbours.entries.len(), parts, |part| {
            part.order(largest_cut)
        }) {
            order.extend(part?);
        }
        Some(order)
    }
}
