//! A hierarchy for a graph in which some arcs are closed, or have lower values than it knows of.
//!
//! No route has become better. So if the best route of old uses none of those arcs, it is the best
//! still; and if there was none, there is none. Otherwise the old hierarchy still bounds every path,
//! which makes it a potential for A* on the graph as it is now.
//!
//! That potential misleads a search until it has passed the closed arc. So the search starts from
//! the end that is nearer to that arc, and turns round if it runs out of its budget.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, NodeId, Query};

use super::hierarchy::{Aim, EliminationTreeQuery, Hierarchy, HierarchyPotential};
use crate::base::{SolveError, Work, lazily};
use crate::engine::{Engine, Found, Guided, Limits, Pair, ParetoSearch, Task, Wanted};
use crate::search::source_label;

/// The steps of a first attempt: so many, and so many more for each arc of the old route.
const FIRST_STEPS: u64 = 256;
const STEPS_PER_HOP: u64 = 4;

/// The plain search is faster than an attempt that takes a step for one in this many nodes.
const NODES_PER_STEP: u64 = 4;

pub(super) struct HierarchyEngine<'a> {
    hierarchy: &'a Hierarchy,
    graph: GraphView<'a>,
    /// The arcs whose values fell, as the arcs that these limits avoid.
    lowered: Option<&'a Limits>,
    query: EliminationTreeQuery<'a>,
    /// The outages of one route all begin with the same query, so its answer is kept.
    last: Option<(Query, OldAnswer)>,
    /// To the target, and from the source.
    potentials: [Option<HierarchyPotential<'a>>; 2],
    search: Option<ParetoSearch<f64>>,
    /// It leaves out the potentials, whose cost depends on what the thread was asked before.
    work: Work,
}

/// What the hierarchy finds with nothing closed.
#[derive(Clone)]
struct OldAnswer {
    found: Found,
    /// No route delivers more now, or needs to.
    ceiling: f64,
    work: Work,
}

impl<'a> HierarchyEngine<'a> {
    pub(super) fn new(
        hierarchy: &'a Hierarchy,
        graph: GraphView<'a>,
        lowered: Option<&'a Limits>,
    ) -> Self {
        Self {
            hierarchy,
            graph,
            lowered,
            query: hierarchy.query(),
            last: None,
            potentials: [None, None],
            search: None,
            work: Work::default(),
        }
    }

    fn is_current(&self, limits: &Limits) -> bool {
        self.lowered.is_none() && !limits.avoids_anything()
    }

    /// The `old` answer if it still holds, and otherwise that of A*.
    fn renew(
        &mut self,
        (query, limits): (Query, &Limits),
        wanted: Wanted<f64>,
        old: OldAnswer,
    ) -> Result<Found, SolveError> {
        self.work = old.work;
        if limits.avoids_node(query.source()) || limits.avoids_node(query.target()) {
            return Ok(Found::Nothing);
        }
        let Found::Walk(arcs) = &old.found else {
            return Ok(old.found);
        };
        let is_changed = |&arc: &ArcId| {
            !limits.allows(arc, self.graph.heads()[arc.index()])
                || self.lowered.is_some_and(|lowered| lowered.avoids_arc(arc))
        };
        let Some(place) = arcs.iter().position(is_changed) else {
            return Ok(old.found);
        };
        let mut aim = Aim {
            query: query.with_supply(source_label(query.supply())),
            is_backward: 2 * place >= arcs.len(),
            ceiling: old.ceiling,
            is_scalar: false,
        };
        let mut budget = FIRST_STEPS + STEPS_PER_HOP * arcs.len() as u64;
        loop {
            for _ in 0..2 {
                aim.is_scalar = aim.is_backward && matches!(wanted, Wanted::Most);
                match self.attempt(aim, (wanted, limits), budget)? {
                    Found::Undecided => aim.is_backward ^= true,
                    decided => return Ok(decided),
                }
            }
            budget *= 4;
            if budget > self.graph.node_count() as u64 / NODES_PER_STEP {
                return Ok(Found::Undecided);
            }
        }
    }

    fn attempt(
        &mut self,
        aim: Aim,
        (wanted, limits): (Wanted<f64>, &Limits),
        budget: u64,
    ) -> Result<Found, SolveError> {
        let (graph, query) = (self.graph, aim.query);
        let mut task = Task::new(graph, (query, limits), wanted, aim.ceiling);
        if aim.is_backward {
            task.backward = Some(self.hierarchy.incoming(graph)?);
            (task.start, task.goal, task.first) = (task.goal, task.start, Pair::empty(aim.ceiling));
        }
        let Guided { search, potential } = self.aimed(aim)?;
        let mut found = search.run(&task, potential, budget)?;
        let work = search.work;
        self.work += work;
        if let (Found::Walk(arcs), true) = (&mut found, aim.is_backward) {
            arcs.reverse();
        }
        Ok(found)
    }

    fn aimed(&mut self, aim: Aim) -> Result<Guided<'_, f64>, SolveError> {
        let slot = &mut self.potentials[usize::from(aim.is_backward)];
        let potential = lazily(slot, || self.hierarchy.potential())?;
        potential.aim_at(aim);
        let search = lazily(&mut self.search, || {
            ParetoSearch::new(self.graph.node_count())
        })?;
        Ok(Guided { search, potential })
    }
}

impl Engine for HierarchyEngine<'_> {
    fn most(&mut self, query: Query, limits: &Limits) -> Result<Found, SolveError> {
        query.check(self.graph)?;
        let old = match &self.last {
            Some((last, old)) if *last == query => old.clone(),
            _ => {
                let (found, ceiling) = self.query.most(query);
                self.work = self.query.work();
                if self.is_current(limits) {
                    return Ok(found);
                }
                let old = OldAnswer {
                    found,
                    ceiling,
                    work: self.work,
                };
                self.last.insert((query, old)).1.clone()
            }
        };
        self.renew((query, limits), Wanted::Most, old)
    }

    fn least(&mut self, query: Query, amount: f64, limits: &Limits) -> Result<Found, SolveError> {
        query.check(self.graph)?;
        self.work = Work::default();
        if !self.hierarchy.breaks_ties() {
            return Ok(Found::Undecided);
        }
        let found = self.query.least(query, amount);
        self.work = self.query.work();
        if self.is_current(limits) {
            return Ok(found);
        }
        let old = OldAnswer {
            found,
            ceiling: source_label(amount),
            work: self.work,
        };
        self.renew((query, limits), Wanted::Least, old)
    }

    fn delivery(&mut self, query: Query) -> Option<f64> {
        let is_usable = self.lowered.is_none() && self.hierarchy.breaks_ties();
        query.check(self.graph).ok().filter(|()| is_usable)?;
        let delivered = self.query.delivery(query);
        self.work = self.query.work();
        Some(delivered).filter(|&delivered| delivered > 0.0)
    }

    fn everywhere(&mut self, source: NodeId, supply: f64) -> Result<Option<Vec<f64>>, SolveError> {
        self.graph.check_node(source)?;
        self.work = Work::default();
        if self.lowered.is_some() || supply == 0.0 {
            return Ok(None);
        }
        let delivered = self.query.everywhere(source, supply)?;
        self.work = self.query.work();
        Ok(Some(delivered))
    }

    fn guided(
        &mut self,
        query: Query,
        ceiling: f64,
    ) -> Result<Option<Guided<'_, f64>>, SolveError> {
        let aim = Aim {
            query,
            is_backward: false,
            is_scalar: false,
            ceiling,
        };
        let is_usable = self.hierarchy.breaks_ties();
        is_usable.then(|| self.aimed(aim)).transpose()
    }

    fn last_work(&self) -> Work {
        self.work
    }
}
