//! The result files. Each is replaced whole after every row, so an interrupt loses no finished one.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use crate::setup::Setup;
use crate::solvers::Column;
use crate::summary::Row;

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

/// One solver on one row. It repeats the setup, so that the files of many runs can be joined.
#[derive(Serialize)]
struct Line<'a> {
    row: &'a str,
    nodes: usize,
    arcs: Option<f64>,
    instances: usize,
    solver: Option<Column>,
    median_ms: Option<f64>,
    min_ms: Option<f64>,
    lower_quartile_ms: Option<f64>,
    upper_quartile_ms: Option<f64>,
    max_ms: Option<f64>,
    unfinished: Option<usize>,
    rounds: Option<f64>,
    arcs_relaxed: Option<f64>,
    launches: Option<f64>,
    upload_ms: Option<f64>,
    build_ms: Option<f64>,
    skipped: Option<&'a str>,
    seed: u64,
    precision: &'a str,
    heap: &'a str,
    commit: &'a str,
    cpu: &'a str,
    device: Option<&'a str>,
    copy_ms: Option<f64>,
    share_in_one_group: Option<f64>,
}

impl<'a> Line<'a> {
    fn new(setup: &'a Setup, row: &'a Row, solver: Option<Column>) -> Self {
        let cell = solver.and_then(|column| row.solvers.get(&column));
        let time = cell.map(|cell| cell.solve_ms);
        Self {
            row: &row.name,
            nodes: row.nodes,
            arcs: row.arcs.map(|arcs| arcs.median),
            instances: row.instances,
            solver,
            median_ms: time.map(|time| time.median),
            min_ms: time.map(|time| time.min),
            lower_quartile_ms: time.map(|time| time.lower_quartile),
            upper_quartile_ms: time.map(|time| time.upper_quartile),
            max_ms: time.map(|time| time.max),
            unfinished: cell.map(|cell| cell.unfinished),
            rounds: cell.and_then(|cell| Some(cell.rounds?.median)),
            arcs_relaxed: cell.map(|cell| cell.arcs_relaxed.median),
            launches: cell.and_then(|cell| Some(cell.launches?.median)),
            upload_ms: cell.and_then(|cell| Some(cell.upload_ms?.median)),
            build_ms: cell.and_then(|cell| cell.build_ms),
            skipped: row.skipped.as_deref(),
            seed: setup.seed,
            precision: setup.precision,
            heap: setup.heap,
            commit: &setup.commit,
            cpu: &setup.cpu,
            device: setup.device.as_ref().map(|device| device.name.as_str()),
            copy_ms: cell.and_then(|cell| Some(cell.copy_ms?.median)),
            share_in_one_group: cell.and_then(|cell| Some(cell.share_in_one_group?.median)),
        }
    }
}

fn csv(setup: &Setup, rows: &[Row]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        if row.solvers.is_empty() {
            writer.serialize(Line::new(setup, row, None))?;
        }
        for &column in row.solvers.keys() {
            writer.serialize(Line::new(setup, row, Some(column)))?;
        }
    }
    Ok(writer.into_inner()?)
}
