use std::io::{self, Read};

use gmcp_io::ReadErrorKind;

use crate::support::*;

#[track_caller]
fn past_limit(stream: impl Read, part: &str) {
    let error = gmcp_io::read_from(stream, &options()).unwrap_err();
    let is_expected =
        matches!(error.kind(), ReadErrorKind::LimitExceeded { what, .. } if what.contains(part));
    assert!(is_expected, "{error}");
}

#[test]
fn an_endless_value_is_refused() {
    for start in [
        "from,to\na,",
        "from,to\na,\"",
        "p max 1 1\nc ",
        "{\"graph\": \"",
        "<graphml><!-- ",
        "<graphml a='",
        "graph [ label \"",
        "graph [ # ",
        "a b {}\na",
        "<END OF METADATA>\n1",
    ] {
        past_limit(start.as_bytes().chain(io::repeat(b'x')), "bytes in a");
    }
}

#[test]
fn deep_nesting_is_refused() {
    past_limit("{\"graph\": ".as_bytes().chain(io::repeat(b'[')), "nesting");
    past_limit("graph [ ".repeat(1000).as_bytes(), "nesting");
    let nodes = "<graph><node id='a'>".repeat(1000);
    past_limit(format!("<graphml>{nodes}").as_bytes(), "nesting");
}

#[test]
fn a_row_of_countless_cells_is_refused() {
    past_limit("from,to\na,b".as_bytes().chain(io::repeat(b',')), "columns");
}

#[test]
fn a_header_cannot_claim_memory() {
    past_limit("p max 4000000000 1\n".as_bytes(), "nodes");
    past_limit("p max 900000000 1\n".as_bytes(), "nodes without arcs");
    past_limit("p max 2 9000000000\n".as_bytes(), "arcs");
    refused(
        "p max 900000000 900000000\na 1 900000000 1\n",
        &["but 1 follow"],
    );
}

#[test]
fn a_gzip_bomb_is_refused() {
    let bomb = [
        gzipped("{\"graph\":"),
        gzipped(vec![b' '; 1 << 20]).repeat(1000),
    ]
    .concat();
    past_limit(&bomb[..], "gzip");
}
