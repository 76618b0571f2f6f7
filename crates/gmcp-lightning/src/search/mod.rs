//! The searches. A node's *need* is what it must hold so that the amount reaches the payee.

mod bidirectional;
mod cost;
mod explain;
mod goal;
mod least;
mod most;
mod overlay;
mod pareto;
mod passes;

use crate::{Answer, Error, Graph, Obstacle, Payment, Question};
use goal::Goal;
use least::Solver;
use overlay::Overlay;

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
    pub fn ask(
        &mut self,
        graph: &Graph,
        payment: &Payment,
        question: Question,
    ) -> Result<Answer, Error> {
        let overlay = Overlay::new(graph, payment)?;
        let goal = Goal::new(&overlay, question)?;
        match question {
            Question::Amount(_) => self.0.least(goal),
            Question::Budget(_) | Question::Max => self.0.most(goal),
        }
    }

    /// Says why the answer to a question was [`Status::Impossible`](crate::Status::Impossible).
    /// That takes several more searches, so [`ask`](Self::ask) leaves it out.
    pub fn explain(
        &mut self,
        graph: &Graph,
        payment: &Payment,
        question: Question,
    ) -> Result<Obstacle, Error> {
        let overlay = Overlay::new(graph, payment)?;
        self.0.obstacle(Goal::new(&overlay, question)?, question)
    }
}
