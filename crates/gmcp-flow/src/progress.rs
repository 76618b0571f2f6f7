use std::ops::ControlFlow;

use gmcp_graph::memory::collected;

use crate::cost;
use crate::direction::Direction::{Backward, Forward};
use crate::error::Result;
use crate::network::Network;
use crate::residual::ResidualArc;
use crate::search::Search;

/// The bounds on the answer, while it is being found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub(crate) delivered: f64,
    pub(crate) upper_bound: f64,
}

impl Progress {
    /// What the flow so far delivers.
    pub fn delivered(&self) -> f64 {
        self.delivered
    }

    /// The final answer delivers no more than this. It never rises, and may be infinite.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }
}

pub(crate) type Observer<'o> = &'o mut dyn FnMut(Progress) -> ControlFlow<()>;

/// The best bounds so far, and whoever wants to see them.
pub(crate) struct Watch<'o> {
    pub(crate) bounds: Progress,
    observer: Option<Observer<'o>>,
}

impl<'o> Watch<'o> {
    pub(crate) fn new(goal: f64, observer: Option<Observer<'o>>) -> Self {
        let bounds = Progress {
            delivered: 0.0,
            upper_bound: goal,
        };
        Self { bounds, observer }
    }

    /// The work between two reports: that of two passes over the arcs, since a report takes one.
    pub(crate) fn interval(network: &Network) -> usize {
        2 * (network.arcs.len() + network.node_count())
    }

    pub(crate) fn is_watched(&self) -> bool {
        self.observer.is_some()
    }

    pub(crate) fn tighten(&mut self, delivered: f64, upper_bound: f64) {
        self.bounds.delivered = self.bounds.delivered.max(delivered);
        self.bounds.upper_bound = self.bounds.upper_bound.min(upper_bound);
    }

    /// An observer that breaks is not asked again.
    pub(crate) fn report(&mut self) -> ControlFlow<()> {
        if (self.observer.as_mut()).is_some_and(|observer| observer(self.bounds).is_break()) {
            self.observer = None;
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

/// A bound on what can still be added to the delivery, in O(m).
///
/// Further flow has to cross every cut of the residual network, and the potentials bound its
/// efficiency from there on. The six cuts tried lie between seven layers: the super source, the
/// sources, the rest of the forward tree, the free nodes, the rest of the backward tree, the targets
/// and the super sink.
pub(crate) fn most_to_come(search: &Search) -> Result<f64> {
    let network = &search.network;
    let layers = (0..=network.super_sink).map(|node| match search.tree_of(node) {
        Some(Forward) => 2u8,
        None => 3,
        Some(Backward) => 4,
    });
    let mut layers = collected(layers)?;
    for arc in network.source_arcs() {
        (layers[arc.tail as usize], layers[arc.head as usize]) = (0, 1);
    }
    for arc in network.target_arcs() {
        (layers[arc.tail as usize], layers[arc.head as usize]) = (5, 6);
    }

    let at_sink = search.potential(network.super_sink);
    let worth =
        |node| cost::efficiency((at_sink - search.potential(node)).clamp(0, cost::MAX_COST));
    let worths = collected((0..=network.super_sink).map(worth))?;
    let mut cuts = [0.0; 6];
    for (arc, id) in network.arcs.iter().zip(0..) {
        let forward = ResidualArc::forward(id);
        let residual = match layers[arc.tail as usize].cmp(&layers[arc.head as usize]) {
            std::cmp::Ordering::Less => forward,
            std::cmp::Ordering::Greater => forward.reverse(),
            std::cmp::Ordering::Equal => continue,
        };
        if network.is_open(residual) {
            let [start, end] = network.ends(residual).map(|node| node as usize);
            let most =
                network.transfer(residual, network.residual_capacity(residual)) * worths[end];
            let crossed = &mut cuts[layers[start].into()..layers[end].into()];
            crossed.iter_mut().for_each(|cut| *cut += most);
        }
    }
    Ok(cuts.into_iter().fold(f64::INFINITY, f64::min))
}
