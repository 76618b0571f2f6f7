use gmcp_io::{Graph, NameError, Network, NodeId, NodeNames, escape};

use crate::support::*;

#[test]
fn names_are_text() {
    let network = read("from,to\n7,007\n7.0,+7\n4000000000,99999999999999999999999\n7,NA\n");
    let names = [
        "7",
        "007",
        "7.0",
        "+7",
        "4000000000",
        "99999999999999999999999",
        "NA",
    ];
    assert_eq!(Vec::from_iter(network.names().iter()), names);
}

#[test]
fn composed_and_decomposed_accents_are_one_name() {
    let network = read("from,to\nZ\u{fc}rich,Zu\u{308}rich\n");
    assert_eq!(network.names().len(), 1);
    assert_eq!(network.node("Zu\u{308}rich"), Ok(NodeId::new(0)));
}

#[test]
fn an_unknown_node_suggests_near_names() {
    let network = read("from,to\nZürich,Bern\nBerlin,007\nNew York City,Bern\n");
    for (wanted, nearest) in [
        ("zurich", "Zürich"),
        ("Bren", "Bern"),
        ("7", "007"),
        ("new york", "New York City"),
    ] {
        assert_eq!(network.node(wanted).unwrap_err().suggestions(), [nearest]);
    }
    let message = network.node("\x1b[2J").unwrap_err().to_string();
    assert!(
        message.contains(r"`\u{1b}[2J`; the nodes include `Zürich`"),
        "{message}"
    );
}

#[test]
fn numbered_nodes_answer_to_their_plain_numbers_only() {
    let network = Network::numbered(Graph::from_arcs([(0, 2, 1.0, 1.0)]).unwrap());
    assert_eq!(network.node("2"), Ok(NodeId::new(2)));
    assert_eq!(network.node("02").unwrap_err().suggestions(), ["2"]);
    assert!(network.node("3").is_err());
    assert_eq!(network.name(NodeId::new(3)), "#3");
}

#[test]
fn names_must_be_distinct_and_one_for_each_node() {
    assert!(matches!(
        NodeNames::new(["a", "a"]),
        Err(NameError::Duplicate { .. })
    ));
    assert!(matches!(NodeNames::new([""]), Err(NameError::Empty)));
    let graph = Graph::from_arcs([(0, 1, 1.0, 1.0)]).unwrap();
    let network = Network::new(graph, NodeNames::new(["a"]).unwrap());
    assert!(matches!(network, Err(NameError::WrongCount { .. })));
}

#[test]
fn mapping_a_graph_keeps_the_names() {
    let network = read("from,to,factor\na,b,0.5\n").map_graph(Graph::without_losses);
    assert_eq!(
        (arcs(&network).as_str(), network.default_supply()),
        ("a>b inf 1", 1.0)
    );
}

#[test]
fn ordinary_names_are_written_unchanged() {
    for name in [
        "007",
        "-1",
        "+4.5",
        "Zürich",
        "New York",
        "'s-Hertogenbosch",
        r"a\b",
        "a=b",
    ] {
        assert_eq!(escape::csv_field(name), name);
        assert_eq!(escape::terminal(name), name);
    }
}

#[test]
fn dangerous_names_are_written_as_text() {
    for (name, field) in [
        ("=1+1", "'=1+1"),
        ("-A1", "'-A1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("\t=1", "\"'\t=1\""),
        ("'=1", "''=1"),
        ("a\x1b[2J", r"'a\u{1b}[2J"),
        ("#1", "\"#1\""),
    ] {
        assert_eq!(escape::csv_field(name), field);
    }
    assert_eq!(
        escape::xml("<a b=\"\x01\">"),
        r"&apos;&lt;a b=&quot;\u{1}&quot;&gt;"
    );
    assert_eq!(escape::terminal("a\u{202e}\u{9b}"), r"a\u{202e}\u{9b}");
}
