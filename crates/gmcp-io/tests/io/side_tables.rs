use gmcp_io::{Network, ReadError, ReadOptions, SideTable, Warning};

fn network() -> Network {
    gmcp_io::read_from(&b"from,to\na,b\n"[..], &ReadOptions::new()).unwrap()
}

type Supplies = Vec<(u32, Option<f64>)>;

fn supplies(content: &str) -> Result<(Supplies, Vec<Warning>), ReadError> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, content)?;
    let (mut table, [node, supply]) =
        SideTable::open(&file, ["node", "supply"], &ReadOptions::new())?;
    let (network, mut rows) = (network(), Vec::new());
    while table.next_row()? {
        rows.push((table.node(node, &network)?.get(), table.amount(supply)?));
    }
    Ok((rows, table.warnings()))
}

#[test]
fn a_side_table_follows_the_rules_of_tables() {
    for content in [
        "node,supply\na,1250\nb,0.5\na,\n",
        "a 1250\nb 0.5\na NA\n",
        "Wells\n\nSupply (MW);Node\r\n1.250;a\r\n0,5;\"b\"\r\n;a\r\n",
    ] {
        let expected = vec![(0, Some(1250.0)), (1, Some(0.5)), (0, None)];
        assert_eq!(supplies(content).unwrap(), (expected, vec![]), "{content}");
    }
    let (_, warnings) = supplies("node,supply,owner\n#c,1,x\na,2,y\n").unwrap();
    assert!(matches!(
        warnings[..],
        [Warning::IgnoredColumns { .. }, Warning::SkippedLines { .. }]
    ));
}

#[test]
fn a_side_tables_errors_name_their_place() {
    for (content, line, column) in [
        ("node,supply\na,1\nc,1\n", 3, Some("node")),
        ("node,supply\n\na,-1\n", 3, Some("supply")),
        ("node,supply\na,5%\n", 2, Some("supply")),
        ("node,demand\na,1\n", 1, None),
    ] {
        let error = supplies(content).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(line), column));
        assert!(error.path().is_some());
    }
}

#[test]
fn queries_may_have_further_columns() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "target,Deliver,source\nb,4,a\n").unwrap();
    let network = network();
    let (mut table, ends) = SideTable::open_queries(&file, &network, &ReadOptions::new()).unwrap();
    assert_eq!(ends, [2, 0]);
    assert_eq!(table.column("supply").unwrap(), None);
    assert_eq!(table.column("deliver").unwrap(), Some(1));
    assert!(table.next_row().unwrap());
    assert_eq!(table.error("too much").line(), Some(2));
    assert!(!table.next_row().unwrap() && table.warnings().is_empty());
}

#[test]
fn a_table_with_other_columns_is_told_which_it_needs() {
    for content in ["bus,p_max\na,5\n", "a\nb\n"] {
        let error = supplies(content).unwrap_err().to_string();
        assert!(error.contains("`node,supply`"), "{error}");
    }
}
