//! The least to send so that an amount arrives. The other questions are answered through this one.

use super::bidirectional::Bidirectional;
use super::corridor::Corridor;
use super::cost::Cost;
use super::goal::{Goal, Minima, Path};
use super::pareto::{LeastSent, ParetoSearch};
use crate::{Answer, Error};

/// The working memory of the searches.
#[derive(Clone, Debug, Default)]
pub(super) struct Solver {
    pub(super) bidirectional: Bidirectional,
    pub(super) corridor: Corridor,
    pub(super) labels_left: u32,
}

/// The outcome of a search for the least to send.
#[derive(Default)]
pub(super) struct Cheapest {
    pub(super) path: Option<Path>,
    /// Unless the outcome is proved: the least that any path sends.
    pub(super) bound: Option<u64>,
}

impl Cheapest {
    /// A lower bound on what is sent, unless there is no path.
    pub(super) fn least_sent(&self) -> Option<u64> {
        (self.bound).or_else(|| Some(self.path.as_ref()?.cost.msat()))
    }
}

impl Solver {
    pub(super) fn least(&mut self, goal: Goal<'_>) -> Result<Answer, Error> {
        self.labels_left = goal.overlay.payment.max_labels;
        let Cheapest { path, bound } = self.cheapest(goal)?;
        let route = path.map(|path| goal.route(&path.arcs)).transpose()?;
        Ok(Answer { route, bound })
    }

    pub(super) fn cheapest(&mut self, goal: Goal<'_>) -> Result<Cheapest, Error> {
        // Padding and lifting the limits only add paths, so a best path that needs neither is best.
        let minima = match goal.minima {
            Minima::Refuse => Minima::Pad,
            minima => minima,
        };
        let Some(relaxed) = self.bidirectional.cheapest(goal.with_minima(minima))? else {
            return Ok(Cheapest::default());
        };
        if goal.cost_if_valid(&relaxed.arcs).is_some() {
            let (path, bound) = (Some(relaxed), None);
            return Ok(Cheapest { path, bound });
        }

        let pareto = ParetoSearch::new(goal, relaxed.cost.msat())?;
        let mut best = Cheapest::default();
        let mut objective = LeastSent {
            limit: Cost::INFINITE,
            found: |path| best.path.insert(path).cost,
        };
        let bound = pareto.solve(&mut objective, &mut self.labels_left)?;
        let sent = best.path.as_ref().map(|path| path.cost.msat());
        best.bound = bound.filter(|&bound| sent.is_none_or(|sent| bound < sent));
        Ok(best)
    }
}
