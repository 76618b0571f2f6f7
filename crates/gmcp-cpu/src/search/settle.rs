//! The label-setting loop, for any label and any way to cross an arc.

use super::dijkstra::Frontier;
use crate::base::Work;

/// What crossing `arc` would give `node`.
pub(crate) struct Offer<L> {
    pub(crate) node: u32,
    pub(crate) arc: u32,
    pub(crate) label: L,
}

/// Takes nodes from a seeded `frontier`, best first, until `is_done` accepts one, and records the
/// `offers` of each that improve a label. It is exact if no offer is better than the label that it
/// is made from, and a better label never makes a worse offer.
#[inline(always)]
pub(crate) fn settle<L: Copy + PartialOrd, S: Frontier<L>, I: Iterator<Item = Offer<L>>>(
    frontier: &mut S,
    mut is_done: impl FnMut(&S, u32, L) -> bool,
    mut offers: impl FnMut(u32, L) -> I,
) -> Work {
    let mut work = Work::default();
    while let Some((node, label)) = frontier.pop() {
        if is_done(frontier, node, label) {
            break;
        }
        work.nodes += 1;
        for offer in offers(node, label) {
            work.arcs += 1;
            if offer.label > frontier.label(offer.node) {
                frontier.record(offer.node, offer.label, offer.arc);
                frontier.enqueue(offer.node, offer.label);
            }
        }
    }
    work
}
