//! A flow for Graphviz.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, Write};

use gmcp::flow::{ArcFlow, Flow, FlowAnswer};
use gmcp::memory::collected;
use gmcp::{NodeId, Router};

use super::dot::{self, WHOLE_NETWORK};
use super::{flow, rounded};

/// Of a flow on more arcs than this, only the largest paths are drawn.
const MOST_ARCS: usize = 150;
const WIDEST_PEN: f64 = 6.0;

pub(crate) fn write(out: &mut dyn Write, router: &Router, answer: &FlowAnswer) -> io::Result<()> {
    let (network, graph, flow) = (router.network(), router.graph(), answer.flow());
    let (shown, note) = shown_arcs(flow)?;
    let mut idle = Vec::new();
    if graph.arc_count() <= WHOLE_NETWORK {
        let is_used = |arc| flow.arcs().iter().any(|it| it.arc().id() == arc);
        idle.extend(graph.arcs().filter(|arc| !is_used(arc.id())));
    }

    let terminals = flow.sources().iter().chain(flow.targets());
    let terminals = BTreeSet::from_iter(terminals.map(|&(node, _)| node));
    let arcs = shown.iter().map(ArcFlow::arc).chain(idle.iter().copied());
    let mut nodes: BTreeSet<NodeId> = arcs.flat_map(dot::ends).collect();
    if terminals.len() <= WHOLE_NETWORK {
        nodes.extend(&terminals);
    }

    let title =
        flow::caveat(network, answer).unwrap_or_else(|| flow::summary(network, answer, true));
    dot::begin(out, "flow", "LR", &(title + &note))?;
    for node in nodes {
        dot::write_node(out, network, node, terminals.contains(&node))?;
    }
    let bottlenecks = flow.bottlenecks().iter();
    let worths = HashMap::<_, _>::from_iter(bottlenecks.map(|it| (it.arc().id(), it.worth())));
    let largest = shown.iter().map(ArcFlow::flow_in).fold(0.0, f64::max);
    for carried in shown {
        let (arc, flows) = (carried.arc(), [carried.flow_in(), carried.flow_out()]);
        let worth = worths.get(&arc.id());
        let bottleneck = worth.map(|&worth| format!(", worth {} ", rounded(worth, 6)));
        // An infinite flow gives NaN, which `min` drops.
        let pen = 1.0 + (WIDEST_PEN - 1.0) * (carried.flow_in() / largest).min(1.0);
        let stroke = format!("penwidth={pen:.1}");
        dot::write_used_arc(out, router, arc, flows, bottleneck, &stroke)?;
    }
    dot::end(out, router, idle)
}

/// The arcs to draw, and a note for the title if those are not all.
fn shown_arcs(flow: &Flow<'_>) -> io::Result<(Vec<ArcFlow>, String)> {
    if flow.arcs().len() <= MOST_ARCS {
        return Ok((flow.arcs().to_vec(), String::new()));
    }
    let (mut ids, mut paths) = (HashSet::new(), 0);
    for path in flow.try_paths().map_err(io::Error::other)? {
        let path = path.map_err(io::Error::other)?;
        let new = collected(path.arcs().filter(|id| !ids.contains(id)))?;
        if paths > 0 && ids.len() + new.len() > MOST_ARCS {
            break;
        }
        ids.try_reserve(new.len())?;
        ids.extend(new);
        paths += 1;
    }
    let shown = flow.arcs().iter().filter(|it| ids.contains(&it.arc().id()));
    let note = format!("; only the arcs of the largest {paths} are drawn");
    Ok((collected(shown.copied())?, note))
}
