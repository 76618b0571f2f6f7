use gmcp_io::Direction;

use crate::support::*;

const KEYS: &str = r#"<key id="c" for="edge" attr.name="capacity" attr.type="double"/>"#;

fn document(keys: &str, default: &str, body: &str) -> String {
    format!("<graphml>{keys}\n<graph edgedefault='{default}'>\n{body}</graph></graphml>")
}

#[test]
fn files_from_networkx_and_igraph_are_read() {
    assert_read(
        include_bytes!("../data/networkx.graphml"),
        &options(),
        EXPORTED,
        &[],
    );
    assert_read(
        include_bytes!("../data/igraph.graphml"),
        &options(),
        EXPORTED,
        &[],
    );
}

#[test]
fn keys_give_defaults_and_may_repeat() {
    let keys = "<key id='f' attr.name='Reliability'><desc>x</desc><default>0.5</default></key>\
                <key id='capacity' for='edge' attr.name='capacity' attr.type='long'/>\
                <key id='capacity' for='edge' attr.name='capacity' attr.type='double'/>";
    let body = "<edge source='a' target='R&amp;D'><data key='capacity'> <![CDATA[1]]>&#50;\n</data>\
                </edge><edge source='a' target='a'><data key='f'>1</data><data key='capacity'>INF\
                </data></edge><node id='alone'/>";
    let network = read(document(keys, "directed", body));
    assert_eq!(arcs(&network), "a>R&D 12 0.5; a>a inf 1");
    assert!(network.node("alone").is_ok());
}

#[test]
fn edges_follow_their_graph_unless_they_say_otherwise() {
    let body = "<edge source='a' target='b'/><edge source='b' target='c' directed='true'/>\
                <node id='g'><graph edgedefault='directed'><edge source='c' target='d'/></graph></node>";
    let network = read(document("", "undirected", body));
    assert_eq!(arcs(&network), "a>b inf 1; b>a inf 1; b>c inf 1; c>d inf 1");

    let unstated = "<graphml><graph><edge source='a' target='b'/></graph></graphml>";
    assert!(warnings(&read(unstated)).contains("--undirected"));
    let both_ways = read_with(unstated, &options().with_direction(Direction::Undirected));
    assert_eq!(arcs(&both_ways), "a>b inf 1; b>a inf 1");
}

#[test]
fn options_choose_and_complete_attributes() {
    let keys = "<key id='d0' for='edge' attr.name='Speed'/><key id='g' for='edge'/>";
    let body = "<edge source='a' target='b'><data key='d0'>9</data><data key='g'><y:Line/></data>\
                </edge>\n<edge source='b' target='c'/>\n<edge source='c' target='d'/>";
    let file = document(keys, "directed", body);
    assert!(warnings(&read(&file)).contains("`Speed`"));
    let speed = options().with_capacity_column("speed");
    refused_with(&file, &speed, &["line 4", "2 of 3", "--default-capacity"]);
    let completed = read_with(&file, &speed.with_default_capacity(1.0));
    assert_eq!(arcs(&completed), "a>b 9 1; b>c 1 1; c>d 1 1");
}

#[test]
fn broken_documents_are_refused() {
    let edge = |data: &str| format!("<edge source='a' target='b'>{data}</edge>");
    let one = "<data key='c'>1</data>";
    for (body, part) in [
        (
            edge("<data key='c'>x</data>"),
            "line 3, column `capacity`: `x`",
        ),
        (edge("<data key='z'>1</data>"), "`z`"),
        (edge("<data key='c'>&big;</data>"), "unknown entity"),
        (edge(&one.repeat(2)), "twice"),
        ("<edge source='a'/>".into(), "`target`"),
        (
            "<edge source='a' target='b' directed='maybe'/>".into(),
            "`maybe`",
        ),
        ("<hyperedge/>".into(), "hyperedge"),
        ("</graph><graph>".into(), "one network"),
        ("<node id='a'>".into(), "XML"),
    ] {
        refused(document(KEYS, "directed", &body), &[part]);
    }
    refused("<graphml><graph><node id='a'/>", &["ends inside"]);
    refused("<?xml version='1.0'?><svg/>", &["<graphml>"]);
}

#[test]
fn keys_may_be_declared_late() {
    let keys = "<key id='c' for='edge' attr.name='capacity'><default>3</default></key>\
                <key id='l' for='node' attr.name='label'/><key id='g' for='edge'/>";
    let body = "<node id='a'><data key='l'>A</data></node><node id='b'><data key='l'>B</data></node>\
                <edge source='b' target='a'/><edge source='a' target='b'><data key='c'>7</data>\
                <data key='g'><y:Line/></data></edge>";
    for file in [
        document("", "directed", &format!("{keys}{body}")),
        document("", "directed", &format!("{body}{keys}")),
        document("", "directed", body).replace("</graph>", &format!("</graph>{keys}")),
    ] {
        assert_read(
            file,
            &options().with_node_names("label"),
            "B>A 3 1; A>B 7 1",
            &[],
        );
    }
}

const NODES: &str = "<node id='a'/><node id='b'/>";

#[test]
fn a_late_default_reaches_the_links_before_it() {
    let edge = "<edge source='a' target='b'><data key='c'>7</data></edge>";
    let with_late = |name: &str, default: &str| {
        let key =
            format!("<key id='x' for='edge' attr.name='{name}'><default>{default}</default></key>");
        document(KEYS, "directed", &format!("{NODES}{edge}{key}{edge}"))
    };
    let options = options().with_default_factor(1.0);
    assert_read(
        with_late("factor", "0.5"),
        &options,
        "a>b 7 0.5; a>b 7 0.5",
        &[],
    );
    let both_ways = "a>b 7 1; b>a 7 1; a>b 7 1; b>a 7 1";
    assert_read(with_late("directed", "false"), &options, both_ways, &[]);
    refused(with_late("reverse_capacity", "3"), &["before the links"]);
    refused(with_late("factor", "x"), &["column `factor`"]);
}

#[test]
fn values_and_labels_may_be_xml_attributes() {
    let body = "<node id='a' label='A'/><node id='b' label='B'/>\
                <edge id='e' source='a' target='b' capacity='1.250' factor='0.5' y:x='1'/>\
                <edge source='b' target='a' capacity='1' factor='1'><data key='c'>7</data></edge>";
    let (file, by_label) = (
        document(KEYS, "directed", body),
        options().with_node_names("label"),
    );
    assert_read(file, &by_label, "A>B 1.25 0.5; B>A 7 1", &[]);
}

#[test]
fn the_labels_of_yed_name_nodes_unless_an_attribute_does() {
    let node = |id: &str, label: &str| {
        format!(
            "<node id='{id}'><data key='l'>{id}!</data><data key='g'><y:ShapeNode><y:NodeLabel/>\
             <y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>"
        )
    };
    let body = node("n0", "New\nYork") + &node("n1", "Oslo") + "<edge source='n0' target='n1'/>";
    for (name, expected) in [("note", "New York>Oslo inf 1"), ("label", "n0!>n1! inf 1")] {
        let keys = format!(
            "<key id='l' for='node' attr.name='{name}'/><key id='g' for='node' yfiles.type='nodegraphics'/>"
        );
        let file = document(&keys, "directed", &body);
        assert_read(file, &options().with_node_names("label"), expected, &[]);
    }
}

#[test]
fn a_node_that_is_never_declared_gives_a_warning() {
    let file = document(
        "",
        "directed",
        &format!("<edge source='a' target='typo'/>{NODES}"),
    );
    assert_read(file, &options(), "a>typo inf 1", &["1 node(s)", "`typo`"]);
}
