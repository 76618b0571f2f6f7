use crate::support::*;

#[test]
fn a_file_from_networkx_is_read() {
    let network = read(include_bytes!("../data/networkx.json"));
    assert_eq!(arcs(&network), EXPORTED);
}

#[test]
fn members_may_come_in_any_order_and_ids_in_any_type() {
    for (file, expected) in [
        (
            r#"{"links": [{"target": 2, "source": 1}], "nodes": [{"id": 2}, {"id": 1}], "directed": false}"#,
            "1>2 inf 1; 2>1 inf 1",
        ),
        (
            r#"{"directed": true, "nodes": [{"name": "x"}, {}], "edges": [{"source": 0, "target": 1}]}"#,
            "0>1 inf 1",
        ),
        (
            r#"{"directed": true, "edges": [{"source": [0, 1], "target": 12345678901234567890123}]}"#,
            "(0, 1)>12345678901234567890123 inf 1",
        ),
        (
            r#"[{"from": "\ud83d\ude00\"", "to": "b", "capacity": "1e3", "factor": "95%", "x": [{}]}]"#,
            "😀\">b 1000 0.95",
        ),
    ] {
        assert_eq!(arcs(&read(file)), expected);
    }
}

#[test]
fn an_attribute_that_appears_late_is_missing_on_earlier_links() {
    let file = "[{\"from\": 1, \"to\": 2},\n{\"from\": 2, \"to\": 3, \"capacity\": 5},\n\
                {\"from\": 3, \"to\": 4, \"capacity\": null}]";
    refused(file, &["line 1", "2 of 3", "--default-capacity"]);
    let completed = read_with(file, &options().with_default_capacity(1.0));
    assert_eq!(arcs(&completed), "1>2 1 1; 2>3 5 1; 3>4 1 1");
}

#[test]
fn the_plain_name_wins_over_a_usual_one_wherever_it_stands() {
    let file = r#"[{"from": 1, "to": 2, "bandwidth": 9, "capacity": 5}]"#;
    assert_eq!(arcs(&read(file)), "1>2 5 1");
}

#[test]
fn broken_documents_are_refused() {
    for (file, part) in [
        (r#"{"nodes": []}"#, "`links` or `edges`"),
        (r#"{"links": [], "edges": []}"#, "twice"),
        (r#"{"links": [{"source": 1, "target": 2}"#, "cut short"),
        (r#"{"links": []} {"links": []}"#, "the end of the file"),
        (r#"{"directed": 1, "links": []}"#, "true or false"),
        (
            r#"{"nodes": [{"id": 7}, {"id": "7"}], "links": []}"#,
            "two nodes",
        ),
        (r#"[{"from": {"id": 1}, "to": 2}]"#, "nested"),
        (r#"[{"from": 1, "to": 2, "cap": 1, "cap": 2}]"#, "twice"),
        (
            r#"[{"from": 1, "to": 2, "cap": 1, "bw": 2}]"#,
            "`cap`, `bw`",
        ),
        (r#"[{"source": 1}]"#, "--to-column"),
        (r#"[{"from": 1, "to": 2, "loss": 0.1}]"#, "--loss-column"),
        (
            r#"[{"from": 1, "to": 2, "factor": true}]"#,
            "`true` is not a number",
        ),
        (
            r#"[{"from": 1, "to": 2, "cap": 1}, {"from": 1, "to": 2, "capacity": 1}]"#,
            "--capacity-column",
        ),
        (r#"[{"from": "\x", "to": 2}]"#, "escapes"),
    ] {
        refused(file, &[part]);
    }
}

#[test]
fn attributes_do_not_displace_source_and_target() {
    for other in [
        r#""from": "t", "to": "s""#,
        r#""start": 1, "origin": {"x": 1}"#,
        r#""properties": {"source": "survey", "to": 1}"#,
    ] {
        let ends = r#""source": "s", "target": "t""#;
        for links in [
            format!("{{{other}, {ends}}}, {{{ends}}}"),
            format!("{{{ends}}}, {{{ends}, {other}}}"),
        ] {
            let network = read(format!("[{links}]"));
            assert_eq!(arcs(&network), "s>t inf 1; s>t inf 1");
            let is_doubted = warnings(&network).contains("links lead from");
            assert_eq!(is_doubted, links.starts_with(r#"{"from""#));
        }
    }
    let inner = r#"[{"from": "s", "to": "t", "data": {"source": 1, "target": 2}}]"#;
    assert_read(inner, &options(), "s>t inf 1", &[]);
}

#[test]
fn values_are_found_where_each_program_puts_them() {
    let link = r#"{"data": {"id": "e", "source": "s", "target": "t", "capacity": 5}, "position": {"x": 1}}"#;
    let nodes = r#"{"data": {"id": "s"}}, {"data": {"id": "t"}}"#;
    for members in [
        r#""links": [{"source": "s", "target": "t", "id": 0, "data": {"capacity": "5"}}]"#.into(),
        r#""links": [{"source": "s", "target": "t", "properties": {"capacity": 5}, "data": null}]"#
            .into(),
        r#""links": [{"data": {"capacity": 9}, "source": "s", "target": "t", "capacity": 5}]"#
            .into(),
        format!(r#""data": [], "elements": {{"nodes": [{nodes}], "edges": [{link}]}}"#),
        format!(r#""elements": [{link}, {nodes}]"#),
    ] {
        assert_read(
            format!(r#"{{"directed": true, {members}}}"#),
            &options(),
            "s>t 5 1",
            &[],
        );
    }
}

#[test]
fn a_lightning_dump_is_refused_by_name() {
    for dump in [
        r#"{"nodes": [{"pub_key": "02"}], "edges": [{"node1_pub": "02", "node2_pub": "03", "capacity": "5"}]}"#,
        r#"{"channels": [{"source": "02", "destination": "03", "short_channel_id": "1x2x3"}]}"#,
    ] {
        refused(dump, &["Lightning", "`gmcp lightning`"]);
    }
    let derived = r#"[{"source": "a", "target": "b", "node1_pub": "02"}]"#;
    assert_read(derived, &options(), "a>b inf 1", &[]);
}

#[test]
fn other_kinds_of_json_are_refused_by_name() {
    for (file, name) in [
        (
            r#"{"type": "FeatureCollection", "features": []}"#,
            "GeoJSON",
        ),
        (
            r#"{"nodes": [{"id": 0}], "adjacency": [[]]}"#,
            "adjacency_graph",
        ),
        (
            "{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3}\n",
            "JSON Lines",
        ),
        (r#"[["a", "b", 10, 0.9]]"#, "links are lists"),
        (r#"[{"data": {"id": "a"}}]"#, "Cytoscape"),
    ] {
        refused(file, &[name]);
    }
}
