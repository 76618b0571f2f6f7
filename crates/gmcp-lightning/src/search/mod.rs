//! The searches. A node's *need* is what it must hold so that the amount reaches the payee.

mod bidirectional;
mod corridor;
mod cost;
mod explain;
mod goal;
mod incumbent;
mod least;
mod most;
mod overlay;
mod pareto;
mod passes;
mod potentials;
mod rows;
mod tangent;
mod trade_off;
mod weighted;

use crate::{Answer, Error, Graph, Obstacle, Payment, Question, TradeOff};
use goal::Goal;
use least::Solver;
use overlay::{Overlay, View};

/// Answers questions. It holds only working memory, so it serves any graph, updated or not; keep
/// one for each thread.
#[derive(Clone, Debug, Default)]
pub struct Router(Solver);

impl Router {
    /// A router that has allocated nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds the best route. Of those that deliver most it is the one that sends least. Further
    /// ties go to the fewest hops and then the shortest time lock, unless a minimum is met exactly.
    ///
    /// With an [attempt cost](Payment::with_attempt_cost), best means the least in fees plus that
    /// cost over the chance, and ties may go either way.
    pub fn ask(
        &mut self,
        graph: &Graph,
        payment: &Payment,
        question: Question,
    ) -> Result<Answer, Error> {
        let attempt_cost = match (question, payment.attempt_cost) {
            (_, None) => 0,
            (Question::Amount(amount), Some(cost)) => cost.of(amount),
            (Question::Budget(_) | Question::Max, Some(_)) => return Err(Error::NeedsAmount),
        };
        let view = match attempt_cost {
            0 => View::Plain,
            _ => View::FreeFirstHop,
        };
        let overlay = Overlay::new(graph, payment, view)?;
        let goal = Goal::new(&overlay, question)?;
        match (question, payment.max_fee) {
            (Question::Amount(_), _) if attempt_cost > 0 => self.0.weighted(goal, attempt_cost),
            (Question::Amount(_), _) => self.0.least(goal),
            (Question::Budget(_) | Question::Max, None) => self.0.most(goal),
            (Question::Budget(_) | Question::Max, Some(limit)) => self.0.most_within(goal, limit),
        }
    }

    /// Finds the routes for an amount that no other beats in both fee and chance, one for each such
    /// pair. The best route for any attempt cost is as good as one of them.
    pub fn trade_off(
        &mut self,
        graph: &Graph,
        payment: &Payment,
        amount_msat: u64,
    ) -> Result<TradeOff, Error> {
        let overlay = Overlay::new(graph, payment, View::FreeFirstHop)?;
        (self.0).trade_off(Goal::new(&overlay, Question::Amount(amount_msat))?)
    }

    /// Says why the answer to a question was [`Status::Impossible`](crate::Status::Impossible).
    /// That takes several more searches, so [`ask`](Self::ask) leaves it out.
    pub fn explain(
        &mut self,
        graph: &Graph,
        payment: &Payment,
        question: Question,
    ) -> Result<Obstacle, Error> {
        self.0.obstacle(graph, payment, question)
    }
}
