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

const ROUTE_COLOUR: &str = "#1f6fb2";
const BOTTLENECK_COLOUR: &str = "#c8372d";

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
    // The weight makes Graphviz keep the route straight.
    let stroke = "penwidth=2.5, weight=20";
    for hop in shown.iter().map(|&at| &hops[at]) {
        let flows = [hop.flow_in(), hop.flow_out()];
        let bottleneck = hop.is_saturated().then(String::new);
        write_used_arc(out, router, hop.arc(), flows, bottleneck, stroke)?;
    }
    for gap in shown.windows(2).filter(|pair| pair[1] > pair[0] + 1) {
        let ends = [hops[gap[0]].arc().head(), hops[gap[1]].arc().tail()];
        let label = format!(" {} hops", gap[1] - gap[0] - 1);
        let style = format!(", style=dashed, {}, {stroke}", coloured(ROUTE_COLOUR));
        write_arrow(out, ends, &label, &style)?;
    }
    end(out, router, around)
}

pub(super) fn begin(
    out: &mut dyn Write,
    kind: &str,
    direction: &str,
    title: &str,
) -> io::Result<()> {
    let title = quoted(title);
    writeln!(
        out,
        r#"digraph {kind} {{
  graph [rankdir={direction}, labelloc=t, fontname=Helvetica, label={title}]
  node [shape=box, style="rounded,filled", fontname=Helvetica, fillcolor=white, color=gray60, fontcolor=gray35]
  edge [fontname=Helvetica, fontsize=10, color=gray60, fontcolor=gray35]"#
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

/// Draws an arc with what enters and leaves it. A `bottleneck` is red, and has those further words.
pub(super) fn write_used_arc(
    out: &mut dyn Write,
    router: &Router,
    arc: ArcRef,
    flows: [f64; 2],
    bottleneck: Option<String>,
    stroke: &str,
) -> io::Result<()> {
    let (colour, mark) = match bottleneck {
        Some(words) => (BOTTLENECK_COLOUR, format!("\\n bottleneck{words}")),
        None => (ROUTE_COLOUR, String::new()),
    };
    let [flow_in, flow_out] = flows.map(|amount| rounded(amount, 6));
    let label = format!(" {flow_in} → {flow_out}\\n{}{mark}", values(router, arc));
    let style = format!(", {}, {stroke}", coloured(colour));
    write_arrow(out, ends(arc), &label, &style)
}

/// Draws the `unused` arcs in grey, and closes the graph.
pub(super) fn end(out: &mut dyn Write, router: &Router, unused: Vec<ArcRef>) -> io::Result<()> {
    for arc in unused {
        write_arrow(out, ends(arc), &values(router, arc), "")?;
    }
    writeln!(out, "}}")
}

fn write_arrow(out: &mut dyn Write, ends: [NodeId; 2], label: &str, style: &str) -> io::Result<()> {
    let [from, to] = ends;
    writeln!(out, "  n{from} -> n{to} [label=\"{label}\"{style}]")
}

fn coloured(colour: &str) -> String {
    format!("color=\"{colour}\", fontcolor=\"{colour}\"")
}

fn values(router: &Router, arc: ArcRef) -> String {
    let [capacity, factor] = [router.capacity(arc), arc.factor()].map(|it| rounded(it, 6));
    format!(" u={capacity} p={factor} ")
}

pub(super) fn ends(arc: ArcRef) -> [NodeId; 2] {
    [arc.tail(), arc.head()]
}

/// The places of the hops that are drawn.
fn shown_hops(hops: &[Hop]) -> Vec<usize> {
    let bottleneck = hops.iter().position(Hop::is_saturated).unwrap_or(0);
    let is_shown = |at: &usize| {
        let is_near = |anchor: usize| anchor.abs_diff(*at) < HOPS_KEPT;
        hops.len() <= LONG_ROUTE || [0, bottleneck, hops.len() - 1].into_iter().any(is_near)
    };
    (0..hops.len()).filter(is_shown).collect()
}

/// The arcs that are drawn in grey: the alternatives that could have carried most.
fn surroundings(graph: &Graph, on_route: &BTreeSet<NodeId>, hops: &[Hop]) -> Vec<ArcRef> {
    if graph.arc_count() <= WHOLE_NETWORK && hops.len() <= LONG_ROUTE {
        let is_unused = |arc: &ArcRef| hops.iter().all(|hop| hop.arc().id() != arc.id());
        return graph.arcs().filter(is_unused).collect();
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
