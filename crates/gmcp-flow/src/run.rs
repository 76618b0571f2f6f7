//! Successive shortest paths: augments along the most efficient path of the residual network until
//! none is left, after Onaga and Truemper. `docs/flow.md` works through an example.
//!
//! No reduced cost is ever negative, so at every stage no flow delivers as much for less. The same
//! loop therefore finds the maximum flow, and the least to send for a given delivery.

use gmcp_graph::memory::{collected, push};

use crate::FlowError;
use crate::balance::imbalances;
use crate::direction::Direction::{Backward, Forward};
use crate::error::Result;
use crate::network::SNAP;
use crate::progress::{Watch, most_to_come};
use crate::search::{End, Roots, Search};

/// Restoring conservation takes three rounds of `finish` (excesses, deficits, more paths), and
/// leaves rounding errors 1e-13 times as large as before. So this many cover the range of `f64`.
pub(crate) const MOST_ROUNDS: usize = 150;

/// A flow that needs more paths than this gets a head start.
const FEW_PATHS: usize = 200;

/// A search whose few paths have delivered most of what can arrive gets this many times the work.
const NEAR_THE_END: usize = 3;

pub(crate) struct Run<'r, 'o> {
    pub(crate) search: Search,
    /// The amount to deliver, or infinity.
    goal: f64,
    watch: &'r mut Watch<'o>,
    next_report: usize,
    /// Augmenting gives up when the search has done this much work.
    most_work: usize,
    /// Whether the head start has left excesses or deficits, so that the flow bounds nothing.
    is_preflow: bool,
    /// The flows that the observer was last told of before the head start.
    pub(crate) before_head_start: Vec<f64>,
}

impl<'r, 'o> Run<'r, 'o> {
    pub(crate) fn new(
        search: Search,
        goal: f64,
        watch: &'r mut Watch<'o>,
        most_work: usize,
    ) -> Self {
        Self {
            search,
            goal,
            watch,
            next_report: 0,
            most_work,
            is_preflow: false,
            before_head_start: Vec::new(),
        }
    }

    /// Finds the flow from nothing, with a head start if the first few paths do not suffice.
    pub(crate) fn start(&mut self) -> Result<End> {
        self.restart_between_ends(Roots::default())?;
        let usual = self.most_work;
        for _ in 0..FEW_PATHS {
            match self.augment()? {
                Some(End::Tired)
                    if self.most_work < usual.saturating_mul(NEAR_THE_END)
                        && most_to_come(&self.search)? <= self.search.network.delivered() =>
                {
                    self.most_work += usual;
                }
                Some(end) => return self.finish(Some(end)),
                None => {}
            }
        }
        if self.goal.is_infinite()
            && let Some(side) = self.search.network.narrower_end()
        {
            if self.watch.is_watched() {
                let flows = self.search.network.arcs.iter().map(|arc| arc.flow);
                self.before_head_start = collected(flows)?;
            }
            self.search.saturate_end(side)?;
            self.is_preflow = true;
            self.restart_between_ends(imbalances(&self.search.network)?)?;
        }
        let end = self.augment_to_end()?;
        self.finish(Some(end))
    }

    /// Restores conservation and augments in turns, until the flow needs neither. `end` is why
    /// augmenting last ended, or `None` if paths may be left. A flow that is cut short stays unbalanced.
    pub(crate) fn finish(&mut self, mut end: Option<End>) -> Result<End> {
        for _ in 0..MOST_ROUNDS {
            if let Some(end) = end.filter(|&end| end != End::NoPath) {
                return Ok(end);
            }
            let unbalanced = imbalances(&self.search.network)?;
            if unbalanced.iter().any(|roots| !roots.is_empty()) {
                // Sending flow back may open paths again.
                end = Some(self.send_back(unbalanced)?).filter(|&end| end != End::NoPath);
            } else if let Some(end) = end {
                return Ok(end);
            } else {
                self.is_preflow = false;
                self.restart_between_ends(Roots::default())?;
                end = Some(self.augment_to_end()?);
            }
        }
        Err(FlowError::OutOfRange)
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
        if self.watch.is_watched() && self.search.work >= self.next_report {
            self.next_report = self.search.work + Watch::interval(&self.search.network);
            if !self.is_preflow {
                let delivered = self.search.network.delivered();
                (self.watch).tighten(delivered, delivered + most_to_come(&self.search)?);
            }
            if self.watch.report().is_break() {
                return Ok(Some(End::Stopped));
            }
        }
        if self.search.work >= self.most_work {
            return Ok(Some(End::Tired));
        }
        self.search.augment()
    }
}
