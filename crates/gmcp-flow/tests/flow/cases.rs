//! Seeded questions, and the checker's word on their answers.

use gmcp_flow::{ArcRef, Flow, Graph, GraphBuilder, Problem};
use gmcp_milp_check::flow::{Claim, Model, Verdict};
use gmcp_milp_check::{ClaimedHop, Query};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) const INF: f64 = f64::INFINITY;

/// The values that capacities, supplies and factors are picked from.
#[derive(Clone, Copy)]
pub(crate) struct Palette {
    amounts: &'static [f64],
    factors: &'static [f64],
}

pub(crate) const TIES: Palette = Palette {
    amounts: &[0.0, 1.0, 1.0, 2.0, 3.3, 5.0, 7.0, 10.0, 42.5, INF],
    factors: &[0.0, 0.25, 0.3, 0.5, 0.5, 0.6, 0.9, 0.99, 1.0, 1.0],
};

pub(crate) const LOSSLESS: Palette = Palette {
    amounts: &[0.0, 1.0, 1.0, 2.0, 3.0, 5.0, 8.0, 1000.0],
    factors: &[1.0],
};

pub(crate) const EXTREMES: Palette = Palette {
    amounts: &[
        1e-12, 3e-12, 1e-7, 0.1, 1.0, 7.0, 1e6, 3e14, 1e15, 1e15, INF,
    ],
    factors: &[
        1e-12,
        1e-6,
        0.1,
        0.5,
        0.7,
        1.0 - 1e-9,
        1.0 - 1e-15,
        1.0,
        1.0,
    ],
};

/// Small losses, and amounts whose sums and products are all rounded.
pub(crate) const UNEVEN: Palette = Palette {
    amounts: &[
        1.7e-9, 2.3e-5, 0.013, 0.77, 1.9, 31.1, 4.7e3, 8.3e6, 6.1e10, INF,
    ],
    factors: &[
        0.37,
        0.83,
        0.971,
        0.9931,
        0.999_23,
        0.999_71,
        0.999_998_7,
        1.0,
    ],
};

#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) graph: Graph,
    pub(crate) sources: Vec<(u32, f64)>,
    pub(crate) targets: Vec<(u32, f64)>,
    pub(crate) delivery: Option<f64>,
    /// The work after which the simplex takes over, if not the usual.
    pub(crate) hand_over: Option<usize>,
}

impl Palette {
    fn add_arc(self, builder: &mut GraphBuilder, [from, to]: [u32; 2], rng: &mut impl Rng) {
        let capacity = *self.amounts.choose(rng).unwrap();
        let factor = *self.factors.choose(rng).unwrap();
        if rng.random_bool(0.3) {
            builder.add_edge(from, to, capacity, factor).unwrap();
        } else {
            builder.add_arc(from, to, capacity, factor).unwrap();
        }
    }

    /// Any kind of question, on a network with parallel arcs, self-loops and undirected edges.
    pub(crate) fn case(self, seed: u64, most_nodes: u32) -> Case {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let nodes = rng.random_range(2..=most_nodes);
        let mut builder = GraphBuilder::new();
        builder.ensure_nodes(nodes as usize);
        let degree = *[2, 4, 8, 30].choose(rng).unwrap();
        for _ in 0..rng.random_range(0..=degree * nodes) {
            self.add_arc(
                &mut builder,
                [(); 2].map(|()| rng.random_range(0..nodes)),
                rng,
            );
        }
        let mut terminals = |usual| match rng.random_range(0..4) {
            0 => (0..rng.random_range(0..=nodes))
                .map(|_| {
                    (
                        rng.random_range(0..nodes),
                        *self.amounts.choose(rng).unwrap(),
                    )
                })
                .collect(),
            1 => vec![(usual, *self.amounts.choose(rng).unwrap())],
            _ => vec![(usual, INF)],
        };
        let (sources, targets) = (terminals(0), terminals(1));
        let delivery = self.amounts.choose(rng).copied();
        Case {
            graph: builder.build().unwrap(),
            sources,
            targets,
            hand_over: None,
            delivery: delivery
                .filter(|&amount| amount > 0.0 && amount < INF && rng.random_bool(0.25)),
        }
    }

    /// A flow of hundreds of paths: nodes 0 and 1 have many arcs, and so have a few others.
    pub(crate) fn between_hubs(self, seed: u64) -> Case {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let finite = self.amounts.strip_suffix(&[INF]).unwrap_or(self.amounts);
        let nodes = rng.random_range(100..400);
        let mut builder = GraphBuilder::new();
        for hub in 0..2 {
            for _ in 0..rng.random_range(300..900) {
                let other = rng.random_range(2..nodes);
                let ends = if hub == 0 { [0, other] } else { [other, 1] };
                Self {
                    amounts: finite,
                    ..self
                }
                .add_arc(&mut builder, ends, rng);
            }
        }
        for _ in 0..rng.random_range(nodes..12 * nodes) {
            let ends =
                [(); 2].map(|()| 2 + (rng.random::<f64>().powi(2) * f64::from(nodes - 2)) as u32);
            self.add_arc(&mut builder, ends, rng);
        }
        Case::between(builder.build().unwrap(), 0, 1)
    }
}

impl Case {
    /// From node 0 to node 1, with capacities that are spread evenly over many orders of magnitude.
    pub(crate) fn of_all_magnitudes(seed: u64) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let nodes = rng.random_range(4..30);
        let decades = rng.random_range(1.0..12.0);
        let arcs = (0..5 * nodes).map(|_| {
            let [tail, head] = [(); 2].map(|()| rng.random_range(0..nodes));
            let capacity = 10f64.powf(rng.random_range(-6.0..12.0));
            (
                tail,
                head,
                capacity,
                10f64.powf(-decades * rng.random::<f64>().powi(2)),
            )
        });
        Self::between(Graph::from_arcs(arcs).unwrap(), 0, 1)
    }

    pub(crate) fn between(graph: Graph, source: u32, target: u32) -> Self {
        Self {
            graph,
            sources: vec![(source, INF)],
            targets: vec![(target, INF)],
            delivery: None,
            hand_over: None,
        }
    }

    /// The same question, with the simplex taking over at once, midway, or as usual.
    pub(crate) fn by_method(self, method: u64) -> Self {
        let midway = self.graph.arc_count() + self.graph.node_count();
        let hand_over = [Some(0), Some(midway), None][method as usize % 3];
        Self { hand_over, ..self }
    }

    pub(crate) fn problem(&self) -> Problem {
        let mut problem =
            (self.hand_over.into_iter()).fold(Problem::new(), Problem::handing_over_after);
        for &(node, supply) in &self.sources {
            problem = problem.with_source(node, supply);
        }
        for &(node, demand) in &self.targets {
            problem = problem.with_target(node, demand);
        }
        self.delivery
            .into_iter()
            .fold(problem, Problem::with_delivery)
    }

    pub(crate) fn solve(&self) -> Flow<'_> {
        self.problem().solve(&self.graph).unwrap()
    }

    pub(crate) fn model(&self) -> Model<'_> {
        let model = Model::new(&self.graph, self.sources.clone(), self.targets.clone()).unwrap();
        self.delivery
            .into_iter()
            .try_fold(model, Model::with_delivery)
            .unwrap()
    }

    /// The checker's verdict, once it has accepted the paths.
    pub(crate) fn verdict(&self, flow: &Flow<'_>) -> Verdict {
        let hop = |arc: ArcRef, flow_in, flow_out| {
            ClaimedHop::new(arc.input_index(), arc.tail(), arc.head(), flow_in, flow_out)
        };
        let arcs = flow.arcs().iter();
        let claim =
            Claim::new(flow.sent(), flow.delivered())
                .with_terminals(flow.sources().to_vec(), flow.targets().to_vec())
                .with_arcs(arcs.map(|a| {
                    hop(a.arc(), a.flow_in(), a.flow_out()).with_saturated(a.is_saturated())
                }));
        let paths = flow.paths().map(|path| {
            gmcp_milp_check::Claim::from_route(
                Query::new(path.source(), path.target()),
                Some(&path),
            )
        });
        let model = self.model();
        assert_eq!(model.check_paths(&claim, paths).unwrap(), []);
        let deliveries: Vec<f64> = flow.paths().map(|path| path.delivered()).collect();
        assert!(deliveries.is_sorted_by(|a, b| a >= b), "{deliveries:?}");
        model
            .check(&claim, flow.delivery_prices(), flow.sending_prices())
            .unwrap()
    }
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, share: f64) {
    let is_close = found == expected || (found - expected).abs() <= share * found.min(expected);
    assert!(is_close, "{found} against {expected}");
}
