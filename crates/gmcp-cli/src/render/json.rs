//! Routes in JSON, one arc to a line.

use gmcp_cpu::{Hop, NodeId, Query, Route};
use gmcp_io::{Network, escape};

/// A further member of a route's object: its key, and its value as JSON.
pub(crate) type Member = (&'static str, String);

/// JSON has no infinity, so that is the string `"inf"`.
pub(crate) fn number(value: f64) -> String {
    if value.is_finite() {
        format!("{value:?}")
    } else {
        "\"inf\"".into()
    }
}

/// The object for an answer. With no route it delivers 0 over an empty path.
pub(crate) fn route(
    network: &Network,
    query: Query,
    route: Option<&Route>,
    extra: &[Member],
) -> String {
    let measure = |of: fn(&Route) -> f64| number(route.map_or(0.0, of));
    let mut members = vec![
        ("source", name(network, query.source())),
        ("target", name(network, query.target())),
        ("supply", number(query.supply())),
        ("delivered", measure(Route::delivered)),
        ("sent", measure(Route::sent)),
        ("efficiency", measure(Route::efficiency)),
    ];
    members.extend(
        route
            .is_some_and(Route::underflows)
            .then(|| ("underflows", "true".into())),
    );
    members.extend_from_slice(extra);
    let nodes = route.iter().flat_map(|route| route.nodes());
    let path: Vec<String> = nodes.map(|node| name(network, node)).collect();
    members.push(("path", format!("[{}]", path.join(", "))));
    let hops = route.map_or(&[][..], Route::hops).iter();
    members.push(("arcs", array(hops.map(|hop| hop_object(network, hop)))));
    block('{', members.iter().map(member), '}')
}

pub(crate) fn array(items: impl Iterator<Item = String>) -> String {
    block('[', items, ']')
}

fn hop_object(network: &Network, hop: &Hop) -> String {
    let arc = hop.arc();
    let members = [
        ("index", arc.input_index().to_string()),
        ("from", name(network, arc.tail())),
        ("to", name(network, arc.head())),
        ("capacity", number(arc.capacity())),
        ("factor", number(arc.factor())),
        ("flow_in", number(hop.flow_in())),
        ("flow_out", number(hop.flow_out())),
        ("saturated", hop.is_saturated().to_string()),
    ];
    format!("{{{}}}", members.each_ref().map(member).join(", "))
}

fn name(network: &Network, node: NodeId) -> String {
    escape::json(&network.name(node))
}

fn member((key, value): &Member) -> String {
    format!("\"{key}\": {value}")
}

/// Items on indented lines between brackets. Strings hold no raw line break, so indenting is safe.
fn block(open: char, items: impl Iterator<Item = String>, close: char) -> String {
    let items: Vec<String> = items.map(|item| item.replace('\n', "\n  ")).collect();
    if items.is_empty() {
        return format!("{open}{close}");
    }
    format!("{open}\n  {}\n{close}", items.join(",\n  "))
}
