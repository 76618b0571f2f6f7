//! Files that say that links go both ways, or give each way its own values.

use gmcp_io::{Direction, Format, Warning};

use crate::support::*;

const MIXED: &str = "a>b inf 1; b>a inf 1; b>c inf 1";

#[test]
fn a_column_or_attribute_gives_each_link_its_ways() {
    for (name, both, one) in [
        ("directed", "false", "true"),
        ("directed", "0", ""),
        ("is_directed", "FALSE", "TRUE"),
        ("isDirected", "0.0", "1.0"),
        ("oneway", "no", "yes"),
        ("One-way", "f", "t"),
        ("bidirectional", "True", "False"),
        ("direction", "both", "forward"),
        ("Type", "Undirected", "Directed"),
        ("Type", "Non orienté", "Orienté"),
        ("Typ", "Ungerichtet", "Gerichtet"),
    ] {
        let edge = |from, to, way| {
            format!("<edge source='{from}' target='{to}'><data key='k'>{way}</data></edge>")
        };
        for file in [
            format!("from,to,{name}\na,b,{both}\nb,c,{one}\n"),
            format!(
                r#"{{"directed": true, "links": [{{"source": "a", "target": "b", "{name}": "{both}"}},
                   {{"source": "b", "target": "c", "{name}": "{one}"}}]}}"#
            ),
            format!(
                "<graphml><key id='k' attr.name='{name}'/><graph edgedefault='directed'>{}{}</graph></graphml>",
                edge("a", "b", both),
                edge("b", "c", one)
            ),
        ] {
            assert_read(&file, &options(), MIXED, &[]);
        }
    }
    assert_read("from,to,oneway\na,b,-1\n", &options(), "b>a inf 1", &[]);
    let late = r#"{"links": [{"source": "a", "target": "b"},
        {"source": "b", "target": "c", "directed": true}], "directed": false}"#;
    assert_read(late, &options(), MIXED, &[]);
    let forced = options().with_direction(Direction::Undirected);
    assert_read(
        "from,to,oneway\na,b,yes\n",
        &forced,
        "a>b inf 1; b>a inf 1",
        &[],
    );
}

#[test]
fn what_is_not_plain_gives_a_warning() {
    for (file, part) in [
        ("from,to,oneway\na,b,reversible\n", "`reversible`"),
        ("from,to,oneway\na,b,T\n", "`T`"),
        ("from,to,dir_flag\na,b,0\n", "`dir_flag`"),
        ("Source,Target,Type\na,b,Irányítatlan\n", "`Irányítatlan`"),
        (
            "# These roads are undirected\nfrom to\na b\n",
            "These roads",
        ),
        ("% bip unweighted\na b\n", "% bip"),
    ] {
        assert_read(file, &options(), "a>b inf 1", &[part, "--undirected"]);
    }
    let kinds = read("from,to,capacity,factor,type\na,b,1,1,both\n");
    assert_eq!((kinds.graph().arc_count(), kinds.warnings()), (1, &[][..]));
}

#[test]
fn the_comments_of_konect_and_snap_are_honoured() {
    for (comment, expected) in [
        ("% sym unweighted\n% 1 2 2", "1>2 inf 1; 2>1 inf 1"),
        ("% asym unweighted\n% 1 2 2", "1>2 inf 1"),
        (
            "# Undirected graph: x.txt\n# FromNodeId\tToNodeId",
            "1>2 inf 1; 2>1 inf 1",
        ),
        (
            "# Directed graph (each unordered pair of nodes is saved once)",
            "1>2 inf 1",
        ),
    ] {
        assert_read(format!("{comment}\n1\t2\n"), &options(), expected, &[]);
    }
}

#[test]
fn streets_are_neither_doubled_nor_turned_round() {
    let both_listed = "from,to,capacity,oneway\na,b,5,False\nb,a,3,False\nb,c,1,True\n";
    let expected = "a>b 5 1; b>a 3 1; b>c 1 1";
    assert_read(both_listed, &options(), expected, &["both directions"]);
    let unordered = r#"{"directed": false, "links": [{"source": 1, "target": 2, "oneway": true}]}"#;
    assert_read(
        unordered,
        &options(),
        "1>2 inf 1; 2>1 inf 1",
        &["undirected"],
    );
}

#[test]
fn each_way_may_have_its_own_values() {
    let named = options().with_reverse_capacity_column("x");
    let lossy = options().with_loss_column("loss");
    for (file, options, expected) in [
        (
            "capacity,reverse_capacity,factor\na,b,10,7,0.5",
            options(),
            "a>b 10 0.5; b>a 7 0.5",
        ),
        (
            "bandwidth,Reverse capacity\na,b,10,7",
            options(),
            "a>b 10 1; b>a 7 1",
        ),
        (
            "factor,factor_backward\na,b,0.5,0.25",
            options(),
            "a>b inf 0.5; b>a inf 0.25",
        ),
        (
            "source_tq,target_tq\na,b,1,0.25",
            options(),
            "a>b inf 1; b>a inf 0.25",
        ),
        (
            "loss,reverse_loss_pct\na,b,0.5,25",
            lossy,
            "a>b inf 0.5; b>a inf 0.75",
        ),
        ("capacity,x\na,b,10,7", named, "a>b 10 1; b>a 7 1"),
        (
            "capacity,reverse_capacity\na,b,10,\nb,c,5,-1\nc,d,-1,2",
            options(),
            "a>b 10 1; b>c 5 1; d>c 2 1",
        ),
        (
            "capacity,reverse_capacity,oneway\na,b,10,7,yes",
            options(),
            "a>b 10 1",
        ),
    ] {
        assert_read(format!("from,to,{file}"), &options, expected, &[]);
    }
    refused(
        "from,to,factor,reverse_factor\na,b,1,2\n",
        &["line 2", "`reverse_factor`"],
    );
    let absent = options().with_reverse_loss_column("x");
    refused_with("from,to\na,b\n", &absent, &["--reverse-loss-column"]);
}

#[test]
fn a_value_for_the_way_back_is_never_dropped_silently() {
    for (names, options) in [
        ("capacity,capacity_rev", options()),
        (
            "lanes,reverse_capacity,capacity",
            options().with_capacity_column("lanes"),
        ),
        ("capacity,reverse_cost", options()),
        ("cap_ab,cap_ba", options().with_capacity_column("cap_ab")),
    ] {
        let file = format!("from,to,factor,{names}\na,b,1,5,3\n");
        assert_read(file, &options, "a>b 5 1", &["--reverse-capacity-column"]);
    }
}

#[test]
fn the_two_ways_share_an_index_and_survive_every_format() {
    let network = read("from,to,capacity,reverse_capacity\nb,a,10,7\na,a,1,2\na,c,4,4\n");
    let expected = "a>b 7 1; b>a 10 1; a>a 1 1; a>c 4 1; c>a 4 1";
    assert_eq!(arcs(&network), expected);
    assert_eq!(network.graph().arcs_at_input(0).count(), 2);
    let sorted =
        |text: &str| std::collections::BTreeSet::from_iter(text.split("; ").map(String::from));
    for format in FORMATS {
        let mut file = Vec::new();
        let losses = gmcp_io::write_to(&network, &mut file, format).unwrap();
        let is_split = losses
            .iter()
            .any(|w| matches!(w, Warning::SplitEdges { count: 2, .. }));
        assert_eq!(is_split, format != Format::Gmcp);
        assert_eq!(sorted(&arcs(&read(file))), sorted(expected), "{format}");
    }
    let forced = options().with_direction(Direction::Undirected);
    assert_read(written(&network, Format::Gmcp), &forced, expected, &[]);
}

#[test]
fn a_link_may_run_backwards() {
    for (words, arcs) in [
        (["backward", "Reverse", "<-", "TF"], "b>a 1 1"),
        (["forward", "->", "FT", "→"], "a>b 1 1"),
        (["both", "<->", "↔", "undirected"], "a>b 1 1; b>a 1 1"),
    ] {
        for (word, column) in words
            .iter()
            .flat_map(|word| [(word, "direction"), (word, "oneway")])
        {
            let table = format!("from,to,capacity,factor,{column}\na,b,1,1,{word}\n");
            assert_read(table, &options(), arcs, &[]);
        }
    }
}

#[test]
fn what_only_hints_at_a_way_back_gives_a_warning() {
    let table = |column, cell| format!("from,to,capacity,factor,{column}\na,b,1,1,{cell}\n");
    for (column, cell) in [
        ("symmetric", "yes"),
        ("duplex", "full"),
        ("return_capacity", "5"),
    ] {
        assert_read(table(column, cell), &options(), "a>b 1 1", &[column]);
    }
    assert_read(table("symmetric", "no"), &options(), "a>b 1 1", &[]);
    assert_read(table("bidir", "1"), &options(), "a>b 1 1; b>a 1 1", &[]);
}

#[test]
fn json_may_say_further_in_that_it_is_undirected() {
    let links = r#""edges": [{"source": "a", "target": "b"}]"#;
    for file in [
        format!(r#"{{"options": {{"type": "undirected"}}, {links}}}"#),
        format!(r#"{{"graph": {{"directed": false}}, {links}}}"#),
        format!(
            r#"{{"graph": {{"nodes": [{{"id": "a"}}, {{"id": "b"}}], {links}, "directed": false}}}}"#
        ),
    ] {
        assert_read(file, &options(), "a>b inf 1; b>a inf 1", &[]);
    }
    let file =
        format!(r#"{{"directed": true, "graph": {{"directed": false, "edges": []}}, {links}}}"#);
    assert_read(file, &options(), "a>b inf 1", &[]);
}

#[test]
fn values_that_may_not_hold_for_the_way_back_give_a_warning() {
    let rates = options()
        .with_gains(gmcp_io::Gains::Allow)
        .with_direction(Direction::Undirected);
    assert_read(
        "from,to,factor\na,b,2\n",
        &rates,
        "a>b inf 2; b>a inf 2",
        &["1/p"],
    );
    let table = "from,to,capacity (MW),reverse capacity (kW)\na,b,1,900\n";
    assert_read(table, &options(), "a>b 1 1; b>a 900 1", &["another unit"]);
}

#[test]
fn gains_that_go_one_way_give_no_warning() {
    let rates = options().with_gains(gmcp_io::Gains::Allow);
    for file in [
        "from,to,factor\n1,2,2\n",
        r#"[{"from": 1, "to": 2, "factor": 2}]"#,
        "p max 2 1\na 1 2 inf 2\n",
    ] {
        assert_read(file, &rates, "1>2 inf 2", &[]);
    }
}
