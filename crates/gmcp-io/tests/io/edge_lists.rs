//! The edge lists of networkx and of TNTP.

use crate::support::*;

#[test]
fn the_default_edge_list_of_networkx_is_read() {
    let file = include_bytes!("../data/networkx.edgelist");
    assert_read(file, &options(), EXPORTED, &["--undirected"]);
    for (file, expected) in [
        ("# note\n1 2 {}\n", "1>2 inf 1"),
        (
            "(0, 0) (0, 1) {'capacity': np.float64(1.125)}",
            "(0, 0)>(0, 1) 1.125 1",
        ),
        (
            r#"a,O'Hare,{'x': [1, {'capacity': 2}], 'y': 'it\'s, "a": }', 'factor': '0,5'}"#,
            "a>O'Hare inf 0.5",
        ),
    ] {
        assert_read(file, &options(), expected, &["--undirected"]);
    }
    refused("a New York {}\n", &["line 1", "delimiter"]);
    refused("a b {}\na c\n", &["line 2", "dictionary"]);
    refused(
        "a b {'capacity': 1}\na c {'capacity': None}\n",
        &["line 2", "1 of 2"],
    );
}

#[test]
fn tntp_is_read_whatever_its_header_says() {
    let file = include_str!("../data/small.tntp");
    let header = "~\tinit_node\tterm_node\tcapacity\tlength\t;";
    for other in [
        header,
        "",
        "~ Init node  Term node  Capacity (veh/h)  Length ;",
        "~ a/b/c",
    ] {
        for delimiter in ["\t", "  "] {
            let file = file.replace(header, other).replace('\t', delimiter);
            assert_read(&file, &options(), "1>2 4.125 1; 2>3 900 1", &[]);
            let by_length = options().with_capacity_column("length");
            assert_eq!(arcs(&read_with(&file, &by_length)), "1>2 6 1; 2>3 0.5 1");
        }
    }
    for (old, new, part) in [
        ("LINKS> 2", "LINKS> 3", "claim 3"),
        ("NODE> 1", "NODE> 2", "below 2"),
    ] {
        assert!(warnings(&read(file.replace(old, new))).contains(part));
    }
    refused(file.replace("900\t", ""), &["line 11", "3 cell(s)"]);
    refused(file.replace("0.5;", "0.5; 3 1 1 1;"), &["line 11", "`;`"]);
    refused(
        "<TOTAL OD FLOW> 5\n<END OF METADATA>\nOrigin 1\n",
        &["trips"],
    );
}

#[test]
fn tntp_goes_by_its_header_and_keeps_empty_cells() {
    let file = |rest: &str| format!("<END OF METADATA>\n~\t{rest}").replace('|', "\t");
    for rest in [
        "init_node|term_node|length|capacity|;\n|1|2|7|100|;\n",
        "init_node|term_node|length|capacity|toll|;\n|1|2||100||;\n",
        "term_node|init_node|capacity|length|;\n|2|1|100||;\n",
        "Init node  Term node  Length  Capacity ;\n1 2 7 100 ;\n",
        "Init node Term node Length Capacity ;\n1 2 7 100 ;\n",
        "link_id|init_node|term_node|capacity|;\n|7|1|2|100|;\n",
        "from|to|length|capacity|;\n~ -------\n~ Capacity is in veh/h\n|1|2|7|100|;\n",
    ] {
        let network = read(file(rest));
        assert_eq!((&*arcs(&network), &*warnings(&network)), ("1>2 100 1", ""));
    }
    refused(
        file("from|to|capacity|length|;\n|1|2||7|;\n"),
        &["line 3", "missing"],
    );
    refused(
        file("from|to|length|capacity|toll|;\n1 2 7 100 ;\n"),
        &["4 cell(s)"],
    );
}
