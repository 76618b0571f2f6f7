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
    let mut parts = parts();
    let sheet = parts.iter_mut().find(|part| part.0.ends_with("sheet1.xml"));
    sheet.unwrap().1 = format!("<worksheet><sheetData>{cells}</sheetData></worksheet>").into();
    zipped(&parts)
}

/// The same for rows of cells between bars. A cell that parses as a number is one.
fn with_rows(rows: &[&str]) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) if text.starts_with("#D") => format!("<c t='e'><v>{text}</v></c>"),
        Err(_) => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    let row = |row: &&str| format!("<row>{}</row>", String::from_iter(row.split('|').map(cell)));
    with_cells(&String::from_iter(rows.iter().map(row)))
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
