//! A* for a question that makes many searches to one target, as K routes and the curve do.
//!
//! One potential serves them all. It is the engine's, if that has a hierarchy. Otherwise plain trees
//! are grown, once the engine's own searches would cost more than those.

use gmcp_graph::{GraphView, Query, Real, Route};

use crate::base::{Incoming, SolveError, Work};
use crate::engine::{Engine, Found, Guided, Limits, Merit, ParetoSearch, Task, Trees, Wanted};
use crate::search::source_label;

/// The steps of a short search: so many, and so many more for each arc of a known route.
const FIRST_STEPS: u64 = 64;
const STEPS_PER_HOP: u64 = 2;

/// The engine is faster than a search that takes a step for one in this many nodes.
const NODES_PER_STEP: u64 = 16;

pub(super) struct Guide<'a, F> {
    graph: GraphView<'a, F>,
    query: Query<F>,
    limits: &'a Limits,
    /// What the best route delivers.
    ceiling: F,
    trees: Option<(ParetoSearch<F>, Trees<'a, F>, Incoming)>,
    /// What the engine's searches may still cost before trees pay, unless those have been tried.
    rent_left: Option<u64>,
    last_cost: u64,
    /// The arcs that A* has read since the last tree was grown.
    arcs_read: u64,
}

impl<'a, F: Real> Guide<'a, F> {
    pub(super) fn new(
        graph: GraphView<'a, F>,
        (query, limits): (Query<F>, &'a Limits),
        ceiling: F,
    ) -> Self {
        // Trees first group the arcs by head. With gains, every search reads the whole graph.
        let cost = 2 * Work::of_whole(graph).cost() + 10 * graph.arc_count() as u64;
        Self {
            graph,
            query: query.with_supply(source_label(query.supply())),
            limits,
            ceiling,
            trees: None,
            rent_left: Some(if graph.has_gains() { 0 } else { cost }),
            last_cost: 0,
            arcs_read: 0,
        }
    }

    /// Notes the `work` of one of the engine's searches.
    pub(super) fn charge(&mut self, work: Work) {
        self.last_cost = work.cost();
        self.rent_left = (self.rent_left).map(|left| left.saturating_sub(work.cost()));
    }

    /// Grows the first tree if it pays for so many `searches`, and returns whether there are trees.
    pub(super) fn grow_if_it_pays(&mut self, searches: usize) -> Result<bool, SolveError> {
        let to_come = self.last_cost.saturating_mul(searches as u64);
        if self.rent_left.take_if(|left| to_come >= *left).is_some() {
            let (graph, incoming) = (self.graph, Incoming::of(self.graph)?);
            if let Some(trees) =
                Trees::new((graph, &incoming), (self.query, self.limits), F::zero())?
            {
                self.trees = Some((ParetoSearch::new(graph.node_count())?, trees, incoming));
            }
        }
        Ok(self.trees.is_some())
    }

    /// Whether there is no tree for `demand`, and the searches have cost more than one would.
    pub(super) fn is_loose(&self, demand: F) -> bool {
        self.arcs_read > self.graph.arc_count() as u64 / 2
            && (self.trees.as_ref()).is_some_and(|(_, trees, _)| trees.lacks(demand))
    }

    /// Tightens the potential for routes that deliver at least `demand`, and returns whether it could.
    pub(super) fn tighten(&mut self, demand: F) -> Result<bool, SolveError> {
        self.arcs_read = 0;
        (self.trees.as_mut()).map_or(Ok(false), |(_, trees, incoming)| {
            trees.tighten(incoming, demand)
        })
    }

    /// Prepares for so many `spurs` of `route` and of later routes, and returns whether they have a
    /// potential.
    pub(super) fn follow(
        &mut self,
        engine: &mut dyn Engine<F>,
        route: &Route<F>,
        spurs: usize,
    ) -> Result<bool, SolveError> {
        if self.guided(engine)?.is_none() {
            self.grow_if_it_pays(spurs)?;
        }
        let guided = self.guided(engine)?;
        Ok(guided
            .map(|guided| guided.search.follow(route))
            .transpose()?
            .is_some())
    }

    /// The task of finding a whole route.
    pub(super) fn task(&self, wanted: Wanted<F>, ceiling: F) -> Task<'a, F> {
        Task::new(self.graph, (self.query, self.limits), wanted, ceiling)
    }

    /// See [`ParetoSearch::bound`].
    pub(super) fn bound(
        &mut self,
        engine: &mut dyn Engine<F>,
        task: &Task<'_, F>,
    ) -> Result<Option<Merit<F>>, SolveError> {
        let unbounded = Merit {
            delivered: task.ceiling,
            efficiency: F::infinity(),
            hops: 0,
        };
        match self.guided(engine)? {
            Some(Guided { search, potential }) => search.bound(task, potential),
            None => Ok(Some(unbounded)),
        }
    }

    /// The walk that `task` wants, if a search finds it in a few steps for each of so many `hops`.
    /// One that `is_patient` goes on until the engine would be faster.
    pub(super) fn find(
        &mut self,
        engine: &mut dyn Engine<F>,
        task: &Task<'_, F>,
        (hops, is_patient): (usize, bool),
    ) -> Result<Found, SolveError> {
        let more = u64::from(is_patient) * self.graph.node_count() as u64 / NODES_PER_STEP;
        let budget = FIRST_STEPS + STEPS_PER_HOP * hops as u64 + more;
        let Some(Guided { search, potential }) = self.guided(engine)? else {
            return Ok(Found::Undecided);
        };
        let (found, work) = (search.run(task, potential, budget), search.work);
        self.arcs_read += work.arcs;
        found
    }

    fn guided<'b>(
        &'b mut self,
        engine: &'b mut dyn Engine<F>,
    ) -> Result<Option<Guided<'b, F>>, SolveError> {
        match &mut self.trees {
            Some((search, potential, _)) => Ok(Some(Guided { search, potential })),
            None => engine.guided(self.query, self.ceiling),
        }
    }
}
