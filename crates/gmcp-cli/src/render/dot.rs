//! A route and its surroundings, for Graphviz.

use std::collections::BTreeSet;
use std::io::{self, Write};

use gmcp::{Network, Router};
use gmcp_cpu::{ArcRef, Graph, Hop, NodeId, Query, Route};

use super::{name, rounded, text};

/// A network with no more arcs than this is drawn whole.
pub(super) const WHOLE_NETWORK: usize = 40;
/// Otherwise each node of the route shows its best other arcs, this many at most.
const ARCS_PER_NODE: usize = 2;
/// A long route keeps this many hops at either end and on either side of its first bottleneck.
const HOPS_KEPT: usize = 4;
const LONG_ROUTE: usize = 30;
/// More hops than this read better from top to bottom.
const WIDE_ROUTE: usize = 6;

pub(super) const ROUTE_COLOUR: &str = "#1f6fb2";
pub(super) const BOTTLENECK_COLOUR: &str = "#c8372d";

pub(crate) fn write(
    out: &mut dyn Write,
    router: &Router,
    query: Query,
    route: Option<&Route>,
) -> io::Result<()> {
    let network = router.network();
    let hops = route.map_or(&[][..], Route::hops);
    let shown = shown_hops(hops);
    let hop_ends = shown.iter().flat_map(|&at| ends(hops[at].arc()));
    let on_route: BTreeSet<NodeId> = hop_ends.chain([query.source(), query.target()]).collect();
    let around = surroundings(network.graph(), &on_route, hops);
    let nearby: BTreeSet<NodeId> = around.iter().flat_map(|&arc| ends(arc)).collect();

    let title = route.map_or_else(
        || text::no_route(router, query),
        |route| text::summary(network, route),
    );
    let direction = if hops.len() > WIDE_ROUTE { "TB" } else { "LR" };
    begin(out, "route", direction, &title)?;
    for &node in on_route.union(&nearby) {
        write_node(out, network, node, on_route.contains(&node))?;
    }
    for &at in &shown {
        write_hop(out, router, &hops[at])?;
    }
    for gap in shown.windows(2).filter(|pair| pair[1] > pair[0] + 1) {
        let (from, to) = (hops[gap[0]].arc().head(), hops[gap[1]].arc().tail());
        let label = format!(" {} hops", gap[1] - gap[0] - 1);
        writeln!(
            out,
            "  n{from} -> n{to} [label=\"{label}\", style=dashed, {}]",
            stroke(ROUTE_COLOUR)
        )?;
    }
    end(out, router, around)
}

pub(super) fn begin(
    out: &mut dyn Write,
    kind: &str,
    direction: &str,
    title: &str,
) -> io::Result<()> {
    writeln!(out, "digraph {kind} {{")?;
    writeln!(
        out,
        "  graph [rankdir={direction}, labelloc=t, fontname=Helvetica, label={}]",
        quoted(title)
    )?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica, fillcolor=white, color=gray60, fontcolor=gray35]"
    )?;
    writeln!(
        out,
        "  edge [fontname=Helvetica, fontsize=10, color=gray60, fontcolor=gray35]"
    )
}

pub(super) fn write_node(
    out: &mut dyn Write,
    network: &Network,
    node: NodeId,
    is_filled: bool,
) -> io::Result<()> {
    write!(out, "  n{node} [label={}", quoted(&name(network, node)))?;
    if is_filled {
        write!(
            out,
            ", color=\"{ROUTE_COLOUR}\", fillcolor=\"{ROUTE_COLOUR}\", fontcolor=white"
        )?;
    }
    writeln!(out, "]")
}

/// Draws the `unused` arcs in grey, and closes the graph.
pub(super) fn end(out: &mut dyn Write, router: &Router, unused: Vec<ArcRef>) -> io::Result<()> {
    for arc in unused {
        writeln!(
            out,
            "  n{} -> n{} [label=\"{}\"]",
            arc.tail(),
            arc.head(),
            values(router, arc)
        )?;
    }
    writeln!(out, "}}")
}

fn write_hop(out: &mut dyn Write, router: &Router, hop: &Hop) -> io::Result<()> {
    let arc = hop.arc();
    let (colour, mark) = if hop.is_saturated() {
        (BOTTLENECK_COLOUR, "\\n bottleneck")
    } else {
        (ROUTE_COLOUR, "")
    };
    let (flow_in, flow_out) = (rounded(hop.flow_in(), 6), rounded(hop.flow_out(), 6));
    let label = format!(" {flow_in} → {flow_out}\\n{}{mark}", values(router, arc));
    writeln!(
        out,
        "  n{} -> n{} [label=\"{label}\", {}]",
        arc.tail(),
        arc.head(),
        stroke(colour)
    )
}

/// The style of an arc on the route. Its weight makes Graphviz keep the route straight.
fn stroke(colour: &str) -> String {
    format!("color=\"{colour}\", fontcolor=\"{colour}\", penwidth=2.5, weight=20")
}

pub(super) fn values(router: &Router, arc: ArcRef) -> String {
    format!(
        " u={} p={} ",
        rounded(router.capacity(arc), 6),
        rounded(arc.factor(), 6)
    )
}

pub(super) fn ends(arc: ArcRef) -> [NodeId; 2] {
    [arc.tail(), arc.head()]
}

/// The places of the hops that are drawn.
fn shown_hops(hops: &[Hop]) -> Vec<usize> {
    let bottleneck = hops.iter().position(Hop::is_saturated).unwrap_or(0);
    let is_shown = |at: &usize| {
        let anchors = [0, bottleneck, hops.len() - 1];
        hops.len() <= LONG_ROUTE
            || anchors
                .iter()
                .any(|anchor| anchor.abs_diff(*at) < HOPS_KEPT)
    };
    (0..hops.len()).filter(is_shown).collect()
}

/// The arcs that are drawn in grey: the alternatives that could have carried most.
fn surroundings(graph: &Graph, on_route: &BTreeSet<NodeId>, hops: &[Hop]) -> Vec<ArcRef> {
    let used: BTreeSet<_> = hops.iter().map(|hop| hop.arc().id()).collect();
    if graph.arc_count() <= WHOLE_NETWORK && hops.len() <= LONG_ROUTE {
        return graph
            .arcs()
            .filter(|arc| !used.contains(&arc.id()))
            .collect();
    }
    let visited: BTreeSet<NodeId> = hops.iter().flat_map(|hop| ends(hop.arc())).collect();
    let most = |arc: &ArcRef| arc.transfer(f64::INFINITY);
    let best_arcs = |&node: &NodeId| {
        let leaving = graph.view().arcs_from(node);
        let mut others: Vec<ArcRef> = leaving
            .filter(|arc| most(arc) > 0.0 && !visited.contains(&arc.head()))
            .collect();
        others.sort_by(|one, other| most(other).total_cmp(&most(one)));
        others.into_iter().take(ARCS_PER_NODE)
    };
    on_route.iter().flat_map(best_arcs).collect()
}

/// A string in which Graphviz expands neither escapes such as `\N` nor entities such as `&lt;`.
fn quoted(text: &str) -> String {
    const LONGEST: usize = 200;
    let mut short: String = text.chars().take(LONGEST).collect();
    if short.len() < text.len() {
        short.push('…');
    }
    let escaped = short
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;");
    format!("\"{escaped}\"")
}
