use crate::support::*;

#[test]
fn files_from_networkx_and_igraph_are_read() {
    assert_read(
        include_bytes!("../data/networkx.gml"),
        &options(),
        EXPORTED,
        &[],
    );
    assert_read(
        include_bytes!("../data/igraph.gml"),
        &options(),
        EXPORTED,
        &[],
    );
}

#[test]
fn a_graph_is_undirected_unless_it_says_otherwise() {
    let body = "# note\nedge[source 1 target 2 LinkSpeedRaw 1.125 graphics [ w 1 ] id \"e]\"]\r\n\
                node [ id 1 label \"R&amp;D & &#x41;\" ] node [ id 2 label \"b\" ]";
    let speed = options().with_capacity_column("LinkSpeedRaw");
    let both = "R&D & A>b 1.125 1; b>R&D & A 1.125 1";
    assert_read(format!("graph [ {body} ]"), &speed, both, &[]);
    assert_read(
        format!("graph [ {body} directed 1 ]"),
        &speed,
        "R&D & A>b 1.125 1",
        &[],
    );
    let unlisted = "graph [ directed 1 node [ id 1 ] edge [ source 1 target 2 ] ]";
    assert_read(unlisted, &options(), "1>2 inf 1", &["not listed"]);
}

#[test]
fn the_entities_of_html_are_resolved() {
    let file = r#"graph [ directed 1 node [ id 1 label "Z&uuml;rich" ] node [ id 2 label "&euro;&x;" ]
                  edge [ source 1 target 2 ] ]"#;
    assert_read(file, &options(), "Zürich>€&x; inf 1", &[]);
}

#[test]
fn broken_files_are_refused() {
    for (body, part) in [
        ("node [ id 1 ", "cut short"),
        ("node [ label \"a ] ]", "never closed"),
        ("node [ label \"a\" ] ]", "no `id`"),
        ("node [ id 1 ] node [ id 1 ] ]", "two nodes"),
        ("edge [ source 1 ] ]", "`target`"),
        ("edge [ source target 2 ] ]", "expected a key"),
        (
            "\nedge [ source 1 target 2 factor x ] ]",
            "line 2, column `factor`",
        ),
        ("edge [ source 1 target 2 factor 1 factor 1 ] ]", "twice"),
        ("edge [ source 1 target 2 factor [ a 1 ] ] ]", "nested"),
        ("directed 2 ]", "0 or 1"),
        ("] graph [ ]", "one network"),
        ("] ]", "expected a key"),
    ] {
        refused(format!("graph [ {body}"), &[part]);
    }
}
