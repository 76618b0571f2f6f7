//! Why there is no route: the rules are lifted one at a time, to see which is in the way.

use super::Router;
use super::cost::Cost;
use super::goal::{Goal, Minima};
use super::labels::distances;
use crate::{Error, Obstacle, Question, memory};

impl Router {
    pub(super) fn obstacle(
        &mut self,
        goal: Goal<'_>,
        question: Question,
    ) -> Result<Obstacle, Error> {
        let scope = goal.scope;
        let distance = distances(goal, |_, _| true, |_| Some(0))?[scope.target as usize];
        if distance == Cost::INFINITE || scope.avoids_an_end() {
            return Ok(Obstacle::NoChannel);
        }
        let is_exact = matches!(question, Question::Amount(_));
        let with = |minima| Goal { minima, ..goal };
        let padded = with(if is_exact {
            Minima::Pad
        } else {
            Minima::PadAll
        });
        if self.meeting.cheapest(padded)?.is_some() {
            self.labels_left = scope.payment.max_labels;
            return Ok(match self.cheapest(padded)?.path {
                Some(_) => Obstacle::BelowMinimum { next_msat: None },
                None => Obstacle::Limits,
            });
        }
        let most = if is_exact {
            self.most(goal)?.route
        } else {
            None
        };
        let most_msat = most.map_or(0, |route| route.delivered_msat());
        Ok(if most_msat > goal.amount {
            let next_msat = self.next_amount(goal)?;
            Obstacle::BelowMinimum { next_msat }
        } else if most_msat == 0 && self.meeting.cheapest(with(Minima::Ignore))?.is_some() {
            Obstacle::BelowMinimum { next_msat: None }
        } else if is_exact {
            Obstacle::TooLarge { most_msat }
        } else {
            Obstacle::NothingLeft
        })
    }

    /// With padding, the next amount that can arrive is the minimum of one of the payee's channels.
    fn next_amount(&mut self, goal: Goal<'_>) -> Result<Option<u64>, Error> {
        if goal.minima == Minima::Refuse {
            return Ok(None);
        }
        let last_arcs = goal.scope.entering.of(goal.scope.target);
        let minima = last_arcs.iter().map(|arc| arc.minimum);
        let mut minima = memory::collect(minima.filter(|&minimum| minimum > goal.amount))?;
        minima.sort_unstable();
        minima.dedup();
        for amount in minima {
            let answer = self.least(Goal { amount, ..goal })?;
            if answer.route.is_some() || answer.bound.is_some() {
                return Ok(answer.route.map(|_| amount));
            }
        }
        Ok(None)
    }
}
