//! Splits a flow without cycles into paths, and keeps them in O(m) memory.
//!
//! Each node uses up its arcs one after another, so an arc serves a run of consecutive paths, and
//! the number of a path is enough to retrace it. A node's smallest arcs come first, and its largest
//! takes whatever is left: rounding then falls where it is harmless, and makes no path of its own.

use gmcp_graph::ArcId;

use crate::error::Result;
use crate::memory::{Groups, filled, push, reserved};
use crate::network::Network;

/// An arc is used up when no more than this share of its flow is left.
const DUST: f64 = 1e-11;

#[derive(Clone, Copy, Debug, Default)]
struct Exit {
    arc: u32,
    head: u32,
    /// The number of the first path that finds it used up.
    until: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    number: u32,
    pub(crate) source: u32,
    pub(crate) sent: f64,
    delivered: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Paths {
    exits: Groups<Exit>,
    sink: u32,
    pub(crate) largest_first: Vec<Path>,
}

impl Paths {
    /// Splits a balanced flow, in time linear in the paths' total length.
    pub(crate) fn new(network: &Network) -> Result<Self> {
        let exits = network
            .carrying()
            .map(|(&crate::network::Arc { tail, head, .. }, arc)| {
                (
                    tail,
                    Exit {
                        arc,
                        head,
                        until: u32::MAX,
                    },
                )
            });
        let exits = crate::memory::collected(exits)?;
        let mut exits = Groups::new(network.node_count(), exits.iter().copied())?;
        let arc = |exit: &Exit| &network.arcs[exit.arc as usize];
        for node in 0..network.sink {
            (exits.of_mut(node)).sort_unstable_by(|a, b| arc(a).flow.total_cmp(&arc(b).flow));
        }

        // Each node's current exit, and how much of that is taken.
        let mut cursors = filled(network.node_count(), (0, 0.0))?;
        // The nodes of a path, and the share of what is sent that reaches each.
        let mut trail = reserved(network.node_count())?;
        let mut paths = Vec::new();
        while let Some(first) = exits
            .of(network.origin)
            .get(cursors[network.origin as usize].0)
        {
            let (mut node, mut share, mut sent) = (network.origin, 1.0, f64::INFINITY);
            trail.clear();
            while let (place, taken) = cursors[node as usize]
                && let Some(exit) = exits.of(node).get(place)
            {
                if node == network.origin || place + 1 < exits.of(node).len() {
                    sent = sent.min((arc(exit).flow - taken) / share);
                    trail.push((node, share));
                }
                (node, share) = (exit.head, share * arc(exit).factor);
            }
            let number = paths.len() as u32;
            let (source, delivered) = (first.head, sent * share);
            push(
                &mut paths,
                Path {
                    number,
                    source,
                    sent,
                    delivered,
                },
            )?;
            for &(node, share) in &trail {
                let (place, taken) = &mut cursors[node as usize];
                let exit = &mut exits.of_mut(node)[*place];
                *taken += sent * share;
                if *taken >= arc(exit).flow * (1.0 - DUST) {
                    exit.until = number + 1;
                    (*place, *taken) = (*place + 1, 0.0);
                }
            }
        }
        paths.sort_unstable_by(|a, b| {
            (b.delivered.total_cmp(&a.delivered)).then(a.number.cmp(&b.number))
        });
        Ok(Self {
            exits,
            sink: network.sink,
            largest_first: paths,
        })
    }

    /// The graph's arcs on `path`.
    pub(crate) fn arcs(&self, path: Path) -> impl Iterator<Item = ArcId> {
        let exit = move |node| {
            let exits = self.exits.of(node);
            let exit = exits.get(exits.partition_point(|exit| exit.until <= path.number));
            exit.filter(|exit| exit.head != self.sink)
        };
        std::iter::successors(exit(path.source), move |last| exit(last.head))
            .map(|exit| ArcId::new(exit.arc))
    }
}
