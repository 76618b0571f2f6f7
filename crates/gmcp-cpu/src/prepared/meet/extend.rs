//! Relaxing the arcs of a label or a stretch, and trying each result against the other side.

use gmcp_graph::{ArcId, Real};

use super::{Pass, Step, Taken};
use crate::prepared::goals::Goal;
use crate::prepared::stretches::{GiveUp, Stretch};
use crate::prepared::tier::Listing;
use crate::search::{NONE, prefetch};

impl<F: Real, G: Goal<F>> Pass<'_, F, G> {
    #[inline(always)]
    pub(super) fn extend(
        &mut self,
        taken: Taken<F>,
        tops: [F; 2],
        listing: Listing<'_, F>,
    ) -> Result<(), GiveUp> {
        if !listing.is_whole {
            self.meet.doubts.try_reserve(1)?;
            self.meet.doubts.push((taken, listing.order));
        }
        // Start loading the nodes that the row begins with, so that their cache misses overlap.
        for arc in listing.arcs.iter().take(8) {
            prefetch(&self.meet.nodes, arc.other_end as usize);
        }
        match taken {
            Taken::Step(step, label) => {
                self.extend_label(step, label, listing, self.between * tops[1])
            }
            Taken::Stretch(stretch, top) => self.extend_stretch(stretch, top, listing),
        }
    }

    /// Relaxes the arcs after the top label. No untried rest of a route keeps more than `onward`.
    #[inline(always)]
    fn extend_label(
        &mut self,
        before: u32,
        top: F,
        listing: Listing<'_, F>,
        onward: F,
    ) -> Result<(), GiveUp> {
        let (meet, goal) = (&mut *self.meet, self.goal);
        if meet.steps.len() > (NONE as usize / 2).min(8 * meet.nodes.len() + 4096) {
            return Err(GiveUp);
        }
        meet.steps.try_reserve(listing.arcs.len())?;
        meet.step_queue.try_reserve(listing.arcs.len())?;
        let hops = meet.steps[before as usize].hops;
        for arc in listing.arcs {
            if listing.ends_at(arc, &goal.wanted_after_label(top, self.best)) {
                break;
            }
            self.works[0].arcs += 1;
            let label = goal.cross(top, hops, arc);
            let node = &mut meet.nodes[arc.other_end as usize];
            if label <= node.label.greater(self.best)
                || !self.limits.allows(ArcId::new(arc.arc), arc.other_end)
            {
                continue;
            }
            let step = meet.steps.len() as u32;
            meet.steps.push(Step {
                node: arc.other_end,
                arc: arc.arc,
                before,
                hops: hops + 1,
            });
            (node.label, node.step) = (label, step);
            for (id, stretch) in meet.stretches.list(node.stretches) {
                let value = goal.join(&stretch, label, hops + 1);
                if value > self.best {
                    (self.best, self.meeting) = (value, Some((step, id)));
                }
            }
            if (label * onward).greater(F::FLOOR) > self.best {
                meet.step_queue.push(step, label);
                prefetch(&self.sides[0].by_most.offsets, arc.other_end as usize);
            }
        }
        Ok(())
    }

    /// Relaxes the arcs beyond the most efficient stretch. `top` is the top label.
    #[inline(always)]
    fn extend_stretch(&mut self, rest: u32, top: F, listing: Listing<'_, F>) -> Result<(), GiveUp> {
        let (meet, goal) = (&mut *self.meet, self.goal);
        meet.stretch_queue.try_reserve(listing.arcs.len())?;
        let shorter = meet.stretches.get(rest);
        for arc in listing.arcs {
            if listing.ends_at(arc, &goal.wanted_after_stretch(&shorter, top, self.best)) {
                break;
            }
            self.works[1].arcs += 1;
            let efficiency = shorter.efficiency * G::weigh(arc.factor);
            // An efficiency held at the floor would overstate what a large amount delivers.
            if efficiency < F::FLOOR {
                return Err(GiveUp);
            }
            let most = G::lengthen(&shorter, arc);
            let stretch = Stretch {
                efficiency,
                most,
                node: arc.other_end,
                arc: arc.arc,
                rest,
            };
            let node = &mut meet.nodes[arc.other_end as usize];
            let (ceiling, best) = (top.greater(node.label), self.best);
            if goal.bound(&stretch, ceiling) <= best
                || !self.limits.allows(ArcId::new(arc.arc), arc.other_end)
            {
                continue;
            }
            let dominates =
                |one: &Stretch<F>, other: &Stretch<F>| goal.dominates(one, other, ceiling, best);
            let Some(id) = meet
                .stretches
                .insert(&mut node.stretches, stretch, dominates)?
            else {
                continue;
            };
            if node.step != NONE {
                let value = goal.join(&stretch, node.label, meet.steps[node.step as usize].hops);
                if value > self.best {
                    (self.best, self.meeting) = (value, Some((node.step, id)));
                }
            }
            if goal.bound(&stretch, ceiling * self.between) > self.best {
                meet.stretch_queue.push(id, efficiency);
                prefetch(&self.sides[1].by_most.offsets, arc.other_end as usize);
            }
        }
        Ok(())
    }
}
