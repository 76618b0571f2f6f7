use gmcp_io::{DecimalMark, format_float};

use crate::support::*;

fn table(cells: &[&str]) -> String {
    let rows = cells.iter().map(|cell| format!("1;2;{cell}\n"));
    format!("from;to;capacity\n{}", String::from_iter(rows))
}

fn capacities(file: &str) -> Vec<f64> {
    read(file).graph().view().capacities().to_vec()
}

#[test]
fn usual_spellings_are_read() {
    for (cell, value) in [
        ("1e6", 1e6),
        ("1,5E+03", 1500.0),
        ("+7", 7.0),
        ("0.125", 0.125),
        ("0,125", 0.125),
        ("1234.567", 1234.567),
        ("1,000,000", 1e6),
        ("1.000.000", 1e6),
        ("1\u{a0}234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1_000", 1e3),
        ("12345678901234567890123", 12345678901234567890123.0),
        ("5e-324", 5e-324),
        ("Infinity", f64::INFINITY),
        ("∞", f64::INFINITY),
        ("-0.0", 0.0),
    ] {
        assert_eq!(
            capacities(&table(&[cell]))[0].to_bits(),
            value.to_bits(),
            "{cell}"
        );
    }
}

#[test]
fn a_separator_is_read_only_where_the_file_shows_its_meaning() {
    assert_eq!(capacities(&table(&["1,000", "0,5"])), [1.0, 0.5]);
    assert_eq!(capacities(&table(&["1,000", "0.5"])), [1000.0, 0.5]);
    assert_eq!(capacities(&table(&["1.000", "0,5"])), [1000.0, 0.5]);
    assert_eq!(capacities("from,to,capacity\na,b,1.250\n"), [1.25]);
    refused(table(&["5", "1,000"]), &["line 3", "`1,000`", "--decimal"]);
    refused(table(&["1.000"]), &["--decimal"]);
    refused("from,to,capacity\na,b,\"1,000\"\n", &["--decimal"]);
    refused(table(&["0.5", "0,5"]), &["line 3", "decimal point"]);

    let given = read_with(
        table(&["1,000"]),
        &options().with_decimal_mark(DecimalMark::Point),
    );
    assert_eq!(arcs(&given), "1>2 1000 1");
}

#[test]
fn an_assumed_point_that_is_contradicted_much_later_is_an_error() {
    let filler = "1\t2\t3\n".repeat(250_000);
    let file = format!("from\tto\tcapacity\n1\t2\t1.250\n{filler}1\t2\t0,5\n");
    refused(file, &["`0,5`", "--decimal"]);
}

#[test]
fn what_is_not_a_number_is_refused() {
    for cell in [
        "12 MW", "1,2,3", "1 23", "0x10", "1e", ".", "-", "#DIV/0!", "1.5.2",
    ] {
        refused(table(&[cell]), &["not a number", cell]);
    }
    for cell in ["1e999", "1e-999", &"9".repeat(400)] {
        refused(table(&["0.5", cell]), &["out of range"]);
    }
}

#[test]
fn decimals_and_percentages_round_as_the_standard_library_does() {
    fn property(digits: u64, shortening: u8, point: u8) -> bool {
        let digits = (digits >> (shortening % 64)).to_string();
        let (whole, fraction) = digits.split_at(usize::from(point) % digits.len());
        let text = format!("0{whole}.{fraction}");
        let value: f64 = text.parse().unwrap();
        let share: f64 = format!("{text}e-2").parse().unwrap();
        let gains = options().with_gains(gmcp_io::Gains::Allow);
        let percent = read_with(format!("from,to,factor\n1,2,{text}%\n"), &gains);
        capacities(&table(&[&text])) == [value]
            && capacities(&table(&[&text.replace('.', ",")])) == [value]
            && percent.graph().view().factors() == [share]
    }
    check(500, property as fn(u64, u8, u8) -> bool);
}

#[test]
fn formatted_floats_read_back_exactly() {
    fn property(bits: u64) -> bool {
        let value = f64::from_bits(bits);
        value.is_nan() || format_float(value).parse::<f64>().map(f64::to_bits) == Ok(bits)
    }
    check(5000, property as fn(u64) -> bool);
}

/// A space before each row keeps it from the shortcut for plain rows.
#[test]
fn the_shortcut_agrees_with_the_general_reader() {
    const CELLS: [&str; 16] = [
        "0",
        "1",
        "1",
        "0",
        "1",
        "7",
        "007",
        "0.5",
        "0,5",
        "1.250",
        "1.",
        "",
        "x y",
        "\"1\"",
        "1e0",
        "4294967296",
    ];
    fn property(rows: [[u8; 5]; 2], delimiter: u8) -> bool {
        let delimiter = [",", ";", "\t", " "][usize::from(delimiter % 4)];
        let outcome = |indent: &str| {
            let mut file = ["from", "note", "to", "capacity", "factor"].join(delimiter);
            for row in rows {
                let cells = row.map(|cell| CELLS[usize::from(cell) % CELLS.len()]);
                file += &format!("\n{indent}{}", cells.join(delimiter));
            }
            let network = gmcp_io::read_from(file.as_bytes(), &options());
            network
                .map(|network| arcs(&network))
                .map_err(|error| error.to_string())
        };
        outcome("") == outcome(" ")
    }
    check(5000, property as fn([[u8; 5]; 2], u8) -> bool);
}

#[test]
fn the_decimal_mark_applies_to_text_alone() {
    let edge = |capacity| {
        format!(
            "<edge source='a' target='b'><data key='c'>{capacity}</data><data key='f'>0,5</data></edge>"
        )
    };
    for file in [
        r#"[{"from": "a", "to": "b", "capacity": 0.5, "factor": "0,5"},
            {"from": "a", "to": "b", "capacity": 1.125, "factor": "0,5"}]"#
            .into(),
        format!(
            "<graphml><key id='c' attr.name='capacity' attr.type='double'/><key id='f' attr.name='factor'/>\
             <graph edgedefault='directed'>{}{}</graph></graphml>",
            edge("0.5"),
            edge("1.125")
        ),
    ] {
        for options in [options(), options().with_decimal_mark(DecimalMark::Comma)] {
            assert_read(&file, &options, "a>b 0.5 0.5; a>b 1.125 0.5", &[]);
        }
    }
}

#[test]
fn a_unit_in_a_columns_name_is_applied() {
    let read_as = |name: &str, cell, options| {
        let network = read_with(format!("from,to,{name}\n1,2,{cell}\n"), &options);
        network.graph().view().factors()[0]
    };
    for (name, cell, factor) in [
        ("fee_ppm", "1", 0.999_999),
        ("feePpm", "250000", 0.75),
        ("fee_per_millionth", "250000", 0.75),
        ("Fee (bps)", "2500", 0.75),
        ("fee in basis points", "2500", 0.75),
        ("loss ‰", "250", 0.75),
        ("Loss (% per hop)", "25", 0.75),
        ("fee_ppm", "25%", 0.75),
        ("Attenuation [dB]", "20", 0.01),
        ("feedback", "0.25", 0.75),
    ] {
        assert_eq!(
            read_as(name, cell, options().with_loss_column(3)),
            factor,
            "{name}"
        );
    }
    assert_eq!(read_as("Loss (dB)", "10", options()), 0.1);
    assert_eq!(read_as("efficiency_ppm", "970000", options()), 0.97);
    assert_eq!(
        read_as("gain_db", "-10", options().with_factor_column(3)),
        0.1
    );
    let table = |name| format!("from,to,{name}\n1,2,0.2\n");
    refused(table("loss_ppm"), &["--loss-column"]);
    refused_with(
        table("loss_db"),
        &options().with_factor_column(3),
        &["decibels"],
    );
    refused_with(
        table("Loss (dB/km)"),
        &options().with_loss_column(3),
        &["per kilometre"],
    );
}

#[test]
fn a_loss_in_a_unit_that_is_no_share_is_not_taken_silently() {
    let table = |name| format!("from,to,{name}\na,b,0.5\n");
    let chosen = |name: &str| options().with_loss_column(name);
    for name in ["losses (MW)", "loss [dBm]", "loss_kw"] {
        assert_read(
            table(name),
            &chosen(name),
            "a>b inf 0.5",
            &[name, "unit is not known"],
        );
    }
    for name in ["loss (p.u.)", "loss [0-1]", "loss (-)"] {
        assert_read(table(name), &chosen(name), "a>b inf 0.5", &[]);
    }
    for name in ["loss_perc", "Verlust in Prozent", "perte (pourcent)"] {
        assert_read(table(name), &chosen(name), "a>b inf 0.995", &[]);
    }
    assert_read(
        table("fee_bips"),
        &chosen("fee_bips"),
        "a>b inf 0.99995",
        &[],
    );
    for name in ["loss_per_km", "loss (1/km)"] {
        refused_with(table(name), &chosen(name), &["is a rate"]);
    }
    let both = "from,to,factor,loss (dB)\na,b,0.9,3\n";
    assert_read(
        both,
        &options(),
        "a>b inf 0.9",
        &["`loss (dB)` is not used"],
    );
}
