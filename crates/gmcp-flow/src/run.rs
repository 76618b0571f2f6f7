//! Augments along the most efficient path until none is left, after Onaga and Truemper.
//!
//! The potentials show at every stage that no flow delivers as much for less. So one loop answers
//! every question.

use std::ops::ControlFlow;

use crate::balance::imbalances;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::memory::push;
use crate::network::SNAP;
use crate::progress::most_to_come;
use crate::search::{Augmented, Roots, Search};
use crate::{FlowError, Progress};

/// A delivery that falls short by no more than this share has arrived, as in the checker.
pub(crate) const TIE: f64 = 1e-12;

/// A report costs one pass over the arcs, and waits for this many passes' worth of searching.
const PASSES_PER_REPORT: usize = 2;

/// A flow that needs more paths than this gets a head start.
const FEW_PATHS: usize = 200;

/// A repair takes three rounds and leaves errors 1e-13 times as large, so these span all of `f64`.
const MOST_ROUNDS: usize = 150;

pub(crate) type Observer<'o> = &'o mut dyn FnMut(Progress) -> ControlFlow<()>;

/// Why augmenting has ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    NoPath,
    Delivered,
    Unlimited,
    Stopped,
}

pub(crate) struct Run<'o> {
    pub(crate) search: Search,
    pub(crate) bounds: Progress,
    /// The amount to deliver, or infinity.
    goal: f64,
    observer: Option<Observer<'o>>,
    next_report: usize,
    /// The end whose arcs were all filled, until the flow is balanced again.
    filled_end: Option<Direction>,
}

impl<'o> Run<'o> {
    pub(crate) fn new(
        search: Search,
        delivery: Option<f64>,
        observer: Option<Observer<'o>>,
    ) -> Self {
        let goal = delivery.unwrap_or(f64::INFINITY);
        Self {
            search,
            bounds: Progress {
                delivered: 0.0,
                upper_bound: goal,
            },
            goal,
            observer,
            next_report: 0,
            filled_end: None,
        }
    }

    /// Augments and repairs until the flow is both final and balanced.
    pub(crate) fn finish(&mut self) -> Result<End> {
        let mut end = self.advance()?;
        let mut is_final = true;
        for _ in 0..MOST_ROUNDS {
            match end {
                End::Unlimited => return Ok(end),
                End::Stopped => self.wind_down()?,
                _ => {}
            }
            let uneven = imbalances(&self.search.network)?;
            if uneven.iter().any(|roots| !roots.is_empty()) {
                is_final = false;
                if self.send_back(uneven)? == End::Stopped {
                    end = End::Stopped;
                }
            } else if is_final || end == End::Stopped {
                let has_arrived = self.search.network.delivered() >= self.goal * (1.0 - TIE);
                return Ok(if has_arrived && end == End::NoPath {
                    End::Delivered
                } else {
                    end
                });
            } else {
                self.filled_end = None;
                self.restart_between_ends(Roots::default())?;
                (end, is_final) = (self.exhaust()?, true);
            }
        }
        Err(FlowError::OutOfRange)
    }

    fn wind_down(&mut self) -> Result<()> {
        self.observer = None;
        (self.filled_end.take()).map_or(Ok(()), |side| self.search.drain_end(side))
    }

    fn advance(&mut self) -> Result<End> {
        self.restart_between_ends(Roots::default())?;
        for _ in 0..FEW_PATHS {
            if let Some(end) = self.augment()? {
                return Ok(end);
            }
        }
        if self.goal.is_infinite()
            && let Some(side) = self.search.network.narrower_end()
        {
            self.search.fill_end(side)?;
            self.filled_end = Some(side);
            self.restart_between_ends(imbalances(&self.search.network)?)?;
        }
        self.exhaust()
    }

    /// Restarts from the origin and the sink, besides `roots`.
    fn restart_between_ends(&mut self, mut roots: Roots) -> Result<()> {
        let network = &self.search.network;
        push(&mut roots[Forward], (network.origin, f64::INFINITY))?;
        if network.delivered() < self.goal * (1.0 - SNAP) {
            push(
                &mut roots[Backward],
                (network.sink, self.goal - network.delivered()),
            )?;
        }
        self.search.restart(&roots)
    }

    /// Returns surpluses towards the origin or, if there are none, deficits towards the sink.
    /// Sending them onward would make paths of mere rounding.
    fn send_back(&mut self, mut uneven: Roots) -> Result<End> {
        let network = &self.search.network;
        if uneven[Forward].is_empty() {
            push(&mut uneven[Forward], (network.sink, f64::INFINITY))?;
        } else {
            push(&mut uneven[Backward], (network.origin, f64::INFINITY))?;
        }

        self.search.restart(&uneven)?;
        self.exhaust()
    }

    fn exhaust(&mut self) -> Result<End> {
        loop {
            if let Some(end) = self.augment()? {
                return Ok(end);
            }
        }
    }

    fn augment(&mut self) -> Result<Option<End>> {
        if self.search.work >= self.next_report && self.report()?.is_break() {
            return Ok(Some(End::Stopped));
        }
        Ok(match self.search.augment()? {
            Augmented::Finitely => None,
            Augmented::WithoutLimit => Some(End::Unlimited),
            Augmented::NoPath => Some(End::NoPath),
        })
    }

    fn report(&mut self) -> Result<ControlFlow<()>> {
        let Some(observer) = &mut self.observer else {
            return Ok(ControlFlow::Continue(()));
        };
        let (network, bounds) = (&self.search.network, &mut self.bounds);
        self.next_report =
            self.search.work + PASSES_PER_REPORT * (network.arcs.len() + network.node_count());
        let mut delivered = network.delivered();
        match self.filled_end {
            None => {
                bounds.upper_bound = bounds
                    .upper_bound
                    .min(delivered + most_to_come(&self.search)?)
            }
            Some(Forward) => {}
            Some(Backward) => {
                delivered -= imbalances(network)?[Backward]
                    .iter()
                    .map(|deficit| deficit.1)
                    .sum::<f64>()
            }
        }
        bounds.delivered = bounds.delivered.max(delivered);
        Ok(observer(*bounds))
    }
}
