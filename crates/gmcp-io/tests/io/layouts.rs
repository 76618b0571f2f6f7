//! Tables whose shape is unusual or open to doubt.

use gmcp_io::Header;

use crate::support::*;

#[test]
fn a_delimiter_inside_quotes_does_not_count() {
    let expected = "s>a 10 1; a>t 8 1";
    let lines = "name,from,to,s_nom,shape\nx,s,a,10,\"SRID=4;P(1 2)\"\ny,a,t,8,\"SRID=4;P(1 2)\"\n";
    assert_read(
        lines,
        &options().with_capacity_column("s_nom"),
        expected,
        &[],
    );
    for inner in [";", "|", "\t"] {
        let rows = format!("s,a,10,\"x{inner}y\"\na,t,8,\"x{inner}y\"\n");
        let options = options().with_capacity_column(3).with_default_factor(1.0);
        assert_read(rows.replace(",\"x", ",1,\"x"), &options, expected, &[]);
    }
}

#[test]
fn attributes_do_not_displace_source_and_target() {
    for extra in ["start,end", "origin,to", "from,x"] {
        let table = format!("source,target,{extra}\na,b,c,d\n");
        assert_read(table, &options(), "a>b inf 1", &[]);
    }
    for names in ["source,target,from,to", "from,to,source,target"] {
        assert_read(
            format!("{names}\na,b,c,d\n"),
            &options(),
            "a>b inf 1",
            &["--from-column"],
        );
    }
}

#[test]
fn a_table_needs_no_values() {
    let ends = || options().with_from_column(1).with_to_column(3);
    assert_read("s pp a\na pp t\n", &ends(), "s>a inf 1; a>t inf 1", &[]);
    let defaults = options()
        .with_default_capacity(2.0)
        .with_default_factor(0.5);
    assert_read("s,a,0.1\n", &defaults, "s>a 2 0.5", &["ignored"]);
    refused("s pp a\na pp t\n", &["--to-column"]);
    refused_with("one,kind,other\ns,pp,a\n", &ends(), &["--header"]);
}

#[test]
fn a_layout_is_not_guessed_without_a_word() {
    for (table, part) in [
        ("0,1,2,0.9\n1,2,3,0.8\n2,1,3,0.1\n", "--from-column 2"),
        ("1 a b\n2 b c\n3 a c\n", "--from-column 2"),
        ("3 2\n1 2\n2 3\n", "counts the nodes"),
        ("3 3 2\n1 2 5\n2 3 5\n", "counts the nodes"),
        ("0,1,2\n4,5,9\n", "--header yes"),
    ] {
        let options = options()
            .with_default_capacity(1.0)
            .with_default_factor(1.0);
        let warnings = warnings(&read_with(table, &options));
        assert!(warnings.contains(part), "{table}: {warnings}");
    }
    for plain in [
        "1 2\n2 3\n",
        "0 1\n1 2\n2 3\n",
        "1,2,5.5,1\n2,3,5,1\n3,4,5,1\n",
    ] {
        assert_eq!(warnings(&read(plain)), "", "{plain}");
    }
}

#[test]
fn a_header_of_numbers_is_no_link() {
    assert_read("0,1,2,3\n4,5,9,0.5\n", &options(), "4>5 9 0.5", &["line 1"]);
    assert_read("0,1\na,b\n", &options(), "a>b inf 1", &["line 1"]);
    let ends = options().with_from_column(2).with_to_column(3);
    assert_read(
        ",0,1\n0,4,5\n",
        &ends.with_default_capacity(1.0).with_default_factor(1.0),
        "4>5 1 1",
        &["line 1"],
    );
    let header = options().with_header(Header::Present);
    assert_read("0,1\n4,5\n", &header, "4>5 inf 1", &[]);
}

#[test]
fn other_formats_are_refused_by_name() {
    for (file, name, remedy) in [
        ("<!DOCTYPE html>\n<html>", "web page", "download"),
        ("<!-- x -->\n<HTML lang='en'>", "web page", "download"),
        (
            "version https://git-lfs.github.com/spec/v1\nsize 5\n",
            "Git LFS",
            "git lfs pull",
        ),
        (
            ",a,b\na,0,5\nb,,0\n",
            "adjacency matrix",
            "from_pandas_adjacency",
        ),
        (
            ",0,1,2,3\n0,0,5,0,7\n1,0,0,2,0\n2,1,0,0,0\n3,0,0,0,0\n",
            "adjacency matrix",
            "from_pandas_adjacency",
        ),
        (&"0 0 0 0 0\n".repeat(5), "adjacency matrix", "to_numpy"),
        (
            r#"{"from": {"0": "a"}, "to": {"0": "b"}}"#,
            "by columns",
            "DataFrame",
        ),
        (
            "/* x */\nstrict digraph \"a b\" {\n a -> b\n}",
            "DOT",
            "read_dot",
        ),
        ("graph g\n{ a -- b }", "DOT", "read_dot"),
        (
            "<?xml version='1.0'?><!-- x --><gexf/>",
            "GEXF",
            "read_gexf",
        ),
        ("?SNDlib native format; type: network\n", "SNDlib", "table"),
        (
            "<network xmlns='http://sndlib.zib.de/network'/>",
            "SNDlib",
            "table",
        ),
        ("PAR1\x15\x04", "Parquet", "read_parquet"),
        ("*Vertices 2\n", "Pajek", "read_pajek"),
    ] {
        refused(file, &[name, remedy]);
    }
    refused(b"\xd0\xcf\x11\xe0", &["Excel", ".xlsx"]);
    for table in [
        "graph digraph\ndigraph a\n",
        "Version 2 of the graph\nfrom,to,cap [MW]\n1,2,3\n",
    ] {
        assert_eq!(read(table).description()[0].1, "table");
    }
}

#[test]
fn less_usual_names_count_only_where_there_are_no_usual_ones() {
    for table in [
        "u,v,key,capacity\na,b,0,5\n",
        "from,to,Capacity MW\na,b,5\n",
        "src,dst,u,v,bandwidth_mbps\na,b,1,2,5\n",
        "from,to,capacity_mw,bw\na,b,1,5\n",
    ] {
        assert_read(table, &options(), "a>b 5 1", &[]);
    }
    assert_read("u,v,5,1\n", &options(), "u>v 5 1", &[]);
}

#[test]
fn a_last_column_of_shapes_may_be_in_single_quotes() {
    let table = "from,to,capacity,geometry\na,b,5,'LINESTRING (1 2, 3 4, 5 6)'\n";
    assert_read(table, &options(), "a>b 5 1", &[]);
    refused(table.replace("geometry", "note"), &["6 cell(s)"]);
}

#[test]
fn ends_that_could_be_other_columns_give_a_warning() {
    let table = "source,dest,capacity,target\na,b,10,c\n";
    assert_read(
        table,
        &options(),
        "a>c 10 1",
        &["not from `source` to `dest`"],
    );
    let links = r#"[{"from": "a", "to": "b", "source": "OSM", "target": 2030}]"#;
    assert_read(
        links,
        &options(),
        "OSM>2030 inf 1",
        &["not from `from` to `to`"],
    );
}

#[test]
fn an_error_says_if_another_layout_would_fit() {
    refused(
        "3 2\n1 2 5\n2 3 6\n",
        &["line 2", "counts the nodes and links"],
    );
    refused(
        "1,10,11,5\n2,11,12,6\n3,10,12,7\n",
        &["only numbers the rows"],
    );
}

#[test]
fn a_matrix_that_passes_for_links_gives_a_warning() {
    let arcs = "0>1 5 1; 1>0 3 1; 2>1 0 1";
    assert_read(
        "0,1,5\n1,0,3\n2,1,0\n",
        &options().with_default_factor(1.0),
        arcs,
        &["adjacency matrix"],
    );
}

#[test]
fn the_rows_of_r_have_names_with_no_column() {
    for table in [
        "\"from\" \"to\" \"capacity\"\n\"7\" \"s\" \"a\" 10\n\"2\" \"a\" \"t\" 8\n",
        "\"src\" \"dst\" \"cap\"\n\"x\" \"s\" \"a\" 10\n\"y\" \"a\" \"t\" 8\n",
        "\"from\",\"to\",\"capacity\"\n\"1\",\"s\",\"a\",10\n\"2\",\"a\",\"t\",8\n",
    ] {
        assert_read(table, &options(), "s>a 10 1; a>t 8 1", &[]);
    }
    let unquoted = "from\tto\tcapacity\n1\ts\ta\t10\n2\ta\tt\t8\n";
    assert_read(
        unquoted,
        &options(),
        "s>a 10 1; a>t 8 1",
        &["one name short"],
    );
    for table in [
        "from\tto\tcapacity\n1\t2\t10\t0.9\n2\t3\t5\t0.8\n",
        "\"from\",\"to\",\"capacity\"\n\"a\",\"b\",\"10\",\"0.9\"\n",
        "from,to,capacity\n1,2,1,5\n2,3,2,5\n",
        "\"from\",\"to\",\"capacity\"\n\"a\",\"b\",1,5\n\"b\",\"c\",2,5\n",
        "from to capacity\nNew York b 5\nLos Angeles c 5\n",
    ] {
        refused(table, &["4 cell(s)"]);
    }
}

#[test]
fn row_numbers_are_neither_nodes_nor_values() {
    let advised = options().with_from_column(2).with_to_column(3);
    for (values, expected) in [("", "inf 1"), (",9", "9 1"), (",9,0.5", "9 0.5")] {
        let table = format!("0,a,b{values}\n1,b,c{values}\n2,c,d{values}\n");
        let expected = format!("a>b {expected}; b>c {expected}; c>d {expected}");
        assert_eq!(arcs(&read_with(table, &advised)), expected);
    }
    assert_read(
        ",0,1,2,3\n7,4,5,9,0.5\n",
        &options(),
        "4>5 9 0.5",
        &["line 1"],
    );
}
