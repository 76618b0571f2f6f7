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
    /// What is doubtful in the routes, or in the way of one.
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
            (true, _) if payment.attempt_cost.is_some() => {
                return Err(Error::TradeOffWithAttemptCost);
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
            warnings: match routes.is_empty() {
                true => end_warnings(graph, payment, question),
                false => self.route_warnings(graph, payment, &routes),
            },
            status,
            routes,
            bound_msat,
        })
    }

    /// There is at least one route, and the first is the cheapest.
    fn route_warnings(&self, graph: &Graph, payment: &Payment, routes: &[Route]) -> Vec<Warning> {
        let (fee_msat, delivered) = (routes[0].fee_msat(), routes[0].delivered_msat());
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

/// What the balances have against the sender's own channels, if routes must begin or end by them.
fn end_warnings(graph: &Graph, payment: &Payment, question: Question) -> Vec<Warning> {
    let needed = match question {
        Question::Amount(amount) => amount,
        Question::Budget(_) | Question::Max => 1,
    };
    let check = |channel, is_inward: bool| {
        let Some(own) = (payment.balances.as_ref()?.iter()).find(|it| it.channel == channel) else {
            return Some(Warning::EndOffline { channel });
        };
        let is_priced = || {
            payment.hints.iter().any(|hint| hint.channel == channel)
                || own
                    .peer
                    .is_none_or(|peer| graph.policy(channel, peer).is_some())
        };
        if is_inward && !is_priced() {
            return Some(Warning::NoPolicyBack { channel });
        }
        let most_msat = if is_inward {
            own.receivable?
        } else {
            own.spendable
        };
        (most_msat < needed).then_some(Warning::EndTooSmall { channel, most_msat })
    };
    let back = payment
        .in_channel
        .filter(|_| payment.sender == payment.payee);
    let ends = [(payment.out_channel, false), (back, true)].into_iter();
    Vec::from_iter(ends.filter_map(|(channel, is_inward)| check(channel?, is_inward)))
}
