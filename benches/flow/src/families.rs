//! Networks whose flows need many paths. In each, `size` multiplies the number of arcs.

use anyhow::Result;
use gmcp_bench::Random;
use gmcp_flow::Graph;

use crate::question::Question;

/// A network in the making.
pub(crate) struct Draft {
    random: Random,
    /// Factors are uniform from 1 minus this to 1.
    most_loss: f64,
    size: f64,
    arcs: Vec<(u32, u32, f64, f64)>,
}

type Instance = Result<(Graph, Question)>;

impl Draft {
    pub(crate) fn new(seed: u64, size: f64, most_loss: f64) -> Self {
        Self {
            random: Random::new(seed),
            most_loss,
            size,
            arcs: Vec::new(),
        }
    }

    fn below(&mut self, bound: u32) -> u32 {
        self.random.below(bound.into()) as u32
    }

    /// A whole number from 1 to `most`.
    fn amount(&mut self, most: u32) -> f64 {
        f64::from(1 + self.below(most))
    }

    /// `count`, scaled so that its power `dimensions` grows with the size.
    fn scaled(&self, count: u32, dimensions: f64) -> u32 {
        ((f64::from(count) * self.size.powf(dimensions.recip())).round() as u32).max(2)
    }

    fn add(&mut self, tail: u32, head: u32, capacity: f64) {
        let factor = 1.0 - self.most_loss * self.random.fraction();
        self.arcs.push((tail, head, capacity, factor));
    }

    /// Joins the neighbours of a square lattice, both ways.
    fn add_lattice(&mut self, first: u32, side: u32, capacity: &dyn Fn(u32, u32) -> f64) {
        for node in 0..side * side {
            let right = (node % side + 1 < side).then_some(node + 1);
            let below = (node / side + 1 < side).then_some(node + side);
            for other in right.into_iter().chain(below) {
                self.add(first + node, first + other, capacity(node, other));
                self.add(first + other, first + node, capacity(node, other));
            }
        }
    }

    fn between(self, source: u32, target: u32) -> Instance {
        Ok((
            Graph::from_arcs(self.arcs)?,
            Question::between(source, target, f64::INFINITY),
        ))
    }

    /// Layers of 64 nodes, each with three random arcs onward.
    pub(crate) fn layered(mut self, layers: u32) -> Instance {
        const WIDTH: u32 = 64;
        let nodes = WIDTH * self.scaled(layers, 1.0);
        for node in 0..WIDTH {
            self.add(nodes, node, 30_000.0);
            self.add(nodes - 1 - node, nodes + 1, 30_000.0);
        }
        for tail in 0..nodes - WIDTH {
            for _ in 0..3 {
                let head = (tail / WIDTH + 1) * WIDTH + self.below(WIDTH);
                let capacity = self.amount(10_000);
                self.add(tail, head, capacity);
            }
        }
        self.between(nodes, nodes + 1)
    }

    /// Goldfarb and Grigoriadis's RMF: wide lattices, each joined to the next by a permutation.
    pub(crate) fn rmf(mut self, side: u32) -> Instance {
        let (side, frames) = (self.scaled(side, 3.0), self.scaled(16, 3.0));
        let area = side * side;
        let mut heads = Vec::from_iter(0..area);
        for first in (0..frames).map(|frame| frame * area) {
            self.add_lattice(first, side, &|_, _| 1000.0 * f64::from(area));
            for node in (0..area).filter(|_| first > 0) {
                heads.swap(node as usize, (node + self.below(area - node)) as usize);
                let capacity = self.amount(1000);
                self.add(first - area + node, first + heads[node as usize], capacity);
            }
        }
        self.between(0, frames * area - 1)
    }

    /// A deep tree with a customer at each node. The root has this share of what they want.
    pub(crate) fn feeder(mut self, share: f64) -> Instance {
        let mut targets = Vec::new();
        for node in 1..self.scaled(100_000, 1.0) {
            let parent = node - 1 - self.below(node.min(19));
            self.add(parent, node, 1e7);
            targets.push((node, self.amount(9)));
        }
        let sources = vec![(0, share * targets.iter().map(|it| it.1).sum::<f64>())];
        Ok((Graph::from_arcs(self.arcs)?, Question { sources, targets }))
    }

    /// Two sides with five random arcs from each node on the left, and unit capacities.
    pub(crate) fn matching(mut self) -> Instance {
        let side = self.scaled(30_000, 1.0);
        for node in 0..side {
            self.arcs.push((2 * side, node, 1.0, 1.0));
            self.arcs.push((side + node, 2 * side + 1, 1.0, 1.0));
            for _ in 0..5 {
                let head = side + self.below(side);
                self.add(node, head, 1.0);
            }
        }
        self.between(2 * side, 2 * side + 1)
    }

    /// The graph cut of a noisy picture of blobs. Bright pixels hang from the source and dark ones
    /// from the target, and neighbours are joined the more strongly the more alike they are.
    pub(crate) fn segmentation(mut self) -> Instance {
        let side = self.scaled(128, 2.0);
        let (source, target) = (side * side, side * side + 1);
        let pixels = Vec::from_iter((0..side * side).map(|pixel| {
            let [x, y] = [pixel % side, pixel / side].map(|it| (f64::from(it) / 10.0).sin());
            0.5 * x * y + 2.0 * self.random.fraction() - 1.0
        }));
        self.add_lattice(0, side, &|one, other| {
            let contrast = pixels[one as usize] - pixels[other as usize];
            (1.0 + 50.0 * (-contrast * contrast).exp()).round()
        });
        for (pixel, brightness) in (0..).zip(pixels) {
            let [tail, head] = if brightness > 0.0 {
                [source, pixel]
            } else {
                [pixel, target]
            };
            self.add(tail, head, (100.0 * brightness.abs()).ceil());
        }
        self.between(source, target)
    }

    /// Every source can ship any amount to every target, and loses in proportion to the distance
    /// between two random points of a square.
    pub(crate) fn transport(mut self) -> Instance {
        let side = self.scaled(300, 2.0);
        let points =
            Vec::from_iter((0..2 * side).map(|_| [(); 2].map(|()| self.random.fraction())));
        for tail in 0..side {
            for head in side..2 * side {
                let ([x, y], [to_x, to_y]) = (points[tail as usize], points[head as usize]);
                let factor = 1.0 - self.most_loss * (x - to_x).hypot(y - to_y);
                self.arcs.push((tail, head, f64::INFINITY, factor));
            }
        }
        let mut sources = Vec::from_iter((0..2 * side).map(|node| (node, self.amount(100))));
        let targets = sources.split_off(side as usize);
        Ok((Graph::from_arcs(self.arcs)?, Question { sources, targets }))
    }
}

/// Sources at one node in 15 and targets at four in 7, at random. A demand is 1 to 3% of the median
/// capacity, and the supplies match the demands in total.
pub(crate) fn dispatch(graph: &Graph, random: &mut Random) -> Question {
    let median = gmcp_bench::median(graph.arcs().map(|arc| arc.capacity().min(f64::MAX)));
    let nodes = graph.node_count() as u64;
    let mut draw = || {
        (
            random.below(nodes) as u32,
            median * (0.01 + 0.02 * random.fraction()),
        )
    };
    let targets = Vec::from_iter((0..nodes * 4 / 7).map(|_| draw()));
    let count = nodes.div_ceil(15);
    let supply = targets.iter().map(|it| it.1).sum::<f64>() / count as f64;
    let sources = Vec::from_iter((0..count).map(|_| (draw().0, supply)));
    Question { sources, targets }
}
