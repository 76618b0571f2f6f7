//! An index that picks its technique, and is built a step at a time.

mod tables;
#[cfg(test)]
mod tests;

use alloc::{boxed::Box, sync::Arc};
use core::any::Any;

use gmcp_graph::{ArcId, GraphView, Query, Real};

use super::hierarchy::{ChordalSupergraph, Hierarchy};
use super::hub_labels::{Budget, HubLabels, LabelEngine};
use super::landmarks::Landmarks;
use super::outdated::HierarchyEngine;
use super::ranked::{PreparedSolver, RankedGraph, is_dense, preparing_cost};
use crate::base::{SolveError, Work};
use crate::engine::{Engine, Found, Limits};

/// The queries on which techniques are compared.
const TRIALS: u32 = 8;

/// Roughly the nanoseconds per arc to build a hierarchy, and to customise one whose order is known.
const CONTRACTION_COST: u64 = 1500;
const CUSTOMISING_COST: u64 = 500;

type AnyEngine<'a, F> = Box<dyn Engine<F> + Send + 'a>;

/// What speeds up the searches of one graph. It borrows nothing, and is cheap to clone.
///
/// It starts empty. The first [`step`](Self::step) ranks each node's arcs for a bidirectional
/// search, as [`Prepared`](crate::Prepared) does. If searches still cover much of the graph, as on
/// roads and grids, the second builds a customisable contraction hierarchy, or landmarks (ALT) where
/// that would blow up. A technique that does not suit, or does not fit in memory, is skipped. The
/// choice goes by counts, so it is the same on every run.
///
/// ```
/// use gmcp_cpu::engine::{Engines, Index};
/// use gmcp_cpu::{Graph, Query, Solver};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (1, 2, 4.0, 0.75), (0, 2, 2.0, 1.0)])?;
/// let mut index = Index::default();
/// while index.step_cost(graph.view()).is_some() {
///     index = index.step(graph.view());
/// }
/// let engine = index.engine(graph.view());
/// let mut engines = Engines::new(&graph).with(engine).with(Solver::new(&graph));
/// assert_eq!(engines.solve(Query::new(0, 2))?.unwrap().delivered(), 3.0);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Index {
    technique: Technique,
    next: NextStep,
    /// The numbers of nodes and arcs of the graph that it was built for.
    counts: [usize; 2],
    /// Those for tables alone.
    hub_labels: Option<Arc<HubLabels>>,
    /// What the last attempt at those could spend.
    label_attempt: Budget,
}

#[derive(Clone, Debug, Default)]
enum Technique {
    #[default]
    None,
    Ranked(Arc<RankedGraph<f64>>),
    RankedF32(Arc<RankedGraph<f32>>),
    /// Hub labels for routes.
    Labelled(Arc<RankedGraph<f64>>, Arc<HubLabels>),
    Landmarks(Arc<RankedGraph<f64>>, Arc<Landmarks>),
    Hierarchy(Arc<Hierarchy>),
    /// A hierarchy, and the arcs whose values have fallen since.
    Outdated(Arc<Hierarchy>, Arc<Limits>),
}

#[derive(Clone, Debug, Default)]
enum NextStep {
    #[default]
    Ranked,
    HierarchyOrLandmarks,
    /// Give new values to a hierarchy whose order is known.
    Customise(Arc<ChordalSupergraph>),
    /// Build landmarks again, since they suited these arcs with other values.
    Landmarks,
    None,
}

impl Index {
    /// No index takes more steps than this.
    pub(crate) const MOST_STEPS: usize = 2;

    /// Roughly the nanoseconds that the next step takes, to weigh against
    /// [`Work::cost`](crate::Work::cost), or `None` if there is none. A graph with gains has none.
    pub fn step_cost(&self, graph: GraphView<'_>) -> Option<u64> {
        self.step_cost_in(graph)
    }

    pub(crate) fn step_cost_in<F: Real>(&self, graph: GraphView<'_, F>) -> Option<u64> {
        let arc_count = graph.arc_count() as u64;
        match self.next {
            _ if graph.has_gains() => None,
            NextStep::Ranked => Some(preparing_cost(graph)),
            NextStep::HierarchyOrLandmarks => Some(CONTRACTION_COST * arc_count),
            NextStep::Customise(_) | NextStep::Landmarks => Some(CUSTOMISING_COST * arc_count),
            NextStep::None => None,
        }
    }

    /// The index after its next step, which uses all cores. Pass the same graph every time.
    #[must_use]
    pub fn step(&self, graph: GraphView<'_>) -> Self {
        // Started from one of rayon's own threads, each parallel loop is spared waking another.
        match crate::base::cores::count() {
            1 => self.step_in_pool(graph),
            _ => rayon::scope(|_| self.step_in_pool(graph)),
        }
    }

    /// [`step`](Self::step) in any precision. In `f32` there is only the first.
    pub(crate) fn step_in<F: Real>(&self, graph: GraphView<'_, F>) -> Self {
        type Step<F> = fn(&Index, GraphView<'_, F>) -> Index;
        if let Some(step) = same_type::<Step<f64>, Step<F>>(Self::step) {
            return step(self, graph);
        }
        let ranked = RankedGraph::new(graph).ok().map(Arc::new);
        let ranked = ranked.and_then(same_type).map(Technique::RankedF32);
        self.followed_by(graph, ranked, NextStep::None)
    }

    fn step_in_pool(&self, graph: GraphView<'_>) -> Self {
        let current = self.technique_for(graph);
        let (technique, next) = match (&self.next, current) {
            _ if graph.has_gains() => (None, NextStep::None),
            (NextStep::Ranked, _) if is_dense(graph) => (ranked(graph), NextStep::None),
            (NextStep::Ranked, _) => (ranked(graph), NextStep::HierarchyOrLandmarks),
            (NextStep::HierarchyOrLandmarks, Technique::Ranked(ranked)) => {
                (hierarchy_or_landmarks(graph, ranked, true), NextStep::None)
            }
            (NextStep::Customise(chordal), _) => match hierarchy(graph, chordal.clone()) {
                Some(hierarchy) => (Some(hierarchy), NextStep::None),
                None => (ranked_or_landmarks(graph), NextStep::None),
            },
            (NextStep::Landmarks, _) => (ranked_or_landmarks(graph), NextStep::None),
            _ => (None, NextStep::None),
        };
        self.followed_by(graph, technique, next)
    }

    fn followed_by<F: Real>(
        &self,
        graph: GraphView<'_, F>,
        technique: Option<Technique>,
        next: NextStep,
    ) -> Self {
        let counts = [graph.node_count(), graph.arc_count()];
        let (technique, next) = match technique {
            Some(technique) => (technique, next),
            None => (self.technique_for(graph).clone(), NextStep::None),
        };
        Self {
            technique,
            next,
            counts,
            ..Self::default()
        }
    }

    /// An empty index for the same arcs with other values. It keeps what depends on the arcs alone,
    /// so its steps cost less.
    #[must_use]
    pub fn for_new_values(&self) -> Self {
        let next = match (&self.technique, &self.next) {
            (Technique::Hierarchy(hierarchy), _) => NextStep::Customise(hierarchy.chordal()),
            (Technique::Landmarks(..), _) => NextStep::Landmarks,
            (_, kept @ (NextStep::Customise(_) | NextStep::Landmarks)) => kept.clone(),
            _ => NextStep::Ranked,
        };
        Self {
            next,
            ..Self::default()
        }
    }

    /// As [`for_new_values`](Self::for_new_values), if the values of `arcs` have fallen and no other
    /// has changed. Until the next step, a hierarchy goes on answering, by A* where they are in
    /// the way.
    #[must_use]
    pub fn for_lower_values(&self, arcs: impl IntoIterator<Item = ArcId>) -> Self {
        let (hierarchy, mut lowered) = match &self.technique {
            Technique::Hierarchy(hierarchy) => (hierarchy, Limits::default()),
            Technique::Outdated(hierarchy, lowered) => (hierarchy, Limits::clone(lowered)),
            _ => return self.for_new_values(),
        };
        let arcs = arcs.into_iter().filter(|arc| arc.index() < self.counts[1]);
        arcs.for_each(|arc| lowered.avoid_arc(arc));
        let technique = Technique::Outdated(hierarchy.clone(), Arc::new(lowered));
        Self {
            technique,
            counts: self.counts,
            ..self.for_new_values()
        }
    }

    /// An engine with buffers of its own, for the graph that the index was built on. What it cannot
    /// vouch for it leaves undecided, so put a [`Solver`](crate::Solver) behind it.
    pub fn engine<'a>(&'a self, graph: GraphView<'a>) -> impl Engine + Send + 'a {
        self.technique_for(graph).engine(graph)
    }

    /// [`engine`](Self::engine) in any precision.
    pub(crate) fn engine_in<'a, F: Real>(
        &'a self,
        graph: GraphView<'a, F>,
    ) -> Option<AnyEngine<'a, F>> {
        type Make<F> = for<'a> fn(&'a Technique, GraphView<'a, F>) -> AnyEngine<'a, F>;
        match self.technique_for(graph) {
            Technique::RankedF32(ranked) => {
                let ranked = (&**ranked as &dyn Any).downcast_ref()?;
                Some(Box::new(PreparedSolver::new(graph, ranked)))
            }
            technique => Some(same_type::<Make<f64>, Make<F>>(Technique::engine)?(
                technique, graph,
            )),
        }
    }

    /// A hierarchy, whether or not it would be chosen.
    #[cfg(test)]
    pub(crate) fn with_hierarchy(graph: GraphView<'_>) -> Option<Self> {
        let technique = hierarchy(graph, Arc::new(ChordalSupergraph::of(graph)?))?;
        Some(Self::default().followed_by(graph, Some(technique), NextStep::None))
    }

    /// `"none"`, `"tier"` (the ranked arcs), `"landmarks"`, `"hierarchy"`, `"outdated hierarchy"`
    /// or `"hub labels"`, which stand beside the ranked arcs. Later releases may add others.
    pub fn technique(&self) -> &'static str {
        match self.technique {
            _ if self.hub_labels.is_some() => "hub labels",
            Technique::Labelled(..) => "hub labels",
            Technique::None => "none",
            Technique::Ranked(_) | Technique::RankedF32(_) => "tier",
            Technique::Landmarks(..) => "landmarks",
            Technique::Hierarchy(_) => "hierarchy",
            Technique::Outdated(..) => "outdated hierarchy",
        }
    }

    /// The bytes that the index takes, beside the graph's.
    pub fn memory_bytes(&self) -> usize {
        match &self.technique {
            Technique::None => 0,
            Technique::Ranked(ranked) => {
                ranked.memory_bytes()
                    + self
                        .hub_labels
                        .as_deref()
                        .map_or(0, HubLabels::memory_bytes)
            }
            Technique::Labelled(ranked, labels) => ranked.memory_bytes() + labels.memory_bytes(),
            Technique::RankedF32(ranked) => ranked.memory_bytes(),
            Technique::Landmarks(ranked, landmarks) => {
                ranked.memory_bytes() + landmarks.memory_bytes()
            }
            Technique::Hierarchy(hierarchy) | Technique::Outdated(hierarchy, _) => {
                hierarchy.memory_bytes()
            }
        }
    }

    fn technique_for<F: Real>(&self, graph: GraphView<'_, F>) -> &Technique {
        match self.counts == [graph.node_count(), graph.arc_count()] {
            true => &self.technique,
            false => &Technique::None,
        }
    }
}

impl Technique {
    fn engine<'a>(&'a self, graph: GraphView<'a>) -> AnyEngine<'a, f64> {
        match self {
            Self::None | Self::RankedF32(_) => Box::new(NoIndex),
            Self::Ranked(ranked) => Box::new(PreparedSolver::new(graph, ranked)),
            Self::Labelled(ranked, labels) => Box::new(LabelEngine::new(
                graph,
                labels,
                PreparedSolver::new(graph, ranked),
            )),
            Self::Landmarks(ranked, landmarks) => Box::new(landmarks.engine(graph, ranked)),
            Self::Hierarchy(hierarchy) => Box::new(HierarchyEngine::new(hierarchy, graph, None)),
            Self::Outdated(hierarchy, lowered) => {
                Box::new(HierarchyEngine::new(hierarchy, graph, Some(lowered)))
            }
        }
    }

    /// The mean cost of some queries between nodes spread over the graph.
    fn trial(&self, graph: GraphView<'_>) -> u64 {
        let mut engine = self.engine(graph);
        let node = |step: u32| {
            ((u64::from(step.wrapping_mul(0x9E37_79B9)) * graph.node_count() as u64) >> 32) as u32
        };
        let cost = |trial: u32| {
            let query = Query::new(node(trial + 1), node(trial * trial + TRIALS + 1));
            match engine.most(query.with_supply(f64::MAX), &Limits::default()) {
                Ok(Found::Undecided) | Err(_) => {
                    engine.last_work().cost() + Work::of_whole(graph).cost() / 2
                }
                Ok(_) => engine.last_work().cost(),
            }
        };
        (0..TRIALS).map(cost).sum::<u64>() / u64::from(TRIALS)
    }
}

struct NoIndex;

impl Engine for NoIndex {
    fn most(&mut self, _: Query, _: &Limits) -> Result<Found, SolveError> {
        Ok(Found::Undecided)
    }
}

/// `value`, if `A` and `B` are the same type. It lets generic code reach what exists for one float.
fn same_type<A: 'static, B: 'static>(value: A) -> Option<B> {
    (&mut Some(value) as &mut dyn Any)
        .downcast_mut()
        .and_then(Option::take)
}

fn ranked(graph: GraphView<'_>) -> Option<Technique> {
    Some(Technique::Ranked(Arc::new(RankedGraph::new(graph).ok()?)))
}

fn hierarchy(graph: GraphView<'_>, chordal: Arc<ChordalSupergraph>) -> Option<Technique> {
    Some(Technique::Hierarchy(Arc::new(Hierarchy::new(
        graph, chordal,
    )?)))
}

fn ranked_or_landmarks(graph: GraphView<'_>) -> Option<Technique> {
    let ranked = Arc::new(RankedGraph::new(graph).ok()?);
    hierarchy_or_landmarks(graph, &ranked, false).or(Some(Technique::Ranked(ranked)))
}

/// A hierarchy or landmarks, if searches on the ranked arcs cover much of the graph and trial
/// queries show that it beats them.
fn hierarchy_or_landmarks(
    graph: GraphView<'_>,
    ranked: &Arc<RankedGraph<f64>>,
    tries_hierarchy: bool,
) -> Option<Technique> {
    let to_beat = Technique::Ranked(ranked.clone()).trial(graph);
    if to_beat <= Work::of_whole(graph).cost() / 48 {
        return None;
    }
    let is_better = |technique: &Technique| technique.trial(graph) < to_beat;
    let chordal = tries_hierarchy
        .then(|| ChordalSupergraph::of(graph))
        .flatten();
    let hierarchy = chordal.and_then(|chordal| hierarchy(graph, Arc::new(chordal)));
    hierarchy.filter(is_better).or_else(|| {
        let landmarks = Arc::new(Landmarks::new(ranked).ok()?);
        // Settling a node costs about twice as much with landmarks.
        Some(Technique::Landmarks(ranked.clone(), landmarks))
            .filter(|landmarks| 2 * landmarks.trial(graph) < to_beat)
    })
}
