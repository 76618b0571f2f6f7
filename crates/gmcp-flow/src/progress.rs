use crate::direction::Direction::{Backward, Forward};
use crate::length;
use crate::network::Step;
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

    /// The answer delivers no more than this. It never rises, and may be infinite.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }
}

/// A bound on what can still be added to the delivery, in O(m).
///
/// Further flow has to cross every cut by open steps, and from there the potentials bound its
/// efficiency. The cuts tried lie between seven layers: the origin, the sources, the rest of the
/// forward tree, the free nodes, the rest of the backward tree, the targets and the sink.
pub(crate) fn most_to_come(search: &Search) -> crate::error::Result<f64> {
    let network = &search.network;
    let layers = (0..=network.sink).map(|node| match search.tree_of(node) {
        Some(Forward) => 2u8,
        None => 3,
        Some(Backward) => 4,
    });
    let mut layers = crate::memory::collected(layers)?;
    for arc in &network.arcs[network.supplies.clone()] {
        (layers[arc.tail as usize], layers[arc.head as usize]) = (0, 1);
    }
    for arc in &network.arcs[network.demands.clone()] {
        (layers[arc.tail as usize], layers[arc.head as usize]) = (5, 6);
    }

    let at_sink = search.potential(network.sink);
    let worth =
        |node| length::efficiency((at_sink - search.potential(node)).clamp(0, length::LONGEST));
    let worths = crate::memory::collected((0..=network.sink).map(worth))?;
    let mut cuts = [0.0; 6];
    for (arc, id) in network.arcs.iter().zip(0..) {
        let along = Step::along(id);
        let step = match layers[arc.tail as usize].cmp(&layers[arc.head as usize]) {
            std::cmp::Ordering::Less => along,
            std::cmp::Ordering::Greater => along.opposite(),
            std::cmp::Ordering::Equal => continue,
        };
        if network.is_open(step) {
            let [start, end] = network.ends(step).map(|node| node as usize);
            let most = network.across(step, network.room(step)) * worths[end];
            let crossed = &mut cuts[layers[start].into()..layers[end].into()];
            crossed.iter_mut().for_each(|cut| *cut += most);
        }
    }
    Ok(cuts.into_iter().fold(f64::INFINITY, f64::min))
}
