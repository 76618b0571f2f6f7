use gmcp_io::{Message, Role};

use crate::support::*;

/// Asserts the message's remedies, and that no flag is left once they are worded in another way.
#[track_caller]
fn assert_remedies(message: Message, expected: &str) {
    let mut remedies = Vec::new();
    let text = message.worded(|remedy| {
        let (name, value) = remedy.option();
        remedies.push(value.map_or(name.clone(), |value| format!("{name}={value}")));
        "OPTION".into()
    });
    assert_eq!(remedies.join(" "), expected, "{text}");
    assert!(text.contains("OPTION") && !text.contains("--"), "{text}");
}

#[test]
fn errors_carry_their_remedies() {
    #[rustfmt::skip]
    let cases = [
        ("a,b\nc,d\n", options(), "header=no header=yes from-column to-column"),
        ("from,x\na,b\n", options(), "to-column"),
        ("from,to,cap,bw\na,b,1,1\n", options(), "capacity-column"),
        ("from,to,loss\na,b,0\n", options(), "loss-column factor-column"),
        ("from,to,cap\na,b,1,2\n", options(), "delimiter"),
        ("from;to;cap\na;b;1,000\n", options(), "decimal=point decimal=comma"),
        ("from,to,cap\na,b,\nb,c,1\n", options(), "default-capacity"),
        ("from,to\na,b\n", options().with_default_factor(2.0), "default-factor=2 allow-gains"),
        ("words\nalone\n", options(), "delimiter format"),
        ("graph [ node [ id 1 ] ]", options().with_node_names("city"), "node-names"),
        ("0,a,b,5\n1,b,c,5\n2,c,d,5\n", options(), "from-column=2 to-column=3"),
    ];
    for (file, options, expected) in cases {
        let error = gmcp_io::read_from(file.as_bytes(), &options).unwrap_err();
        assert_remedies(error.message(), expected);
    }
    let network = read(r#"{"nodes": [{"id": "n1", "label": "Bern"}], "edges": []}"#);
    assert_remedies(
        network.node("Bern").unwrap_err().message(),
        "node-names=label",
    );
}

#[test]
fn warnings_carry_their_remedies() {
    #[rustfmt::skip]
    let cases = [
        ("from,to,factor,mw\na,b,1,5\n", options(), "capacity-column"),
        ("from,to,cap,factor,loss\na,b,1,1,0\n", options(), "loss-column"),
        ("from,to,source,target\na,b,c,d\n", options(), "from-column to-column"),
        ("from\tto\tcap\na\tb\t1.250\n", options(), "decimal=comma"),
        ("a b {}\n", options(), "undirected"),
        ("from,to\na,b\n", options().with_sheet("lines"), "sheet"),
    ];
    for (file, options, expected) in cases {
        assert_remedies(read_with(file, &options).warnings()[0].message(), expected);
    }
}

#[test]
fn text_that_looks_like_a_flag_is_no_remedy() {
    let network = read("from,to,factor,` --undirected {} x\na,b,1,5\n");
    let text = network.warnings()[0].message().worded(|remedy| {
        assert_eq!(remedy, gmcp_io::Remedy::Column(Role::Capacity, None));
        "OPTION".into()
    });
    assert!(text.ends_with("OPTION chooses one of the unused: `` --undirected {} x`"));
}

#[test]
#[cfg(not(feature = "excel"))]
fn a_workbook_needs_its_feature() {
    refused(
        include_bytes!("../data/openpyxl.xlsx"),
        &["workbook", "the feature `excel`"],
    );
}
