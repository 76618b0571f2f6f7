//! Successive shortest paths: augments along the most efficient path of the residual network until
//! none is left, after Onaga and Truemper. `docs/flow.md` works through an example.
//!
//! No reduced cost is ever negative, so at every stage no flow delivers as much for less. The same
//! loop therefore finds the maximum flow, and the least to send for a given delivery.

use std::ops::ControlFlow;

use crate::balance::imbalances;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::memory::push;
use crate::network::SNAP;
use crate::progress::most_to_come;
use crate::search::{End, Roots, Search};
use crate::{FlowError, Progress};

/// A report of progress takes one pass over the arcs. Between two, the search does the work of this
/// many passes.
const PASSES_PER_REPORT: usize = 2;

/// A flow that needs more paths than this gets a head start.
const FEW_PATHS: usize = 200;

/// Restoring conservation takes three rounds of `finish` (excesses, deficits, more paths), and
/// leaves rounding errors 1e-13 times as large as before. So this many cover the range of `f64`.
const MOST_ROUNDS: usize = 150;

pub(crate) type Observer<'o> = &'o mut dyn FnMut(Progress) -> ControlFlow<()>;

pub(crate) struct Run<'o> {
    pub(crate) search: Search,
    pub(crate) bounds: Progress,
    /// The amount to deliver, or infinity.
    goal: f64,
    observer: Option<Observer<'o>>,
    next_report: usize,
    /// The end whose arcs the head start has saturated, until conservation is restored.
    saturated_end: Option<Direction>,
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
            saturated_end: None,
        }
    }

    /// Augments and restores conservation in turns, until the flow needs neither.
    pub(crate) fn finish(&mut self) -> Result<End> {
        let mut end = self.augment_from_nothing()?;
        // Sending flow back may open paths again.
        let mut has_sent_back = false;
        for _ in 0..MOST_ROUNDS {
            match end {
                End::Unlimited => return Ok(end),
                End::Stopped => self.undo_head_start()?,
                End::NoPath => {}
            }
            let unbalanced = imbalances(&self.search.network)?;
            if unbalanced.iter().any(|roots| !roots.is_empty()) {
                has_sent_back = true;
                if self.send_back(unbalanced)? == End::Stopped {
                    end = End::Stopped;
                }
            } else if !has_sent_back || end == End::Stopped {
                return Ok(end);
            } else {
                self.saturated_end = None;
                self.restart_between_ends(Roots::default())?;
                (end, has_sent_back) = (self.augment_to_end()?, false);
            }
        }
        Err(FlowError::OutOfRange)
    }

    /// After a stop, there is no time to route what the head start has left at the nodes.
    fn undo_head_start(&mut self) -> Result<()> {
        self.observer = None;
        (self.saturated_end.take()).map_or(Ok(()), |side| self.search.unsaturate_end(side))
    }

    /// Augments until no path is left, with a head start if the first few paths do not suffice.
    fn augment_from_nothing(&mut self) -> Result<End> {
        self.restart_between_ends(Roots::default())?;
        for _ in 0..FEW_PATHS {
            if let Some(end) = self.augment()? {
                return Ok(end);
            }
        }
        if self.goal.is_infinite()
            && let Some(side) = self.search.network.narrower_end()
        {
            self.search.saturate_end(side)?;
            self.saturated_end = Some(side);
            self.restart_between_ends(imbalances(&self.search.network)?)?;
        }
        self.augment_to_end()
    }

    /// Restarts the search with the super source and the super sink as roots, besides `roots`.
    fn restart_between_ends(&mut self, mut roots: Roots) -> Result<()> {
        let network = &self.search.network;
        push(&mut roots[Forward], (network.super_source, f64::INFINITY))?;
        if network.delivered() < self.goal * (1.0 - SNAP) {
            let missing = self.goal - network.delivered();
            push(&mut roots[Backward], (network.super_sink, missing))?;
        }
        self.search.restart(&roots)
    }

    /// Returns excesses to the super source or, if there are none, covers deficits by delivering
    /// less. Sending an excess on to the targets instead would add paths that carry only rounding.
    fn send_back(&mut self, mut unbalanced: Roots) -> Result<End> {
        let network = &self.search.network;
        let (side, root) = match unbalanced[Forward].is_empty() {
            true => (Forward, network.super_sink),
            false => (Backward, network.super_source),
        };
        push(&mut unbalanced[side], (root, f64::INFINITY))?;
        self.search.restart(&unbalanced)?;
        self.augment_to_end()
    }

    fn augment_to_end(&mut self) -> Result<End> {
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
        self.search.augment()
    }

    fn report(&mut self) -> Result<ControlFlow<()>> {
        let Some(observer) = &mut self.observer else {
            return Ok(ControlFlow::Continue(()));
        };
        let (network, bounds) = (&self.search.network, &mut self.bounds);
        self.next_report =
            self.search.work + PASSES_PER_REPORT * (network.arcs.len() + network.node_count());
        let mut delivered = network.delivered();
        match self.saturated_end {
            None => {
                let most = delivered + most_to_come(&self.search)?;
                bounds.upper_bound = bounds.upper_bound.min(most);
            }
            Some(Forward) => {}
            // The target's saturated arcs deliver flow that has not yet reached their tails.
            Some(Backward) => {
                let [_, deficits] = imbalances(network)?;
                delivered -= deficits.iter().map(|deficit| deficit.1).sum::<f64>();
            }
        }
        bounds.delivered = bounds.delivered.max(delivered);
        Ok(observer(*bounds))
    }
}
