use std::io::{Cursor, Write};

use gmcp_io::{ReadErrorKind, SideTable};
use zip::write::SimpleFileOptions;

use crate::support::*;

pub(crate) fn zipped(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The parts of a workbook that a real program wrote.
pub(crate) fn parts() -> Vec<(String, Vec<u8>)> {
    let file = Cursor::new(include_bytes!("../data/openpyxl.xlsx"));
    let mut archive = zip::ZipArchive::new(file).unwrap();
    Vec::from_iter((0..archive.len()).map(|index| {
        let (mut part, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        std::io::copy(&mut part, &mut content).unwrap();
        (String::from_utf8_lossy(part.name_raw()).into(), content)
    }))
}

/// That workbook with these cells on its first sheet, which is called `Notes`.
fn with_cells(cells: &str) -> Vec<u8> {
    with_merges(cells, &[])
}

fn with_merges(cells: &str, ranges: &[&str]) -> Vec<u8> {
    let merges = String::from_iter(ranges.iter().map(|it| format!("<mergeCell ref='{it}'/>")));
    let mut parts = parts();
    let sheet = parts.iter_mut().find(|part| part.0.ends_with("sheet1.xml"));
    sheet.unwrap().1 = format!(
        "<worksheet><sheetData>{cells}</sheetData><mergeCells>{merges}</mergeCells></worksheet>"
    )
    .into();
    zipped(&parts)
}

fn with_rows(rows: &[&str]) -> Vec<u8> {
    with_cells(&cells(rows))
}

/// The XML for rows of cells between bars. A cell that parses as a number is one, and `=5` is a
/// formula whose stored result is 5.
fn cells(rows: &[&str]) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) if text.starts_with('=') => format!("<c><f>A1</f><v>{}</v></c>", &text[1..]),
        Err(_) if text.starts_with("#D") => format!("<c t='e'><v>{text}</v></c>"),
        Err(_) => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    let row = |row: &&str| format!("<row>{}</row>", String::from_iter(row.split('|').map(cell)));
    String::from_iter(rows.iter().map(row))
}

#[test]
fn a_workbook_is_read_from_its_sheet_with_links() {
    let file = include_bytes!("../data/openpyxl.xlsx");
    assert_read(file, &options(), EXPORTED, &[]);
    assert_read(gzipped(file), &options().with_sheet("lines"), EXPORTED, &[]);
    refused_with(
        file,
        &options().with_sheet("x"),
        &["`x`", "`Notes`, `Lines`"],
    );
}

#[test]
fn a_sheet_follows_the_rules_of_tables() {
    let notes = options().with_sheet("Notes");
    for (rows, expected) in [
        (
            &["from|to|capacity|factor", "2.0|1.5|1.125|0,5"][..],
            "2>1.5 1.125 0.5",
        ),
        (
            &["|a|b|5|95%", "|# note", "", "|b|a \"c\"|1|1"],
            "a>b 5 0.95; b>a \"c\" 1 1",
        ),
        (
            &["from|to|oneway|loss_db", "a|b|no|10"],
            "a>b inf 0.1; b>a inf 0.1",
        ),
    ] {
        assert_read(with_rows(rows), &notes, expected, &[]);
    }
    for (last, part) in [
        ("#DIV/0!", "not a number"),
        ("", "missing"),
        ("1,250", "--decimal"),
    ] {
        let file = with_rows(&["from|to|capacity", "", "a|b|0.5", &format!("b|c|{last}")]);
        refused_with(file, &notes, &["line 4, column `capacity`", part]);
    }
    let two_networks = with_rows(&["from|to", "a|b"]);
    assert_read(
        two_networks,
        &options(),
        "a>b inf 1",
        &["`Lines`", "--sheet"],
    );
}

#[test]
fn a_side_table_may_be_a_workbook() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, with_rows(&["node|supply", "a|1.125", "b|0,5"])).unwrap();
    let (mut table, [_, supply]) = SideTable::open(&file, ["node", "supply"], &options()).unwrap();
    for expected in [1.125, 0.5] {
        assert!(table.next_row().unwrap());
        assert_eq!(table.amount(supply).unwrap(), Some(expected));
    }
}

#[test]
fn other_archives_and_damaged_workbooks_are_refused() {
    refused(
        zipped(&[("links.csv".into(), b"1,2".into())]),
        &["zip archive"],
    );
    refused(&with_rows(&[])[..900], &["damaged"]);
    refused(
        with_cells("<row><c r='B1'><v>1</v></c><c r='A1'><v>1</v></c></row>"),
        &["order"],
    );
}

#[test]
fn a_small_workbook_cannot_claim_much_memory() {
    let mut bomb = parts();
    bomb.push(("xl/padding.xml".into(), vec![b' '; 100 << 20]));
    let far_apart =
        (1..5000).map(|row| format!("<row r='{row}'><c r='XFD{row}'><v>1</v></c></row>"));
    for file in [zipped(&bomb), with_cells(&String::from_iter(far_apart))] {
        let error = gmcp_io::read_from(&file[..], &options().with_sheet("Notes")).unwrap_err();
        assert!(
            matches!(error.kind(), ReadErrorKind::LimitExceeded { .. }),
            "{error}"
        );
    }
}

#[test]
fn a_failed_formula_is_no_node() {
    let file = with_rows(&["from|to|capacity", "a|b|3", "b|#DIV/0!|3"]);
    refused(file, &["line 3", "column `to`", "the error #DIV/0!"]);
}

fn notes() -> gmcp_io::ReadOptions {
    options().with_sheet("Notes")
}

#[test]
fn a_formula_that_was_never_calculated_is_an_error_where_it_is_used() {
    for (row, cell) in [
        ("b|c|=", "cell C3"),
        ("b|c|=0", "cell C3"),
        ("=|=|=", "cell A3"),
    ] {
        let file = with_rows(&["from|to|capacity", "a|b|1", row]);
        refused_with(file, &notes(), &["line 3", cell, "never calculated"]);
    }
    let header = with_rows(&["from|to|=", "a|b|1"]);
    refused_with(header, &notes(), &["cell C1", "never calculated"]);
    let unused = with_rows(&["from|to|capacity|cost", "a|b|=3|=", "|||="]);
    assert_read(unused, &notes(), "a>b 3 1", &[]);

    let mut calculated =
        zip::ZipArchive::new(Cursor::new(with_rows(&["from|to|capacity", "a|b|=0"]))).unwrap();
    let mut parts = parts();
    for (name, content) in &mut parts {
        let text = std::io::read_to_string(calculated.by_name(name).unwrap()).unwrap();
        *content = text.replace("fullCalcOnLoad=\"1\"", "").into();
    }
    assert_read(zipped(&parts), &notes(), "a>b 0 1", &[]);
}

#[test]
fn a_merged_value_belongs_to_all_its_cells() {
    let header = "from|to|capacity|factor|direction";
    for (rows, ranges, expected) in [
        (
            &[header, "a|b|5|1|both", "|c|3|1"][..],
            &["A2:A3", "E2:E3"][..],
            "a>b 5 1; b>a 5 1; a>c 3 1; c>a 3 1",
        ),
        (
            &[header, "a|b|0.5", "b|c|9"],
            &["C2:D3"],
            "a>b 0.5 0.5; b>c 0.5 0.5",
        ),
        (
            &["Title", "from||to|capacity", "a||b|5"],
            &["A1:D1", "A2:B2", "A3:B3"],
            "a>b 5 1",
        ),
    ] {
        assert_read(with_merges(&cells(rows), ranges), &notes(), expected, &[]);
    }
    let overlapping = with_merges(&cells(&["from|to", "1|2", "3"]), &["B2:B4", "A3:B4"]);
    refused_with(overlapping, &notes(), &["overlap"]);
}

#[test]
fn a_header_may_have_two_rows() {
    for (rows, ranges) in [
        (["from|to|Capacity|Efficiency", "||MW|%"], &[][..]),
        (
            ["from|to|Capacity|Efficiency", "||(MW)|[%]"],
            &["A1:A2", "B1:B2"],
        ),
        (["from|to|Line", "||Capacity|Efficiency (%)"], &["C1:D1"]),
        (
            ["Node||Capacity|Efficiency (%)", "from|to"],
            &["A1:B1", "C1:C2", "D1:D2"],
        ),
        (["||capacity|efficiency_pct", "from|to"], &[]),
        (["from|to|Capacity|Efficiency", "-|-|MW|%"], &[]),
        (["From|To|Capacity|Efficiency (%)", "bus|name"], &["C1:C2"]),
        (["||Data", "Vertex 1|Vertex 2|Capacity|Efficiency (%)"], &[]),
    ] {
        let file = with_merges(&cells(&[rows[0], rows[1], "a|b|5|50"]), ranges);
        assert_read(file, &notes(), "a>b 5 0.5", &[]);
    }
    let words = with_rows(&["from|to|note", "source|sink|x"]);
    assert_read(words, &notes(), "source>sink inf 1", &[]);
}

#[test]
fn a_second_row_hides_no_name() {
    let both_ways = with_rows(&["from|to|capacity|oneway", "||MW|yes/no", "a|b|1|no"]);
    assert_read(both_ways, &notes(), "a>b 1 1; b>a 1 1", &[]);
    let status = with_rows(&["from|to|capacity|in_service", "||MW|y/n", "a|b|1|n"]);
    assert_read(status, &notes(), "a>b 1 1", &["in_service"]);
    let seasons = cells(&["from|to|capacity", "||summer|winter", "a|b|1|2"]);
    let seasons = with_merges(&seasons, &["C1:D1"]);
    refused_with(
        &seasons,
        &notes(),
        &["capacity (summer)", "capacity (winter)"],
    );
    let winter = notes().with_capacity_column("capacity (winter)");
    assert_eq!(arcs(&read_with(&seasons, &winter)), "a>b 2 1");
}

#[test]
fn a_name_may_start_like_a_comment() {
    let file = with_rows(&["from|to", "# 1|# 2", "# a note", "#3|# 1"]);
    assert_read(file, &notes(), "# 1># 2 inf 1; #3># 1 inf 1", &[]);
    let file = with_rows(&["from|to", "#note", "a|b"]);
    assert_read(file, &notes(), "a>b inf 1", &["line 2"]);
}

#[test]
fn a_stray_cell_does_not_make_a_sheet_large() {
    let table = cells(&["from|to"]) + &cells(&["1|2"]).repeat(5000);
    let stray = "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>";
    let network = read_with(with_cells(&(table + stray)), &notes());
    assert_eq!(network.graph().arc_count(), 5000);
}

#[test]
fn times_of_day_stay_in_names() {
    let times = ["45658", "45658.33333333334", "0.375", "45658.500347222"];
    let [a, b, c, d] = times.map(|time| format!("<c s='1'><v>{time}</v></c>"));
    let sheet = format!(
        "<worksheet><sheetData>{}<row>{a}{b}</row><row>{c}{d}</row></sheetData></worksheet>",
        cells(&["from|to"])
    );
    let styles =
        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>";
    let mut parts = parts();
    for (end, content) in [("sheet1.xml", &*sheet), ("styles.xml", styles)] {
        parts
            .iter_mut()
            .find(|part| part.0.ends_with(end))
            .unwrap()
            .1 = content.into();
    }
    let expected = "2025-01-01>2025-01-01 08:00 inf 1; 09:00>2025-01-01 12:00:30 inf 1";
    assert_read(zipped(&parts), &notes(), expected, &[]);
}
