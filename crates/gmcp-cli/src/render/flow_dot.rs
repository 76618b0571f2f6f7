//! A flow for Graphviz.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use gmcp::flow::{ArcFlow, Flow, FlowAnswer};
use gmcp::{NodeId, Router};

use super::dot::{self, BOTTLENECK_COLOUR, ROUTE_COLOUR, WHOLE_NETWORK};
use super::{flow, rounded};

/// Of a flow on more arcs than this, only the largest paths are drawn.
const MOST_ARCS: usize = 150;
const WIDEST_PEN: f64 = 6.0;

pub(crate) fn write(out: &mut dyn Write, router: &Router, answer: &FlowAnswer) -> io::Result<()> {
    let (network, graph, flow) = (router.network(), router.graph(), answer.flow());
    let (shown, note) = shown_arcs(flow);
    let is_idle = |id| {
        flow.arcs()
            .binary_search_by_key(&id, |carried| carried.arc().id())
            .is_err()
    };
    let all = graph
        .arcs()
        .take_while(|_| graph.arc_count() <= WHOLE_NETWORK);
    let idle = Vec::from_iter(all.filter(|arc| is_idle(arc.id())));

    let terminals = flow
        .sources()
        .iter()
        .chain(flow.targets())
        .map(|terminal| terminal.0);
    let terminals = BTreeSet::from_iter(terminals);
    let arcs = shown.iter().map(ArcFlow::arc).chain(idle.iter().copied());
    let mut nodes: BTreeSet<NodeId> = arcs.flat_map(dot::ends).collect();
    if terminals.len() <= WHOLE_NETWORK {
        nodes.extend(&terminals);
    }

    let title = flow::caveat(network, answer).unwrap_or_else(|| flow::summary(network, answer));
    dot::begin(out, "flow", "LR", &(title + &note))?;
    for node in nodes {
        dot::write_node(out, network, node, terminals.contains(&node))?;
    }
    let worths = flow
        .bottlenecks()
        .iter()
        .map(|bottleneck| (bottleneck.arc().id(), bottleneck.worth()));
    let worths = BTreeMap::from_iter(worths);
    let largest = shown.iter().map(ArcFlow::flow_in).fold(0.0, f64::max);
    for carried in shown {
        let arc = carried.arc();
        let (colour, mark) = match worths.get(&arc.id()) {
            Some(&worth) => (
                BOTTLENECK_COLOUR,
                format!("\\n bottleneck, worth {} ", rounded(worth, 6)),
            ),
            None => (ROUTE_COLOUR, String::new()),
        };
        let [flow_in, flow_out] =
            [carried.flow_in(), carried.flow_out()].map(|amount| rounded(amount, 6));
        // An infinite flow gives NaN, which `min` drops.
        let pen = 1.0 + (WIDEST_PEN - 1.0) * (carried.flow_in() / largest).min(1.0);
        writeln!(
            out,
            "  n{} -> n{} [label=\" {flow_in} → {flow_out}\\n{}{mark}\", color=\"{colour}\", fontcolor=\"{colour}\", penwidth={pen:.1}]",
            arc.tail(),
            arc.head(),
            dot::values(router, arc),
        )?;
    }
    dot::end(out, router, idle)
}

/// The arcs to draw, and a note for the title if those are not all.
fn shown_arcs(flow: &Flow<'_>) -> (Vec<ArcFlow>, String) {
    if flow.arcs().len() <= MOST_ARCS {
        return (flow.arcs().to_vec(), String::new());
    }
    let (mut ids, mut paths) = (BTreeSet::new(), 0);
    for path in flow.paths() {
        let new = Vec::from_iter(path.arcs().filter(|id| !ids.contains(id)));
        if paths > 0 && ids.len() + new.len() > MOST_ARCS {
            break;
        }
        ids.extend(new);
        paths += 1;
    }
    let shown = flow
        .arcs()
        .iter()
        .filter(|carried| ids.contains(&carried.arc().id()));
    (
        shown.copied().collect(),
        format!("; only the arcs of the largest {paths} are drawn"),
    )
}
