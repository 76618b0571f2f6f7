//! Single routes from hub labels. What the labels do not know, the ranked arcs answer.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real};

use super::query::{Entry, HubLabels};
use crate::base::{SolveError, Work, push, reserved};
use crate::engine::{Engine, Found, Limits, Reach, just_below};
use crate::index::ranked::PreparedSolver;
use crate::search::source_label;

/// A walk through a hub: an entry of the source's forward label, and one of the target's backward
/// label.
#[derive(Clone, Copy)]
struct Meeting {
    efficiency: f64,
    delivered: f64,
    links: [u32; 2],
}

pub(in crate::index) struct LabelEngine<'a> {
    graph: GraphView<'a>,
    labels: &'a HubLabels,
    ranked: PreparedSolver<'a>,
    /// The last query, all of whose walks are in `meetings`. The rule for ties asks twice.
    last: Option<Query>,
    meetings: Vec<Meeting>,
    work: Work,
}

impl<'a> LabelEngine<'a> {
    pub(in crate::index) fn new(
        graph: GraphView<'a>,
        labels: &'a HubLabels,
        ranked: PreparedSolver<'a>,
    ) -> Self {
        Self {
            graph,
            labels,
            ranked,
            last: None,
            meetings: Vec::new(),
            work: Work::default(),
        }
    }

    /// Lists the walks of `query`, and returns whether they settle it.
    fn meet(&mut self, query: Query, limits: &Limits) -> Result<bool, SolveError> {
        query.check(self.graph)?;
        self.work = Work::default();
        if limits.avoids_anything() || query.supply() == 0.0 || query.source() == query.target() {
            return Ok(false);
        }
        if self.last.take() != Some(query) {
            self.meetings.clear();
            let [forward, backward] = &self.labels.rows;
            let (mut up, mut down) = (
                forward.row(query.source().get()),
                backward.row(query.target().get()),
            );
            self.work.arcs = (up.len() + down.len()) as u64;
            let supply = source_label(query.supply());
            while let (Some(one), Some(other)) = (up.first(), down.first()) {
                let hub = one.rank.min(other.rank);
                let (firsts, seconds) =
                    (split_off_hub(&mut up, hub), split_off_hub(&mut down, hub));
                for (first, second) in firsts
                    .iter()
                    .flat_map(|it| seconds.iter().map(move |other| (it, other)))
                {
                    let at_hub = (first.efficiency * supply).lesser(first.most);
                    let meeting = Meeting {
                        efficiency: first.efficiency * second.efficiency,
                        delivered: (second.efficiency * at_hub).lesser(second.most),
                        links: [first.link, second.link],
                    };
                    if meeting.efficiency.lesser(meeting.delivered) <= f64::FLOOR {
                        return Ok(false);
                    }
                    push(&mut self.meetings, meeting)?;
                }
            }
        }
        self.last = Some(query);
        Ok(true)
    }

    fn fullest(&self) -> Option<&Meeting> {
        (self.meetings.iter()).max_by(|one, other| one.delivered.total_cmp(&other.delivered))
    }

    fn hops(&self, meeting: &Meeting) -> [usize; 2] {
        (meeting.links).map(|link| self.labels.links[link as usize].hops as usize)
    }

    fn walk(&self, meeting: Option<&Meeting>) -> Result<Found, SolveError> {
        let Some(meeting) = meeting else {
            return Ok(Found::Nothing);
        };
        let hops = self.hops(meeting);
        let mut arcs = reserved(hops[0] + hops[1])?;
        for (mut link, hops) in meeting.links.into_iter().zip(hops) {
            for _ in 0..hops {
                let first = self.labels.links[link as usize];
                arcs.push(ArcId::new(first.arc));
                link = first.rest;
            }
        }
        // The second half was followed from the target.
        arcs[hops[0]..].reverse();
        Ok(Found::Walk(arcs))
    }

    fn on_ranked_arcs<T>(&mut self, search: impl FnOnce(&mut PreparedSolver<'a>) -> T) -> T {
        let found = search(&mut self.ranked);
        self.work = self.ranked.work();
        found
    }
}

/// Takes the entries for `hub` from the start of `label`.
#[inline(always)]
fn split_off_hub<'l>(label: &mut &'l [Entry], hub: u32) -> &'l [Entry] {
    let entries;
    (entries, *label) = label.split_at(label.iter().take_while(|it| it.rank == hub).count());
    entries
}

impl Engine for LabelEngine<'_> {
    fn most(&mut self, query: Query, limits: &Limits) -> Result<Found, SolveError> {
        match self.meet(query, limits)? {
            true => self.walk(self.fullest()),
            false => self.on_ranked_arcs(|ranked| ranked.most(query, limits)),
        }
    }

    fn least(&mut self, query: Query, amount: f64, limits: &Limits) -> Result<Found, SolveError> {
        if !self.meet(query, limits)? {
            return self.on_ranked_arcs(|ranked| ranked.least(query, amount, limits));
        }
        let enough = (self.meetings.iter()).filter(|it| it.delivered >= source_label(amount));
        let best = enough
            .clone()
            .fold(0.0, |best, it| it.efficiency.greater(best));
        let tying = enough.filter(|it| it.efficiency >= just_below(best));
        let length = |it: &&Meeting| {
            (
                self.hops(it).iter().sum::<usize>(),
                !it.efficiency.to_bits(),
            )
        };
        self.walk(tying.min_by_key(length))
    }

    fn delivery(&mut self, query: Query) -> Option<f64> {
        self.meet(query, &Limits::default()).ok()?.then_some(())?;
        Some(self.fullest()?.delivered)
    }

    fn shortest_path_tree(
        &mut self,
        from: NodeId,
        supply: f64,
    ) -> Result<Option<Reach<'_>>, SolveError> {
        self.work = Work::of_whole(self.graph);
        self.ranked.shortest_path_tree(from, supply)
    }

    fn last_work(&self) -> Work {
        self.work
    }
}
