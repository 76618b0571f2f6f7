use gmcp_io::{Format, NodeId};

use crate::support::*;

#[test]
fn the_file_names_its_source_and_target() {
    let file = "c example\n\np max 4 2\nn 1 s\nn 3 t\na 1 2  14\r\na\t2 3 0.5\nc eof";
    let network = read(file);
    assert_eq!(arcs(&network), "1>2 14 1; 2>3 0.5 1");
    assert_eq!(network.default_source(), network.node("1").ok());
    assert_eq!(network.default_target(), Some(NodeId::new(2)));
    assert_eq!(network.names().len(), 4);
    let plain = "p max 4 2\nn 1 s\nn 3 t\na 1 2 14\na 2 3 0.5\n";
    assert_eq!(written(&network, Format::Dimacs), plain.as_bytes());
}

#[test]
fn factors_are_given_for_all_arcs_or_have_a_default() {
    let file = "p max 2 2\na 1 2 5\na 2 1 5 0.25\n";
    refused(file, &["line 2", "1 of 2", "--default-factor"]);
    let completed = read_with(file, &options().with_default_factor(0.5));
    assert_eq!(arcs(&completed), "1>2 5 0.5; 2>1 5 0.25");
}

#[test]
fn a_column_option_is_reported_as_ignored() {
    let network = read_with("p max 1 0\n", &options().with_loss_column(4));
    assert!(warnings(&network).contains("--loss-column is ignored"));
}

#[test]
fn broken_files_are_refused() {
    for (file, part) in [
        ("p max 2 2\na 1 2 5\n", "claims 2 arcs, but 1 follow"),
        ("p max 2 1\na 0 1 5\n", "line 2: `0` is not a node"),
        ("p max 2 1\na 1 3 5\n", "from 1 to 2"),
        ("p max 2 1\na 1 2 5 1 1\n", "not DIMACS max-flow"),
        ("p min 2 1\na 1 2 0 5 1\n", "not DIMACS max-flow"),
        ("p max 2 0\np max 2 0\n", "line 2"),
        ("p max 2 0\nn 1 s\nn 2 s\n", "second"),
        ("p max 2 0\nc gmcp name 1 \"a\"\n", "claims 2 named nodes"),
        ("p max 2 0\nc gmcp name 2 \"a\"\n", "next node"),
    ] {
        refused(file, &[part]);
    }
}
