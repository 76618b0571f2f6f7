//! The Pareto front of fee and chance, by bi-objective A*: labels go in the order of their least
//! fee, and one is dropped if a path that was found is as cheap and as likely as it can become.

use alloc::vec::Vec;

use super::cost::Cost;
use super::goal::{Goal, Path};
use super::least::Solver;
use super::pareto::{Label, Objective, ParetoSearch};
use super::potentials::distances;
use crate::liquidity::risk;
use crate::{Error, TradeOff, memory};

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
        let mut front = Front::new(goal.relaxed())?;
        // Limits seldom bind, and labels are far fewer without them.
        let relaxed = Goal {
            max_fee: goal.max_fee,
            ..goal.relaxed()
        };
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
    goal: Goal<'a>,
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
        let risks = distances(
            goal,
            |_, _| true,
            |arc| {
                goal.least_fee(arc)?;
                Some((risk(arc.liquidity.chance(goal.amount)) * RISK_SCALE) as u64)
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
            goal,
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
