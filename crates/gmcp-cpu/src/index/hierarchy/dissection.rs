//! Nested dissection: a small separator goes last, and the parts that it leaves are ordered alike.

use alloc::vec::Vec;

use super::separator::{self, Neighbours};
use crate::base::{NONE, Rows, collected, copied, cores, filled, push, reserved};

/// Eliminating a node with no more neighbours than this leaves no more edges than there were.
const FEW_NEIGHBOURS: usize = 3;

/// The order within a part this small hardly matters.
const SMALL_PART: usize = 4;

/// A subgraph: the ids of its nodes, and their neighbours by position in that list.
struct Part {
    ids: Vec<u32>,
    neighbours: Neighbours,
}

/// The nodes from lowest to highest, or `None` if a separator has more than `largest_cut`.
pub(super) fn order(neighbours: &Neighbours, largest_cut: usize) -> Option<Vec<u32>> {
    let ids = collected(0..neighbours.len() as u32).ok()?;
    let mut core = Part {
        ids,
        neighbours: Rows {
            offsets: copied(&neighbours.offsets).ok()?,
            entries: copied(&neighbours.entries).ok()?,
        },
    };
    let mut order = reserved(neighbours.len()).ok()?;
    // A round must remove a 16th of the nodes for another to follow, so the total time is linear.
    loop {
        let before = core.ids.len();
        core = core.without_low_degrees(&mut order)?;
        if 16 * core.ids.len() >= 15 * before {
            break;
        }
    }
    order.extend(core.order_without(&[], largest_cut)?);
    Some(order)
}

impl Part {
    /// Appends an independent set of low-degree nodes to `order`, and returns what contracting them
    /// leaves. As no two are adjacent, a chain becomes a tree of logarithmic depth.
    fn without_low_degrees(&self, order: &mut Vec<u32>) -> Option<Self> {
        let nodes = || 0..self.ids.len() as u32;
        let mut is_gone = filled(self.ids.len(), false).ok()?;
        for degree in 0..=FEW_NEIGHBOURS {
            for node in nodes().filter(|&node| self.neighbours.row(node).len() == degree) {
                let row = self.neighbours.row(node);
                is_gone[node as usize] = row.iter().all(|&other| !is_gone[other as usize]);
            }
            // While many nodes have at most two neighbours, leave those with three for a later
            // round.
            if degree == 2 && 16 * is_gone.iter().filter(|&&gone| gone).count() > is_gone.len() {
                break;
            }
        }
        let (mut ids, mut places) = (
            reserved(is_gone.len()).ok()?,
            filled(is_gone.len(), NONE).ok()?,
        );
        for (node, &id) in self.ids.iter().enumerate() {
            if is_gone[node] {
                order.push(id);
            } else {
                places[node] = ids.len() as u32;
                ids.push(id);
            }
        }
        let mut neighbours = Rows::with_capacity(ids.len(), self.neighbours.entries.len())?;
        let mut last_listed_by = filled(is_gone.len(), NONE).ok()?;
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
        Some(Self { ids, neighbours })
    }

    /// The order of a connected part.
    fn order(self, largest_cut: usize) -> Option<Vec<u32>> {
        let cut = separator::find(&self.neighbours, largest_cut)?;
        let mut order = self.order_without(&cut, largest_cut)?;
        order.extend(cut.iter().map(|&node| self.ids[node as usize]));
        Some(order)
    }

    /// The order of the components that `cut` leaves.
    fn order_without(&self, cut: &[u32], largest_cut: usize) -> Option<Vec<u32>> {
        const CUT: u32 = NONE - 1;
        let mut places = filled(self.ids.len(), NONE).ok()?;
        cut.iter().for_each(|&node| places[node as usize] = CUT);
        let (mut order, mut queue) = (reserved(places.len()).ok()?, reserved(places.len()).ok()?);
        let mut parts = Vec::new();
        for start in 0..self.ids.len() as u32 {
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
            let ids = queue.iter().map(|&node| self.ids[node as usize]);
            if queue.len() <= SMALL_PART {
                order.extend(ids);
                continue;
            }
            let mut neighbours = Rows::with_capacity(queue.len(), edge_count)?;
            for &node in &queue {
                let others = self
                    .neighbours
                    .row(node)
                    .iter()
                    .map(|&other| places[other as usize]);
                neighbours.push_row(others.filter(|&place| place != CUT));
            }
            let ids = collected(ids).ok()?;
            push(&mut parts, Self { ids, neighbours }).ok()?;
        }
        for part in cores::map(4 * self.neighbours.entries.len(), parts, |part| {
            part.order(largest_cut)
        })
        .ok()?
        {
            order.extend(part?);
        }
        Some(order)
    }
}
