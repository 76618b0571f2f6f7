//! Making sure of an answer from a tier that lacks arcs.
//!
//! In a dense graph a first pass reads only the tier's lists, and notes each that may have lacked an
//! arc. If one still may, given the answer, a second pass looks for a better route. There the
//! forward side reads on in the graph's own row. The backward side cannot, so what a list of its
//! leaves out counts as waiting in its queue for ever, and the forward side goes on until that
//! cannot matter.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Real};

use super::{Pass, Taken};
use crate::prepared::goals::Goal;
use crate::prepared::stretches::GiveUp;
use crate::prepared::tier::{Listing, Order};
use crate::search::NONE;

impl<F: Real, G: Goal<F>> Pass<'_, F, G> {
    /// The best walk in the whole graph, if that beats `best`.
    #[inline(never)]
    pub(super) fn make_sure(&mut self) -> Result<Option<Vec<ArcId>>, GiveUp> {
        self.start()?;
        let (forward, backward) = if G::LABELS_GO_FORWARD { (0, 1) } else { (1, 0) };
        let (mut unread, mut known_at) = (F::zero(), self.best);
        let mut sifted = Vec::new();
        loop {
            if known_at < self.best {
                let doubts = self
                    .meet
                    .doubts
                    .iter()
                    .map(|&(taken, _)| self.left_unread(taken));
                (unread, known_at) = (doubts.fold(F::zero(), F::greater), self.best);
            }
            let queued = [self.meet.step_queue.peek(), self.meet.stretch_queue.peek()];
            let [(step, label), (stretch, efficiency)] =
                queued.map(|top| top.unwrap_or((NONE, F::zero())));
            let mut tops = [label, efficiency];
            let is_held_up = tops[backward] <= unread;
            tops[backward] = tops[backward].greater(unread);
            if tops.contains(&F::zero()) || self.is_decided(tops) {
                return Ok(self.walk());
            }
            let taken = [Taken::Step(step, label), Taken::Stretch(stretch, tops[0])];
            let side = if is_held_up || self.cost(forward, 0) <= self.cost(backward, 0) {
                forward
            } else {
                backward
            };
            let (taken, node) = (taken[side], self.node_of(taken[side]));
            let mut listing = self.list(taken);
            if !listing.is_whole && self.is_live(taken) {
                if side == forward {
                    let length = self.graph.row(node.into()).len();
                    sifted.clear();
                    sifted.try_reserve(length)?;
                    self.wanted(taken)
                        .sift(self.graph, node, self.meet.simd, &mut sifted);
                    self.works[side].arcs += length as u64 / 4;
                    listing = Listing {
                        arcs: &sifted,
                        order: Order::Unranked,
                        is_whole: true,
                    };
                } else {
                    let [by_most, by_factor] =
                        self.sides[side].both_lists(node, &self.wanted(taken));
                    self.pop(taken);
                    self.extend(taken, tops, by_most)?;
                    self.extend(taken, tops, by_factor)?;
                    unread = unread.greater(self.left_unread(taken));
                    continue;
                }
            }
            self.take(taken, tops, listing)?;
        }
    }

    pub(super) fn is_in_doubt(&self) -> bool {
        let is_doubtful = |&(taken, order): &(Taken<F>, Order)| {
            let lists = self
                .side_of(taken)
                .both_lists(self.node_of(taken), &self.wanted(taken));
            self.can_matter(taken)
                && lists
                    .iter()
                    .any(|list| list.order == order && !list.is_whole)
        };
        self.best < self.limit && self.meet.doubts.iter().any(is_doubtful)
    }

    /// The place in its queue of what both lists of `taken` leave out: 0 if that cannot matter.
    fn left_unread(&self, taken: Taken<F>) -> F {
        if !self.can_matter(taken) || self.list(taken).is_whole {
            return F::zero();
        }
        let key = match taken {
            Taken::Step(_, label) => label,
            Taken::Stretch(stretch, _) => self.meet.stretches.get(stretch).efficiency,
        };
        let [_, factor] = self.side_of(taken).left_out(self.node_of(taken));
        (key * (factor / self.graph.max_factor())).greater(F::FLOOR)
    }
}
