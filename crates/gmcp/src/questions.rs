//! The questions about one source.
//!
//! A generic method only resolves its arguments, and leaves the search to a function that is not
//! generic. Otherwise every crate that calls it would compile the solvers again.

use gmcp_cpu::Query;
use gmcp_cpu::engine::Engines;

use crate::list::try_collected;
use crate::router::{most, reach};
use crate::{Answer, Node, Result, Router};

impl Router {
    /// The route that delivers most.
    pub fn solve(&self, from: impl Node, to: impl Node) -> Result<Answer> {
        let query = self.query(from, to, self.supply())?;
        self.one_route(query, None)
    }

    /// The route on which `amount` arrives for the least sent. Only a supply that was
    /// [given](Self::with_supply) limits that. If there is none, the answer tells the
    /// [most that can arrive](Answer::most_deliverable).
    pub fn deliver(&self, from: impl Node, to: impl Node, amount: f64) -> Result<Answer> {
        let query = self.query(from, to, self.supply_for(Some(amount)))?;
        self.one_route(query, Some(amount))
    }

    fn one_route(&self, query: Query, demand: Option<f64>) -> Result<Answer> {
        let (answer, cost) = self.ask(true, |engines| self.priced_route(engines, query, demand))?;
        self.pool.pay_for_routes(cost, 0, self.label_memory);
        Ok(answer)
    }

    /// The answer, and the cost of what hub labels could have spared.
    pub(crate) fn priced_route(
        &self,
        engines: &mut Engines<'_>,
        query: Query,
        demand: Option<f64>,
    ) -> Result<(Answer, u64)> {
        let answer = match demand {
            Some(demand) => self.answer_demand(engines, query, demand)?,
            None => self.answer_best(engines, query)?,
        };
        let is_plain = self.max_hops.is_none() && !self.verifies;
        Ok((answer, u64::from(is_plain) * engines.work().cost()))
    }

    /// Up to `count` routes that deliver something, best first.
    ///
    /// With verification, it [fails](crate::Error::Rejected) unless the first is the best and all
    /// are feasible, distinct and in order. That no route is missing after the first is not proved.
    /// The verdict on a later route says how it falls short of the first.
    pub fn routes(&self, from: impl Node, to: impl Node, count: usize) -> Result<Vec<Answer>> {
        self.answer_routes(self.query(from, to, self.supply())?, count)
    }

    fn answer_routes(&self, query: Query, count: usize) -> Result<Vec<Answer>> {
        self.ask(true, |engines| {
            let routes = engines.routes(query, count)?.into_iter();
            let answers =
                routes.map(|route| self.verified(engines, self.answer(query, Some(route))));
            let answers = try_collected(answers)?;
            if self.verifies && count > 0 {
                self.prove_ranking(engines, query, &answers)?;
            }
            Ok(answers)
        })
    }

    /// The routes that are best for some [range of supplies](Answer::supplies), most efficient
    /// first.
    ///
    /// With verification, it [fails](crate::Error::Rejected) unless each is the cheapest for what it
    /// delivers and the best throughout its range, and the ranges cover every supply.
    pub fn curve(&self, from: impl Node, to: impl Node) -> Result<Vec<Answer>> {
        self.answer_curve(self.query(from, to, self.supply())?)
    }

    fn answer_curve(&self, query: Query) -> Result<Vec<Answer>> {
        self.ask(true, |engines| {
            let segments = engines.curve(query)?.into_iter();
            let answers = segments.map(|segment| {
                let mut answer = self.answer(query, Some(segment.route().clone()));
                answer.supplies = Some(segment.supplies());
                self.verified(engines, answer)
            });
            let answers = try_collected(answers)?;
            if self.verifies {
                self.prove_curve(engines, query, &answers)?;
            }
            Ok(answers)
        })
    }

    /// The most that each node can receive, by node id: 0 if nothing.
    pub fn reach(&self, from: impl Node) -> Result<Vec<f64>> {
        let query = self.query(&from, &from, self.supply())?;
        self.ask(false, |engines| reach(engines, query))
    }

    pub(crate) fn answer_best(&self, engines: &mut Engines<'_>, query: Query) -> Result<Answer> {
        let mut answer = self.answer(query, engines.solve_cheapest(query)?);
        answer.rounds = Some(engines.work().rounds()).filter(|&rounds| rounds > 0);
        self.verified(engines, answer)
    }

    pub(crate) fn answer_demand(
        &self,
        engines: &mut Engines<'_>,
        query: Query,
        demand: f64,
    ) -> Result<Answer> {
        let mut answer = self.answer(query, engines.deliver(query, demand)?);
        answer.demand = Some(demand);
        if answer.route.is_none() {
            answer.most_deliverable = Some(most(engines, query)?);
        }
        self.verified(engines, answer)
    }
}
