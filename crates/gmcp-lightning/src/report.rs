//! All that a payer should be told of an answer.

use alloc::vec::Vec;

use crate::{
    Error, Graph, Invoice, Obstacle, Payment, Price, Question, Request, Route, Router, Status,
    Warning, memory,
};

/// LDK's default limit on fees.
const HIGH_FEE: Price = Price::new(50_000, 10_000);

/// The routes for a [`Request`], with the reason if there is none, and warnings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// What is proved.
    pub status: Status,
    /// The best route that was found, or for a trade-off each of them, the cheapest first.
    pub routes: Vec<Route>,
    /// What is known if the status is [`Status::Bounded`].
    pub bound_msat: Option<u64>,
    /// The reason if the status is [`Status::Impossible`].
    pub obstacle: Option<Obstacle>,
    /// What is doubtful in the routes.
    pub warnings: Vec<Warning>,
}

impl Request {
    /// Answers `question` for a `payment` of this request, as [`Router::ask`] does, or if
    /// `is_trade_off` as [`Router::trade_off`] does.
    pub fn answer(
        &self,
        router: &mut Router,
        graph: &Graph,
        payment: &Payment,
        question: Question,
        is_trade_off: bool,
    ) -> Result<Report, Error> {
        let (status, bound_msat, routes) = match (is_trade_off, question) {
            (false, _) => {
                let answer = router.ask(graph, payment, question)?;
                let route = memory::collect(answer.route().cloned())?;
                (answer.status(), answer.bound_msat(), route)
            }
            (true, Question::Amount(amount)) => {
                let list = router.trade_off(graph, payment, amount)?;
                let routes = memory::collect(list.routes().iter().cloned())?;
                (list.status(), list.bound_msat(), routes)
            }
            (true, _) => return Err(Error::NeedsAmount),
        };
        let explain = || router.explain(graph, payment, question);
        Ok(Report {
            obstacle: (status == Status::Impossible).then(explain).transpose()?,
            warnings: self.route_warnings(graph, payment, &routes),
            status,
            routes,
            bound_msat,
        })
    }

    fn route_warnings(&self, graph: &Graph, payment: &Payment, routes: &[Route]) -> Vec<Warning> {
        let Some(cheapest) = routes.first() else {
            return Vec::new();
        };
        let (fee_msat, delivered) = (cheapest.fee_msat(), cheapest.delivered_msat());
        let asked = self.invoice.as_ref().and_then(Invoice::amount_msat);
        let is_fee_high = self.max_fee.is_none() && fee_msat > HIGH_FEE.of(delivered);
        // An invoice's features stand in for those that its payee has announced.
        let is_payee_strange = self.invoice.is_none()
            && payment.payee != payment.sender
            && !graph.relays(payment.payee);
        // With balances, the first hop is always one of them. Otherwise it is public, or a hint.
        let hinted = (routes.iter().map(|route| route.hops()[0]))
            .find(|hop| self.balances.is_none() && graph.policy(hop.channel, hop.from).is_none());
        let warnings = [
            (asked.filter(|&asked| asked != delivered))
                .map(|asked_msat| Warning::OtherAmount { asked_msat }),
            is_fee_high.then_some(Warning::HighFee { fee_msat }),
            is_payee_strange.then_some(Warning::UnknownFeature),
            hinted.map(|hop| Warning::HintFromSender {
                channel: hop.channel,
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}
