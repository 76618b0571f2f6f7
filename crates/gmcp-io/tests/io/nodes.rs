//! Which nodes a file means, and what they are called.

use gmcp_io::LinkEnds;

use crate::support::*;

#[test]
fn two_spellings_stay_two_nodes_with_a_warning() {
    for (one, other) in [
        ("2", "2.0"),
        ("1e+05", "100000"),
        ("007", "7"),
        ("-0.50", "-5E-1"),
        ("Dam", "dam"),
        ("ÖL", "Öl"),
        ("a ", "a"),
    ] {
        let table = format!("from,to\n\"{one}\",x\nx,{other}\n");
        let example = format!(
            "1 name(s) differ from another only in spelling, such as `{one}` and `{other}`"
        );
        assert_read(
            table,
            &options(),
            &format!("{one}>x inf 1; x>{other} inf 1"),
            &[&example],
        );
    }
    assert!(warnings(&read("from,to\n1,1.0\n2,2.0\n1.00,3\n")).starts_with("3 name(s)"));
    let distinct =
        "from,to\n12345678901234567890,12345678901234567891\n-1,1\nA,B\n10,1.5\n0.15,15\n";
    assert_eq!(warnings(&read(distinct)), "");
}

/// A path through nodes 0, 1 and so on with these labels, in each format that has labels.
fn labelled(labels: &[&str]) -> [String; 3] {
    let each = |spell: &dyn Fn(usize, &str) -> String, first, separator| {
        let parts = labels.iter().enumerate().skip(first);
        Vec::from_iter(parts.map(|(id, label)| spell(id, label))).join(separator)
    };
    [
        format!(
            "<graphml><key id='l' for='node' attr.name='label'/><graph edgedefault='directed'>{}{}</graph></graphml>",
            each(
                &|id, label| format!("<node id='{id}'><data key='l'>{label}</data></node>"),
                0,
                ""
            ),
            each(
                &|id, _| format!("<edge source='{}' target='{id}'/>", id - 1),
                1,
                ""
            ),
        ),
        format!(
            r#"{{"directed": true, "nodes": [{}], "links": [{}]}}"#,
            each(
                &|id, label| format!(r#"{{"id": {id}, "data": {{"label": "{label}"}}}}"#),
                0,
                ","
            ),
            each(
                &|id, _| format!(r#"{{"source": {}, "target": {id}}}"#, id - 1),
                1,
                ","
            ),
        ),
        format!(
            "graph [ directed 1 {} {} ]",
            each(
                &|id, label| format!("node [ id {id} label \"{label}\" ]"),
                0,
                " "
            ),
            each(
                &|id, _| format!("edge [ source {} target {id} ]", id - 1),
                1,
                " "
            ),
        ),
    ]
}

#[test]
fn nodes_can_go_by_an_attribute() {
    let by = |attribute| options().with_node_names(attribute);
    for file in labelled(&["Oslo", "Bergen"]) {
        assert_read(&file, &by("Label"), "Oslo>Bergen inf 1", &[]);
        assert_read(&file, &by("id"), "0>1 inf 1", &[]);
        refused_with(&file, &by("city"), &["`city`", "`label`"]);
    }
    for file in labelled(&["Oslo", "Oslo", "Moss", ""]) {
        let expected = "Oslo#0>Oslo#1 inf 1; Oslo#1>Moss inf 1; Moss>3 inf 1";
        assert_read(
            &file,
            &by("label"),
            expected,
            &["2 nodes share", "1 node(s) have no"],
        );
        let unknown = read(&file).node("Moss").unwrap_err().to_string();
        assert!(unknown.contains("--node-names label"), "{unknown}");
    }
    assert_read(
        "from,to\na,b\n",
        &by("label"),
        "a>b inf 1",
        &["--node-names is ignored"],
    );
}

fn json(nodes: &str, from: &str, to: &str) -> String {
    format!(
        r#"{{"directed": true, "nodes": [{nodes}], "links": [{{"source": {from}, "target": {to}}}]}}"#
    )
}

#[test]
fn links_in_json_find_their_nodes() {
    let (s, t) = (r#""s""#, r#""t""#);
    for file in [
        json(r#"{"node_id": "s"}, {"node_id": "t"}"#, s, t),
        json(r#"{"name": "t"}, {"name": "s"}"#, s, t),
        json(r#"{"id": "t"}, {"id": "s"}"#, "1", "0"),
        r#"{"links": [{"source": 0, "target": 1}], "nodes": ["s", "t"], "directed": true}"#.into(),
    ] {
        assert_read(&file, &options(), "s>t inf 1", &[]);
        assert_eq!(read(file).names().len(), 2);
    }
    let unlisted = json(r#"{"id": "s"}"#, s, t);
    assert_read(
        unlisted,
        &options(),
        "s>t inf 1",
        &["1 node(s) that are not listed", "`t`"],
    );
    let alike = json(r#"{"name": "x"}, {"name": "x"}"#, "0", "1");
    assert_read(alike, &options(), "0>1 inf 1", &[]);
}

#[test]
fn numbers_that_could_be_ids_or_places_give_a_warning() {
    let nodes = r#"{"id": 1}, {"id": 2}, {"id": 3}"#;
    let ends = |ends| options().with_link_ends(ends);
    assert_read(
        json(nodes, "0", "1"),
        &options(),
        "1>2 inf 1",
        &["--link-ends ids"],
    );
    assert_read(
        json(nodes, "1", "2"),
        &options(),
        "1>2 inf 1",
        &["--link-ends places"],
    );
    assert_read(
        json(nodes, "1", "2"),
        &ends(LinkEnds::Places),
        "2>3 inf 1",
        &[],
    );
    assert_read(
        json(nodes, "0", "1"),
        &ends(LinkEnds::Ids),
        "0>1 inf 1",
        &["not listed"],
    );
    assert_read(json(nodes, "1", "3"), &options(), "1>3 inf 1", &[]);
    refused_with(
        json(nodes, "1", "3"),
        &ends(LinkEnds::Places),
        &["`3` is not a place"],
    );
}

#[test]
fn a_mark_for_a_missing_name_does_not_join_links_unnoticed() {
    for mark in ["NA", "NULL", "nan", "#REF!"] {
        let table = format!("from,to\na,{mark}\n\"{mark}\",b\n");
        let arcs = format!("a>{mark} inf 1; {mark}>b inf 1");
        assert_read(table, &options(), &arcs, &[mark, "missing name"]);
    }
    refused(
        r#"[{"source": "a", "target": NaN}]"#,
        &["`target`", "missing"],
    );
}
