use gmcp_io::{Delimiter, Direction, Gains, Header};

use crate::support::*;

const TWO_ARCS: &str = "a>b 1200.5 0.95; b>c 3 1";

#[test]
fn untidy_tables_read_like_the_clean_one() {
    for table in [
        "from,to,capacity,factor\na,b,1200.5,0.95\nb,c,3,1\n",
        "from,to,capacity,factor\r\na,b,1200.5,0.95\rb,c,3,1",
        "from;to;capacity;factor\na;b;1.200,5;0,95\nb;c;3;1\n;;;\n",
        "from\tto\tcapacity\tfactor\na\tb\t1 200.5\t95%\nb\tc\t3\t100 %\n",
        "from | to | capacity | factor\na | b | 1200.5 | .95\nb | c | 3. | 1\n",
        "  from  to capacity factor \n a\tb  1200.5 0.95 # main\n\n b c 3 1\n",
        "\"from\", \"to\",capacity,factor\n \"a\" , b ,\"1,200.5\",\" 0.95\"\nb,c,3,1\n",
        "from,to,capacity,factor\na,b,\"1200,5\",\"0,95\"\nb,c,3,1\n",
        "Loss_Factor,Head,note,Bandwidth (MW),TAIL\n0.95,b,\"x\ny\",1.2005e3,a\n1,c,,3,b\n",
        "Source,Target,Capacity,Efficiency (%)\na,b,1200.5,95\nb,c,3,100%\n",
        "Source,Target,Capacity（MW）,Efficiency（％）\na,b,1200.5,95\nb,c,3,100\n",
        "Flows from A to B\nRows:,2\n\nfrom,to,capacity,factor\na,b,1200.5,0.95\nb,c,3,1\n",
        "Flows from A to B\nfrom to capacity factor\na b 1200.5 0.95\nb c 3 1\n",
        "# it's \"new\nfrom,to,capacity,factor\na,b,1200.5,0.95\n# a,c,1,1\n  \nb,c,3,1\n",
        "sep=;\nfrom;to;capacity;factor;\na;b;1200.5;0.95;\nb;c;3;1;\n",
        "```csv\nfrom,to,capacity,factor\na,b,1200.5,0.95\nb,c,3,1\n```\n",
        ",from,to,capacity,factor\n0,a,b,1200.5,0.95\n1,b,c,3,1\n",
        "from,to,capacity,factor,source,note\na,b,1200.5,0.95,survey\nb,c,3,1\n",
        "# factor capacity source target\n0.95 1200.5 a b\n1 3 b c\n",
        "a,b,1200.5,0.95\nb,c,3,1\n",
        "# from A to B\na b 1200.5 0.95\nb c 3 1\n",
        "a;b;1200,5;0,95;\nb;c;3;1;\n",
        "% edges\na b 1200,5 0,95\nb c 3 1\n",
    ] {
        for file in [table.into(), gzipped(table)] {
            let network = read(file);
            assert_eq!(arcs(&network), TWO_ARCS, "{table}");
            assert_eq!(warnings(&network), "", "{table}");
        }
    }
}

#[test]
fn rows_that_only_resemble_a_header_are_arcs() {
    let expected = "source>target 5 1; target>end 2 1";
    assert_eq!(arcs(&read("source,target,5,1\ntarget,end,2,1\n")), expected);
    assert_eq!(arcs(&read("a,b\nb,c\n")), "a>b inf 1; b>c inf 1");
    assert_eq!(arcs(&read("Bus 1,Bus 2,5,1\n")), "Bus 1>Bus 2 5 1");
    assert_eq!(arcs(&read("%a,b,5,1\n")), "%a>b 5 1");
    let headless = options().with_header(Header::Absent);
    assert_eq!(arcs(&read_with("from,to\n", &headless)), "from>to inf 1");
}

#[test]
fn an_ambiguous_or_broken_table_names_its_cause() {
    let cases: &[(&str, &[&str])] = &[
        ("", &["empty"]),
        ("# nothing\n", &["empty"]),
        ("one\ntwo\n", &["--delimiter"]),
        (&"\0".repeat(2 << 20), &["no table"]),
        (
            "from,to,loss\na,b,0.1\n",
            &["line 1", "--loss-column", "--factor-column"],
        ),
        (
            "from,to,factor\na,b,95\n",
            &["line 2", "`factor`", "`95`", "95%", "--allow-gains"],
        ),
        (
            "from,to,capacity\na,b,-1\n",
            &["line 2", "`capacity`", "`-1`"],
        ),
        ("from,to,capacity\n1,2,5%\n", &["`5%`", "an amount"]),
        ("from,to,factor\na,b,inf\n", &["finite"]),
        (
            "from,to,cap\na,b,1\r\n\r\na,b,\ra,b,NaN\n",
            &["line 4", "2 of 3", "--default-capacity"],
        ),
        (
            "from,to,capacity,factor\n1,2,5\n",
            &["1 of 1", "--default-factor"],
        ),
        (
            "from,to,capacity,factor\n1,2,5,0,9\n",
            &["line 2", "5 cell(s)", "has 4"],
        ),
        ("from,to,capacity,factor,\n1,2,5,0,9\n", &["5 cell(s)"]),
        ("from to capacity factor\n1 2 0.9\n", &["3 cell(s)"]),
        (
            "from,to,capacity\na,b,1\nTotal,,1\n",
            &["line 3", "`to`", "empty"],
        ),
        ("from,to\n\"a\nb\",c\n\"d,e\n", &["line 4", "never closed"]),
        (
            "from,to\n\"a,b\n\"c,d\n",
            &["line 2", "closing double quote"],
        ),
        ("city,town,capacity\na,b,1\n", &["--from-column", "`city`"]),
        ("x,y,weight\na,b,1\n", &["--from-column"]),
        ("x,y\n1,2\n", &["--header no"]),
        (
            "from,to,efficiency,reliability\n",
            &["`efficiency`, `reliability`", "--factor-column"],
        ),
        ("from,to,capacity,Capacity\n", &["--capacity-column"]),
        ("a,b,0.9\nb,c,1\n", &["no header", "--factor-column"]),
        ("a,b,1,000,0.9\n", &["5 columns"]),
        ("3 2\n1 2 5\n2 3 5\n", &["line 2", "3 cell(s)"]),
        (
            "from,to\na,#b\n#b,c\n",
            &["line 3", "`#b`", "double quotes"],
        ),
        ("#b,c,1,1\na,#b,1,1\n", &["line 1", "`#b`"]),
        ("%%MatrixMarket matrix\n2 2 1\n1 2 5\n", &["Matrix Market"]),
        ("PK\x03\x04", &["workbook"]),
    ];
    for (table, parts) in cases {
        refused(table, parts);
    }
}

#[test]
fn options_settle_what_a_table_leaves_open() {
    let named = options().with_from_column("X").with_to_column("y");
    let numbered = options().with_from_column(2).with_to_column(1);
    let loss = || options().with_loss_column("loss");
    let defaults = options()
        .with_default_capacity(7.0)
        .with_default_factor(0.5);
    for (table, options, expected) in [
        ("y,x,capacity\na,b,5\n", named, "b>a 5 1"),
        ("a,b,5,0.5\n", numbered.clone(), "b>a 5 0.5"),
        ("p,q,capacity\na,b,5\n", numbered.clone(), "b>a 5 1"),
        (
            "p,q\na,b\n",
            numbered.with_header(Header::Present),
            "b>a inf 1",
        ),
        (
            "from,to,loss\n1,2,0.25\n1,2,50%\n1,2,0\n",
            loss(),
            "1>2 inf 0.75; 1>2 inf 0.5; 1>2 inf 1",
        ),
        (
            "from,to,loss\na,b,-1\n",
            loss().with_gains(Gains::Allow),
            "a>b inf 2",
        ),
        (
            "from,to,loss\na,b,0.25\n",
            options().with_factor_column("loss"),
            "a>b inf 0.25",
        ),
        (
            "from,to,2020\na,b,4\n",
            options().with_capacity_column("2020"),
            "a>b 4 1",
        ),
        ("a,b,0.5\n", options().with_factor_column(3), "a>b inf 0.5"),
        (
            "from,to,capacity\n1,2,\n1,2,3\n",
            defaults,
            "1>2 7 0.5; 1>2 3 0.5",
        ),
        (
            "from,to,factor\na,b,95\n",
            options().with_gains(Gains::Allow),
            "a>b inf 95",
        ),
        (
            "a;x,b,5,1\n",
            options().with_delimiter(Delimiter::Comma),
            "a;x>b 5 1",
        ),
    ] {
        assert_eq!(arcs(&read_with(table, &options)), expected, "{table}");
    }
}

#[test]
fn wrong_options_are_refused() {
    let table = "from,to,x\na,b,5\n";
    let x = || options().with_capacity_column("x");
    refused_with(
        table,
        &options().with_capacity_column("mw"),
        &["`mw`", "`x`"],
    );
    refused_with(table, &options().with_factor_column(4), &["`4`"]);
    refused_with(table, &options().with_loss_column("x"), &["`5`", "5%"]);
    refused_with(table, &x().with_factor_column(3), &["both"]);
    refused_with(
        table,
        &x().with_default_factor(95.0),
        &["--default-factor 95"],
    );
    refused_with(
        table,
        &x().with_default_capacity(f64::NAN),
        &["--default-capacity"],
    );
}

#[test]
fn assumptions_are_reported() {
    for (table, part) in [
        ("from,to,capacity,weight\na,b,1,2\n", "no factor column"),
        ("from,to,factor,mw\na,b,1,2\n", "`mw`"),
        ("a b 5\n", "column 3 is read as the capacity"),
        (
            "from,to,capacity\n#a,b,5\nb,c,1\n",
            "comments, first line 2",
        ),
        ("Title,,,\na,b,5,1\n", "a title, first line 1"),
        ("a,b\nsource,target\n", "a title, first line 1"),
        ("from,to,factor_pct\na,b,0.9\n", "none is above 1%"),
        ("from\tto\tcapacity\na\tb\t1.250\n", "--decimal comma"),
    ] {
        let warnings = warnings(&read(table));
        assert!(warnings.contains(part), "{table}: {warnings}");
    }
}

#[test]
fn both_arcs_of_an_undirected_row_share_its_index() {
    let options = options().with_direction(Direction::Undirected);
    let network = read_with("from,to\n1,2\n2,2\n", &options);
    let indices = Vec::from_iter(network.graph().arcs().map(|arc| arc.input_index()));
    assert_eq!(indices, [0, 1, 0]);

    let gephi = read("Source,Target,Type\n1,2,Undirected\n2,3,Directed\n");
    assert_eq!(arcs(&gephi), "1>2 inf 1; 2>1 inf 1; 2>3 inf 1");
}

#[test]
fn supply_defaults_to_one_only_without_capacities() {
    let table = "from,to,factor\na,b,0.5\n";
    assert_eq!(read(table).default_supply(), 1.0);
    let limited = read_with(table, &options().with_default_capacity(3.0));
    assert_eq!(limited.default_supply(), f64::INFINITY);
    assert_eq!(
        read("from,to,capacity\na,b,inf\n").default_supply(),
        f64::INFINITY
    );
}

#[test]
fn the_description_says_how_a_table_was_understood() {
    let network = read(gzipped("Title\nSource;Target;Efficiency;x\na;b;0,5;1\n"));
    let lines = network.description().iter();
    let lines = Vec::from_iter(lines.map(|(label, value)| format!("{label}: {value}")));
    assert_eq!(
        lines.join(", "),
        "format: table, encoding: UTF-8, compression: gzip, delimiter: semicolon, header: line 2, \
         decimal mark: comma, from: `Source`, to: `Target`, capacity: not given, \
         factor: `Efficiency`, unused: `x`"
    );
}

/// Long enough for a second thread, many batches, and line ends that straddle two chunks.
#[test]
fn a_long_table_keeps_its_order_and_its_line_numbers() {
    const ROWS: usize = 120_000;
    let name = |row: usize| match row % 3 {
        0 => format!("ü{}", row % 5003),
        _ => (row * 7919 % 20_011).to_string(),
    };
    let rows = (0..ROWS).map(|row| format!("{},{},{row}.5\r\n", name(row), name(row + 1)));
    let table = format!("from,to,capacity\r\n{}", String::from_iter(rows));
    let network = read(&table);
    assert_eq!(network.graph().arc_count(), ROWS);
    for arc in network.graph().arcs() {
        let row = arc.input_index();
        assert_eq!(network.name(arc.tail()), name(row));
        assert_eq!(network.name(arc.head()), name(row + 1));
        assert_eq!(arc.capacity(), row as f64 + 0.5);
    }
    refused(table + "1,2,x", &[&format!("line {},", ROWS + 2)]);
}
