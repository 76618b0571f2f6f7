//! Why there is no route: the rules are lifted one at a time, to see which is in the way.

use super::cost::Cost;
use super::goal::{Goal, Minima};
use super::least::Solver;
use super::overlay::{Overlay, View};
use super::potentials::distances;
use crate::{Answer, Error, Graph, Obstacle, Payment, Question, Route, memory};

impl Solver {
    pub(super) fn obstacle(
        &mut self,
        graph: &Graph,
        payment: &Payment,
        question: Question,
    ) -> Result<Obstacle, Error> {
        let overlay = Overlay::new(graph, payment, View::Plain)?;
        let goal = Goal::new(&overlay, question)?.with_max_fee(u64::MAX);
        if overlay.avoids(overlay.target) {
            return Ok(Obstacle::PayeeAvoided);
        }
        if overlay.avoids(overlay.source) {
            return Ok(Obstacle::SenderAvoided);
        }
        if distances(goal, |_, _| true, |_| Some(0))?[overlay.target as usize] == Cost::INFINITE {
            let given_end = payment.out_channel.or(payment.in_channel);
            return Ok(given_end.map_or(Obstacle::NoChannel, |_| Obstacle::EndChannels));
        }
        if payment.max_fee.is_some()
            && let answer = self.best(goal, question)?
            && let Some(route) = answer.route()
        {
            let is_cheapest = matches!(question, Question::Amount(_)) && answer.bound.is_none();
            let least_msat = is_cheapest.then(|| route.fee_msat());
            return Ok(Obstacle::FeeLimit { least_msat });
        }
        if !graph.known.is_empty() {
            let overlay = &Overlay::new(graph, payment, View::Unlearned)?;
            if self
                .best(Goal { overlay, ..goal }, question)?
                .route
                .is_some()
            {
                return Ok(Obstacle::Liquidity);
            }
        }
        match question {
            Question::Amount(_) => self.obstacle_to_the_amount(goal),
            Question::Budget(_) | Question::Max => self.obstacle_to_any_amount(goal),
        }
    }

    fn best(&mut self, goal: Goal<'_>, question: Question) -> Result<Answer, Error> {
        match question {
            Question::Amount(_) => self.least(goal),
            Question::Budget(_) | Question::Max => self.most(goal),
        }
    }

    fn obstacle_to_the_amount(&mut self, goal: Goal<'_>) -> Result<Obstacle, Error> {
        if let Some(obstacle) = self.limits_or_padding(goal, Minima::Pad)? {
            return Ok(obstacle);
        }
        let most = self.most(goal)?;
        let delivered = most.route().map(Route::delivered_msat);
        Ok(match most.bound.or(delivered) {
            None => self.obstacle_to_any_amount(goal)?,
            Some(ceiling) if ceiling > goal.amount => Obstacle::BelowMinimum {
                next_msat: self.next_amount(goal)?,
            },
            Some(_) => Obstacle::TooLarge {
                most_msat: delivered.filter(|_| most.bound.is_none()),
            },
        })
    }

    fn obstacle_to_any_amount(&mut self, goal: Goal<'_>) -> Result<Obstacle, Error> {
        let goal = goal.with_amount(1);
        if let Some(obstacle) = self.limits_or_padding(goal, Minima::PadAll)? {
            return Ok(obstacle);
        }
        let no_minima = goal.with_minima(Minima::Ignore { ceiling: u64::MAX });
        Ok(match self.bidirectional.cheapest(no_minima)? {
            Some(_) => Obstacle::BelowMinimum { next_msat: None },
            None => Obstacle::NothingLeft,
        })
    }

    /// Which of the two is in the way, if there is a path with these `minima` and no limits.
    fn limits_or_padding(
        &mut self,
        goal: Goal<'_>,
        minima: Minima,
    ) -> Result<Option<Obstacle>, Error> {
        let padded = goal.with_minima(minima);
        if self.bidirectional.cheapest(padded)?.is_none() {
            return Ok(None);
        }
        self.labels_left = goal.overlay.payment.max_labels;
        Ok(Some(match self.cheapest(padded)?.path {
            Some(_) => Obstacle::NeedsPadding,
            None => Obstacle::Limits,
        }))
    }

    /// With padding, the next amount that can arrive is the minimum of one of the payee's channels.
    fn next_amount(&mut self, goal: Goal<'_>) -> Result<Option<u64>, Error> {
        if goal.minima == Minima::Refuse {
            return Ok(None);
        }
        let last_arcs = goal.overlay.entering.of(goal.overlay.target);
        let minima = last_arcs.iter().map(|arc| arc.minimum);
        let mut minima = memory::collect(minima.filter(|&minimum| minimum > goal.amount))?;
        minima.sort_unstable();
        minima.dedup();
        for amount in minima {
            let answer = self.least(goal.with_amount(amount))?;
            if answer.route.is_some() || answer.bound.is_some() {
                return Ok(answer.route.map(|_| amount));
            }
        }
        Ok(None)
    }
}
