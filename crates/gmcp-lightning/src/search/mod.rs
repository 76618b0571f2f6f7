//! The three questions, all answered by searches for the least to send.

mod cost;
mod explain;
mod goal;
mod labels;
mod meet;
mod most;
mod passes;
mod scope;

use crate::{Answer, Error, Graph, Obstacle, Payment, Question};
use cost::Cost;
use goal::{Goal, Minima, Path};
use labels::{Keep, Labels};
use meet::Meeting;
use scope::Scope;

/// Answers questions. It holds only working memory, so it serves any graph, updated or not; keep
/// one for each thread.
#[derive(Clone, Debug, Default)]
pub struct Router {
    meeting: Meeting,
    labels_left: u32,
}

/// The outcome of a search for the least to send.
#[derive(Default)]
struct Cheapest {
    path: Option<Path>,
    /// Unless the outcome is proved: the least that any path sends.
    bound: Option<u64>,
}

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
        let scope = Scope::new(graph, payment)?;
        let goal = goal(&scope, question)?;
        match question {
            Question::Amount(_) => self.least(goal),
            Question::Budget(_) | Question::Max => self.most(goal),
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
        let scope = Scope::new(graph, payment)?;
        self.obstacle(goal(&scope, question)?, question)
    }

    fn least(&mut self, goal: Goal<'_>) -> Result<Answer, Error> {
        self.labels_left = goal.scope.payment.max_labels;
        let Cheapest { path, bound } = self.cheapest(goal)?;
        let route = path.map(|path| goal.route(&path.arcs)).transpose()?;
        Ok(Answer { route, bound })
    }

    fn cheapest(&mut self, goal: Goal<'_>) -> Result<Cheapest, Error> {
        // Padding and lifting the limits only add paths, so a best path that needs neither is best.
        let minima = match goal.minima {
            Minima::Refuse => Minima::Pad,
            minima => minima,
        };
        let Some(relaxed) = self.meeting.cheapest(Goal { minima, ..goal })? else {
            return Ok(Cheapest::default());
        };
        if goal.keeps_limits(&relaxed.arcs) && goal.cost(&relaxed.arcs).is_some() {
            let (path, bound) = (Some(relaxed), None);
            return Ok(Cheapest { path, bound });
        }

        let labels = Labels::new(goal, relaxed.cost.msat())?;
        let mut best = Cheapest::default();
        let mut search = |keep| {
            let limit = (best.path.as_ref()).map_or(Cost::above(goal.budget), |path| path.cost);
            labels.search(keep, limit, &mut self.labels_left, |path| {
                best.path.insert(path).cost
            })
        };
        let mut bound = search(Keep::Unbeaten)?;
        if goal.minima == Minima::Refuse {
            // A beaten label may be just what meets a minimum, so the search above proved nothing.
            bound = search(Keep::All)?;
        }
        let sent = best.path.as_ref().map(|path| path.cost.msat());
        best.bound = bound.filter(|&bound| sent.is_none_or(|sent| bound < sent));
        Ok(best)
    }
}

/// The search that decides whether `question` has a route; for the most, at least 1 msat.
fn goal<'a>(scope: &'a Scope<'a>, question: Question) -> Result<Goal<'a>, Error> {
    let amount = match question {
        Question::Amount(0) => return Err(Error::ZeroAmount),
        Question::Amount(amount) => amount,
        Question::Budget(_) | Question::Max => 1,
    };
    Ok(Goal {
        scope,
        amount,
        budget: question.budget(),
        minima: if scope.payment.may_pad {
            Minima::Pad
        } else {
            Minima::Refuse
        },
    })
}
