//! The Pareto front of fee and chance, by bi-objective A*: labels go in the order of their least
//! fee, and one is dropped if a path that was found is as cheap and as likely as it can become.

use alloc::vec::Vec;

use super::corridor::Effort;
use super::cost::Cost;
use super::goal::{Goal, Path};
use super::incumbent::Incumbent;
use super::least::Solver;
use super::pareto::{Label, Objective, ParetoSearch};
use super::potentials::distances;
use super::tangent::Tangent;
use crate::{Error, TradeOff, memory};

/// The front starts with a path for each of this many attempt costs, the powers of 16.
const SEEDS: u32 = 10;
/// Risks are summed as integers, in units of one over this.
const RISK_SCALE: f64 = (1_u64 << 48) as f64;
/// The same chances multiply to products that differ by rounding, so a gain must exceed this factor.
const LEAST_GAIN: f64 = 1.0 + 1e-12;

impl Solver {
    pub(super) fn trade_off(&mut self, goal: Goal<'_>) -> Result<TradeOff, Error> {
        self.labels_left = goal.overlay.payment.max_labels;
        let cheapest = self.cheapest(goal)?;
        let Some(least) = cheapest.least_sent() else {
            return Ok(TradeOff::default());
        };
        let mut front = Front::new(goal)?;
        // Limits on hops and time lock seldom bind, and labels are far fewer without them.
        let relaxed = goal.relaxed().with_max_fee(goal.max_fee);
        // A few good paths, spread along the front, let the search drop most labels at once.
        for attempt_cost in (1..=SEEDS).map(|power| 1 << (4 * power)) {
            let mut best = Incumbent::none(attempt_cost);
            let tangent = Tangent::guess(relaxed, best.attempt_cost);
            (self.corridor).find(relaxed, tangent, Effort::Unpadded, &mut best)?;
            if let Some(cost) = goal.cost_if_valid(&best.arcs).filter(|_| best.is_found()) {
                let arcs = best.arcs;
                front.accept(Path { arcs, cost })?;
            }
        }
        let search = ParetoSearch::new(relaxed, goal.amount)?;
        let mut bound = search.solve(&mut front, &mut self.labels_left)?;
        let count = front.points.len();
        (front.points).retain(|point| goal.cost_if_valid(&point.path.arcs).is_some());
        let has_lost_paths = front.points.len() < count;
        if let Some(path) = cheapest.path {
            front.accept(path)?;
        }
        if has_lost_paths {
            bound = ParetoSearch::new(goal, least)?.solve(&mut front, &mut self.labels_left)?;
        }
        let mut routes = Vec::new();
        for point in front.points {
            memory::push(&mut routes, goal.route(&point.path.arcs)?)?;
        }
        Ok(TradeOff { routes, bound })
    }
}

struct Front<'a> {
    /// It is relaxed, so that it prices the paths of every search.
    goal: Goal<'a>,
    most_sent: u64,
    /// For each node, no path from the source is likelier than this.
    chances: Vec<f64>,
    /// Both what is sent and the chance rise along the list.
    points: Vec<Point>,
}

struct Point {
    path: Path,
    chance: f64,
}

impl<'a> Front<'a> {
    fn new(goal: Goal<'a>) -> Result<Self, Error> {
        let inner_need = goal.least_inner_need();
        let risks = distances(
            goal,
            |_, _| true,
            |arc| {
                let (_, load) = goal.least_fee_and_load(arc, inner_need)?;
                Some((arc.liquidity.risk(load) * RISK_SCALE) as u64)
            },
        )?;
        let chances = risks.iter().map(|risk| {
            // The first terms of the series of eʳ fall short of it, so this is above e⁻ʳ.
            let risk = risk.msat() as f64 / RISK_SCALE;
            1.0 / (1..=8)
                .rev()
                .fold(1.0, |sum, k| 1.0 + sum * risk / f64::from(k))
        });
        Ok(Self {
            goal: goal.relaxed(),
            most_sent: goal.most_sent(),
            chances: memory::collect(chances)?,
            points: Vec::new(),
        })
    }

    fn covers(&self, sent: u64, chance: f64) -> bool {
        let count = (self.points).partition_point(|point| point.path.cost.msat() <= sent);
        (self.points[..count].last()).is_some_and(|point| chance <= point.chance * LEAST_GAIN)
    }
}

impl Objective for Front<'_> {
    fn limit(&self) -> Cost {
        Cost::INFINITE
    }

    fn key(&self, label: &Label<'_>) -> Cost {
        let chance = label.criteria.chance * self.chances[label.node as usize];
        if self.covers(label.estimate.msat(), chance) {
            Cost::INFINITE
        } else {
            label.estimate
        }
    }

    fn room(&self, label: &Label<'_>) -> u64 {
        let chance = label.criteria.chance * self.chances[label.node as usize];
        let place = (self.points).partition_point(|point| chance > point.chance * LEAST_GAIN);
        let as_likely = self.points.get(place);
        let most_sent = as_likely.map_or(self.most_sent, |point| point.path.cost.msat());
        most_sent.saturating_sub(label.criteria.need)
    }

    fn accept(&mut self, path: Path) -> Result<(), Error> {
        let (sent, chance) = (path.cost.msat(), self.goal.chance(&path.arcs));
        if !self.covers(sent, chance) {
            let is_cheaper = |point: &Point| point.path.cost.msat() < sent;
            (self.points).retain(|point| is_cheaper(point) || point.chance > chance * LEAST_GAIN);
            self.points.try_reserve(1)?;
            let place = self.points.partition_point(is_cheaper);
            self.points.insert(place, Point { path, chance });
        }
        Ok(())
    }
}
