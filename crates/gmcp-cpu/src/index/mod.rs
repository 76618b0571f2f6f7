//! An index that picks its technique, and is built a step at a time.

mod hierarchy;
mod landmarks;
mod outdated;
#[cfg(test)]
mod tests;

use alloc::{boxed::Box, sync::Arc};

use gmcp_graph::{ArcId, GraphView, Query};

use crate::engine::{Engine, Found, Limits};
use crate::memory::room_for;
use crate::prepared::{BUFFER_BYTES, Tier, is_dense, preparing_cost};
use crate::{PreparedSolver, SolveError};
use hierarchy::{Hierarchy, Shape};
use landmarks::Landmarks;
use outdated::Outdated;

/// The queries on which techniques are compared.
const TRIALS: u32 = 8;

/// Roughly the nanoseconds per arc of a step beyond the tier.
const DEEPENING_COST: u64 = 1500;
const CUSTOMISING_COST: u64 = 500;

/// What speeds up the searches of one graph. It borrows nothing, and is cheap to clone.
///
/// It starts empty. The first [`step`](Self::step) builds the tier of [`Prepared`](crate::Prepared).
/// If searches still cover much of the graph, as on roads and grids, the second builds a
/// contraction hierarchy, or landmarks where that would blow up. A technique that does not suit, or
/// does not fit in memory, gives way. The choice goes by counts, so it is the same on every run.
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
    next: Step,
    /// The nodes and arcs of the graph that it was built for.
    counts: [usize; 2],
}

#[derive(Clone, Debug, Default)]
enum Technique {
    #[default]
    None,
    Tier(Arc<Tier<f64>>),
    Landmarks(Arc<Tier<f64>>, Arc<Landmarks>),
    Hierarchy(Arc<Hierarchy>),
    /// A hierarchy, and the arcs whose values have fallen since.
    Outdated(Arc<Hierarchy>, Arc<Limits>),
}

#[derive(Clone, Debug, Default)]
enum Step {
    #[default]
    Tier,
    Deepen,
    /// Give new values to a hierarchy whose order is known.
    Customise(Arc<Shape>),
    /// Landmarks suited these arcs with other values.
    Landmarks,
    None,
}

impl Index {
    /// Roughly the nanoseconds that the next step takes, to weigh against
    /// [`Work::cost`](crate::Work::cost), or `None` if there is none. A graph with gains has none.
    pub fn step_cost(&self, graph: GraphView<'_>) -> Option<u64> {
        let arc_count = graph.arc_count() as u64;
        match self.next {
            _ if graph.has_gains() => None,
            Step::Tier => Some(preparing_cost(graph)),
            Step::Deepen => Some(DEEPENING_COST * arc_count),
            Step::Customise(_) | Step::Landmarks => Some(CUSTOMISING_COST * arc_count),
            Step::None => None,
        }
    }

    /// The index after its next step, which uses all cores. Pass the same graph every time.
    #[must_use]
    pub fn step(&self, graph: GraphView<'_>) -> Self {
        // On a thread of the pool, a parallel loop need not wait for another to wake.
        rayon::scope(|_| self.step_in_pool(graph))
    }

    fn step_in_pool(&self, graph: GraphView<'_>) -> Self {
        let current = self.technique_for(graph);
        let (technique, next) = match (&self.next, current) {
            _ if graph.has_gains() => (None, Step::None),
            (Step::Tier, _) if is_dense(graph) => (tier(graph), Step::None),
            (Step::Tier, _) => (tier(graph), Step::Deepen),
            (Step::Deepen, Technique::Tier(tier)) => (deepen(graph, tier, true), Step::None),
            (Step::Customise(shape), _) => match hierarchy(graph, shape.clone()) {
                Some(hierarchy) => (Some(hierarchy), Step::None),
                None => (tier_or_landmarks(graph), Step::None),
            },
            (Step::Landmarks, _) => (tier_or_landmarks(graph), Step::None),
            _ => (None, Step::None),
        };
        // An index that leaves no room for searching is worse than none.
        let buffers = BUFFER_BYTES * graph.node_count() * rayon::current_num_threads();
        let counts = [graph.node_count(), graph.arc_count()];
        match technique.filter(|_| room_for(buffers).is_ok()) {
            Some(technique) => Self {
                technique,
                next,
                counts,
            },
            None => Self {
                technique: current.clone(),
                next: Step::None,
                counts,
            },
        }
    }

    /// An empty index for the same arcs with other values. It keeps what depends on the arcs alone,
    /// so its steps cost less.
    #[must_use]
    pub fn for_new_values(&self) -> Self {
        let next = match (&self.technique, &self.next) {
            (Technique::Hierarchy(hierarchy), _) => Step::Customise(hierarchy.shape()),
            (Technique::Landmarks(..), _) => Step::Landmarks,
            (_, kept @ (Step::Customise(_) | Step::Landmarks)) => kept.clone(),
            _ => Step::Tier,
        };
        Self {
            next,
            ..Self::default()
        }
    }

    /// As [`for_new_values`](Self::for_new_values), if the values of `arcs` have fallen and no other
    /// has changed. Until the next step, a hierarchy goes on answering whatever they do not affect.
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

    /// `"none"`, `"tier"`, `"landmarks"`, `"hierarchy"` or `"outdated hierarchy"`. Later releases may
    /// add others.
    pub fn technique(&self) -> &'static str {
        match self.technique {
            Technique::None => "none",
            Technique::Tier(_) => "tier",
            Technique::Landmarks(..) => "landmarks",
            Technique::Hierarchy(_) => "hierarchy",
            Technique::Outdated(..) => "outdated hierarchy",
        }
    }

    /// The bytes that the index takes, beside the graph's.
    pub fn memory_bytes(&self) -> usize {
        match &self.technique {
            Technique::None => 0,
            Technique::Tier(tier) => tier.memory_bytes(),
            Technique::Landmarks(tier, landmarks) => tier.memory_bytes() + landmarks.memory_bytes(),
            Technique::Hierarchy(hierarchy) | Technique::Outdated(hierarchy, _) => {
                hierarchy.memory_bytes()
            }
        }
    }

    fn technique_for(&self, graph: GraphView<'_>) -> &Technique {
        match self.counts == [graph.node_count(), graph.arc_count()] {
            true => &self.technique,
            false => &Technique::None,
        }
    }
}

impl Technique {
    fn engine<'a>(&'a self, graph: GraphView<'a>) -> Box<dyn Engine + Send + 'a> {
        match self {
            Self::None => Box::new(Abstaining),
            Self::Tier(tier) => Box::new(PreparedSolver::new(graph, tier)),
            Self::Landmarks(tier, landmarks) => Box::new(landmarks.engine(graph, tier)),
            Self::Hierarchy(hierarchy) => Box::new(hierarchy.engine()),
            Self::Outdated(hierarchy, lowered) => Box::new(Outdated {
                engine: hierarchy.engine(),
                lowered,
            }),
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
                    engine.last_work().cost() + whole_search(graph) / 2
                }
                Ok(_) => engine.last_work().cost(),
            }
        };
        (0..TRIALS).map(cost).sum::<u64>() / u64::from(TRIALS)
    }
}

struct Abstaining;

impl Engine for Abstaining {
    fn most(&mut self, _: Query, _: &Limits) -> Result<Found, SolveError> {
        Ok(Found::Undecided)
    }
}

fn whole_search(graph: GraphView<'_>) -> u64 {
    let (nodes, arcs) = (graph.node_count() as u64, graph.arc_count() as u64);
    crate::Work {
        nodes,
        arcs,
        rounds: 0,
    }
    .cost()
}

fn tier(graph: GraphView<'_>) -> Option<Technique> {
    Some(Technique::Tier(Arc::new(Tier::new(graph).ok()?)))
}

fn hierarchy(graph: GraphView<'_>, shape: Arc<Shape>) -> Option<Technique> {
    Some(Technique::Hierarchy(Arc::new(Hierarchy::new(
        graph, shape,
    )?)))
}

fn tier_or_landmarks(graph: GraphView<'_>) -> Option<Technique> {
    let tier = Arc::new(Tier::new(graph).ok()?);
    deepen(graph, &tier, false).or(Some(Technique::Tier(tier)))
}

/// A technique that beats the tier, if its searches cover much of the graph.
fn deepen(graph: GraphView<'_>, tier: &Arc<Tier<f64>>, tries_hierarchy: bool) -> Option<Technique> {
    let to_beat = Technique::Tier(tier.clone()).trial(graph);
    if to_beat <= whole_search(graph) / 48 {
        return None;
    }
    let is_better = |technique: &Technique| technique.trial(graph) < to_beat;
    let shape = tries_hierarchy.then(|| Shape::of(graph)).flatten();
    let hierarchy = shape.and_then(|shape| hierarchy(graph, Arc::new(shape)));
    hierarchy.filter(is_better).or_else(|| {
        let landmarks = Arc::new(Landmarks::new(tier).ok()?);
        // A node costs about twice as much there.
        Some(Technique::Landmarks(tier.clone(), landmarks))
            .filter(|landmarks| 2 * landmarks.trial(graph) < to_beat)
    })
}
