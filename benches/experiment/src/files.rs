//! The result files. Each is replaced whole after every row, so an interrupt loses no finished one.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;
use serde_json::{Value, json};

use crate::setup::Setup;
use crate::solvers::Column;
use crate::summary::{Cell, Row, Spread};

/// Writes `NAME.md`, `NAME.csv` and `NAME.json`.
pub(crate) fn save_table(
    folder: &Path,
    name: &str,
    markdown: &str,
    setup: &Setup,
    rows: &[Row],
) -> Result<()> {
    let json = serde_json::to_string_pretty(&Table { setup, rows })? + "\n";
    save(folder, &format!("{name}.json"), json.as_bytes())?;
    save(folder, &format!("{name}.csv"), &csv(setup, rows)?)?;
    save(folder, &format!("{name}.md"), markdown.as_bytes())
}

pub(crate) fn save(folder: &Path, name: &str, contents: &[u8]) -> Result<()> {
    Ok(gmcp_io::write_atomically(folder.join(name), |file| {
        file.write_all(contents)
    })?)
}

#[derive(Serialize)]
struct Table<'a> {
    setup: &'a Setup,
    rows: &'a [Row],
}

/// The headings and cells for one solver on one row. They repeat the setup, so that the files of
/// many runs can be joined.
fn line(setup: &Setup, row: &Row, solver: Option<Column>) -> Vec<(&'static str, Value)> {
    let cell = solver.and_then(|column| row.solvers.get(&column));
    let time = cell.map(|cell| cell.solve_ms);
    let median =
        |spread: fn(&Cell) -> Option<Spread>| json!(cell.and_then(spread).map(|it| it.median));
    vec![
        ("row", json!(row.name)),
        ("nodes", json!(row.nodes)),
        ("arcs", json!(row.arcs.map(|arcs| arcs.median))),
        ("instances", json!(row.instances)),
        ("solver", json!(solver)),
        ("median_ms", json!(time.map(|it| it.median))),
        ("min_ms", json!(time.map(|it| it.min))),
        ("lower_quartile_ms", json!(time.map(|it| it.lower_quartile))),
        ("upper_quartile_ms", json!(time.map(|it| it.upper_quartile))),
        ("max_ms", json!(time.map(|it| it.max))),
        ("unfinished", json!(cell.map(|cell| cell.unfinished))),
        ("rounds", median(|cell| cell.rounds)),
        ("arcs_relaxed", median(|cell| Some(cell.arcs_relaxed))),
        ("launches", median(|cell| cell.launches)),
        ("upload_ms", median(|cell| cell.upload_ms)),
        ("build_ms", json!(cell.and_then(|cell| cell.build_ms))),
        ("skipped", json!(row.skipped)),
        ("seed", json!(setup.seed)),
        ("precision", json!(setup.precision)),
        ("heap", json!(setup.heap)),
        ("commit", json!(setup.commit)),
        ("cpu", json!(setup.cpu)),
        ("device", json!(setup.device.as_ref().map(|it| &it.name))),
        ("copy_ms", median(|cell| cell.copy_ms)),
        ("share_in_one_group", median(|cell| cell.share_in_one_group)),
    ]
}

fn csv(setup: &Setup, rows: &[Row]) -> Result<Vec<u8>> {
    let lines = rows.iter().flat_map(|row| {
        let solvers = row.solvers.keys().copied().map(Some);
        // A row without solvers still gets a line.
        let solvers = solvers.chain(row.solvers.is_empty().then_some(None));
        solvers.map(|solver| line(setup, row, solver))
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (number, line) in lines.enumerate() {
        let (headings, cells): (Vec<_>, Vec<_>) = line.into_iter().unzip();
        if number == 0 {
            writer.write_record(headings)?;
        }
        writer.serialize(cells)?;
    }
    Ok(writer.into_inner()?)
}
