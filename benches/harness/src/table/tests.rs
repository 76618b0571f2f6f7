use super::Cell::*;
use super::*;

#[test]
fn numbers_keep_three_digits() {
    let texts = [0.0, 0.012_34, 1.0, 45.67, 12_345.6].map(rounded);
    assert_eq!(texts, ["0", "0.0123", "1.00", "45.7", "12346"]);
}

#[test]
fn a_table_has_units_alignments_and_means() {
    let mut table = Table::new("Network").with_title("Pairs");
    assert_eq!(table.to_string(), "");
    for (name, seconds, count) in [
        ("a|b", 3.0, 1.2),
        ("c", 2e-4, 9.0),
        ("d", 8e-2, f64::INFINITY),
    ] {
        let cells = vec![
            ("Index", Text("tier".into())),
            ("Time", Seconds(seconds)),
            ("Break-even", Count(count)),
        ];
        table.add(name, cells);
    }
    table.add_means_from(1);
    table.add_means_from(3);
    let expected = "
### Pairs

| Network | Index | Time | Break-even |
|---|---|--:|--:|
| a\\|b | tier | 3.00 s | 2 |
| c | tier | 200 µs | 9 |
| d | tier | 80.0 ms | never |
| **geometric mean** |  | 4.00 ms | never |
";
    assert_eq!(table.to_string(), expected);
}

#[test]
fn a_row_may_have_further_columns() {
    let mut table = Table::new("Network");
    table.add("a", vec![("Arcs", Count(1.0))]);
    table.add("b", vec![("Arcs", Count(2.0)), ("Labels", Count(3.0))]);
    table.add("c", vec![("Arcs", Count(4.0))]);
    let expected =
        "| Network | Arcs | Labels |\n|---|--:|--:|\n| a | 1 |  |\n| b | 2 | 3 |\n| c | 4 |  |\n";
    assert_eq!(table.to_string(), expected);
}
