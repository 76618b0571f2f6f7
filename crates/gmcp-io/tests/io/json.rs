use crate::support::*;

#[test]
fn a_file_from_networkx_is_read() {
    let network = read(include_bytes!("../data/networkx.json"));
    let expected = "Zürich>Bern 1200.5 0.95; Bern>007 25000 0.5; 007>New York 3 1; \
                    007>New York inf 0.125";
    assert_eq!(arcs(&network), expected);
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
        (
            r#"{"nodes": [{"id": "a"}], "links": [{"source": 0, "target": 0}]}"#,
            "`0`",
        ),
        (
            r#"{"links": [{"source": 0, "target": 0}], "nodes": [{"id": "a"}]}"#,
            "`0`",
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
