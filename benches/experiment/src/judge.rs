//! No time is reported for an answer that has not been proved.

use anyhow::{Context, Result, ensure};
use gmcp_cpu::{Graph, Query, Real, Route};
use gmcp_milp_check::{Verdict, verify};

use crate::solvers::Answer;

/// Checks every solver's answer to one question.
pub(crate) struct Judge<'g, F> {
    graph: &'g Graph<F>,
    query: Query<F>,
    delivered: Option<F>,
}

impl<'g, F: Real> Judge<'g, F> {
    pub(crate) fn new(graph: &'g Graph<F>, query: Query<F>) -> Self {
        Self {
            graph,
            query,
            delivered: None,
        }
    }

    /// Fails unless `answer` is certified optimal, and delivers the same bits as those before it.
    pub(crate) fn accept(&mut self, answer: &Answer<F>) -> Result<()> {
        let labels = answer
            .certificate
            .as_ref()
            .context("it has no certificate")?;
        let verdict = verify(self.graph, self.query, answer.route.as_ref(), labels)?;
        ensure!(verdict == Verdict::Optimal, "the checker says {verdict:?}");
        let delivered = answer.route.as_ref().map_or(F::zero(), Route::delivered);
        let agreed = *self.delivered.get_or_insert(delivered);
        ensure!(
            delivered == agreed,
            "it delivers {delivered}, and the others {agreed}"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use gmcp_cpu::ArcId;

    use super::*;

    /// The complaint about taking `arc` with `label` as the proof, after the best arc was accepted.
    fn complaint(arc: u32, label: f64) -> String {
        let capacities = [4.0, 2.0, 4.0_f64.next_down()];
        let graph = Graph::from_capacities(capacities.map(|capacity| (0, 1, capacity))).unwrap();
        let answer = |arc, label| Answer {
            route: Route::along(&graph, 0, [ArcId::new(arc)], f64::INFINITY).ok(),
            certificate: Some(vec![f64::INFINITY, label]),
        };
        let mut judge = Judge::new(&graph, Query::new(0, 1));
        judge.accept(&answer(0, 4.0)).unwrap();
        judge.accept(&answer(arc, label)).unwrap_err().to_string()
    }

    #[test]
    fn a_worse_route_is_rejected() {
        assert!(complaint(1, 4.0).contains("NotOptimal"));
    }

    #[test]
    fn a_false_certificate_is_rejected_even_with_the_best_route() {
        assert!(complaint(0, 2.0).contains("label"));
    }

    #[test]
    fn a_difference_within_the_checkers_tolerance_is_rejected() {
        assert!(complaint(2, 4.0).contains("and the others 4"));
    }
}
