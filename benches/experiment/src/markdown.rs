//! The tables, as Markdown.

use gmcp_bench::Cell::{Figure, Text};
use gmcp_bench::{Table, geometric_mean, rounded};
use gmcp_gen::Table1Row;

use crate::paper::{SOLVERS, TABLE_2};
use crate::setup::Setup;
use crate::solvers::Column::{self, *};
use crate::summary::{Cell, Row, Spread};

/// The paper's claim is about networks of this size and more.
const LARGE_NODES: usize = 10_000;

/// A row's headings, each with the text under it if the row has any.
type Texts = Vec<(String, Option<String>)>;

/// One of the figures that a solver may have, as text.
type Measure = fn(&Cell) -> Option<String>;

pub(crate) fn setup(setup: &Setup, missing_device: &str) -> String {
    let Setup {
        commit,
        seed,
        precision,
        heap,
        simd,
        cpu,
        ..
    } = setup;
    let device = match &setup.device {
        Some(it) => {
            let (name, kind, units) = (&it.name, &it.kind, it.compute_units);
            format!("{name} ({kind}, {units} compute units, {})", it.platform)
        }
        None => format!("left out, because {missing_device}"),
    };
    let warning = if setup.optimised {
        ""
    } else {
        "- **This build is not optimised.**\n"
    };
    format!(
        "- Commit {commit}, seed {seed}, {precision}, {heap} heap\n\
         - CPU: {cpu}, {simd}\n\
         - OpenCL: {device}\n{warning}"
    )
}

pub(crate) fn table_1(rows: &[Row]) -> String {
    let table = table(rows, |row| {
        let paper = |text: fn(Table1Row) -> String| row.workload.paper_row().map(text);
        let arcs = row.arcs.map(|arcs| arcs.median);
        let density = arcs.map(|arcs| arcs / (row.nodes * (row.nodes - 1)) as f64);
        let texts = [
            ("Nodes", paper(|it| it.nodes().to_string())),
            ("Paths", paper(|it| it.paths().to_string())),
            ("Cycles", paper(|it| it.cycles().to_string())),
            ("Probability", paper(|it| it.probability().to_string())),
            (
                "Networks in the paper",
                paper(|it| it.instances().to_string()),
            ),
            ("Networks here", Some(row.instances.to_string())),
            ("Arcs (median)", arcs.map(|it| format!("{it:.0}"))),
            ("Density", density.map(|it| format!("{it:.2}"))),
        ];
        texts.map(|(heading, text)| (heading.into(), text)).into()
    });
    format!("## Table 1: the networks\n\n{table}{}", skipped(rows))
}

pub(crate) fn table_2(setup: &Setup, rows: &[Row]) -> String {
    let table = table(rows, |row| {
        let mut texts = times(setup, &setup.columns(), row);
        if setup.device.is_some() {
            let ratio = row.speed_up(Algorithm1Opencl, Algorithm2Paper);
            texts.push(("Ratio".into(), ratio.map(rounded)));
        }
        let printed = row.workload.paper_row().map(|it| TABLE_2[it.number() - 1]);
        let titles = SOLVERS.iter().map(|solver| solver.0).chain(["ratio"]);
        for (title, value) in titles.zip(printed.into_iter().flatten()) {
            texts.push((format!("Paper: {title}"), Some(format!("{value:.2}"))));
        }
        texts
    });
    format!(
        "## Table 2: running times in ms\n\n{table}\n\
         Times are medians, without upload and kernel build. A ratio is the time of Algorithm 2 \
         (the scan) over that of Algorithm 1 on the device.\n{}{}\n{}",
        skipped(rows),
        speed_ups(setup, rows),
        work(setup, rows),
    )
}

pub(crate) fn family(setup: &Setup, title: &str, columns: &[Column], rows: &[Row]) -> String {
    let times = table(rows, |row| times(setup, columns, row));
    let (skipped, work) = (skipped(rows), work(setup, rows));
    format!("## {title}: running times in ms\n\n{times}{skipped}\n{work}")
}

fn times(setup: &Setup, columns: &[Column], row: &Row) -> Texts {
    let mut texts = vec![("Networks".into(), Some(row.instances.to_string()))];
    for &column in columns {
        let time = measured(row, column, |cell| Some(rounded(cell.solve_ms.median)));
        texts.push((setup.title(column), time));
    }
    texts
}

fn work(setup: &Setup, rows: &[Row]) -> String {
    let measures: [(&str, Measure); 6] = [
        (": rounds", |cell| cell.rounds.map(with_range)),
        (": million arcs", |cell| {
            Some(rounded(cell.arcs_relaxed.median / 1e6))
        }),
        (": launches", |cell| Some(cell.launches?.median.to_string())),
        (": upload ms", |cell| Some(rounded(cell.upload_ms?.median))),
        (": plain copy ms", |cell| {
            Some(rounded(cell.copy_ms?.median))
        }),
        (": % of work in one group", |cell| {
            Some(rounded(100.0 * cell.share_in_one_group?.median))
        }),
    ];
    let table = table(rows, |row| {
        let mut texts = Vec::new();
        for (suffix, measure) in measures {
            let is_filled =
                |&it: &Column| rows.iter().any(|row| measured(row, it, measure).is_some());
            for column in setup.columns().into_iter().filter(is_filled) {
                texts.push((setup.title(column) + suffix, measured(row, column, measure)));
            }
        }
        texts
    });
    let cells = rows.iter().flat_map(|row| row.solvers.values());
    let build: f64 = cells.filter_map(|cell| cell.build_ms).sum();
    // Only the first table of a run builds them.
    let build =
        (build >= 1.0).then(|| format!("\nBuilding the kernels took {build:.0} ms in all.\n"));
    format!("### Work\n\n{table}{}", build.unwrap_or_default())
}

fn measured(row: &Row, column: Column, measure: Measure) -> Option<String> {
    let cell = row.solvers.get(&column)?;
    let bound = if cell.unfinished > 0 { "≥ " } else { "" };
    Some(format!("{bound}{}", measure(cell)?))
}

/// The device against the CPU on the large rows, as geometric means.
fn speed_ups(setup: &Setup, rows: &[Row]) -> String {
    let pairs = [
        (Algorithm1Opencl, Algorithm1Cpu),
        (Algorithm1Opencl, Algorithm2Paper),
        (Algorithm2Opencl, Algorithm2Paper),
        (Algorithm2Opencl, Algorithm2Cpu),
        (Algorithm2Cpu, Algorithm2Paper),
        (Algorithm2Cpu, Algorithm1Opencl),
    ];
    let mut table = Table::new("Solver");
    for (column, baseline) in pairs {
        let large = rows.iter().filter(|row| row.nodes >= LARGE_NODES);
        let (names, ratios): (Vec<&str>, Vec<f64>) = large
            .filter_map(|row| Some((row.name.as_str(), row.speed_up(column, baseline)?)))
            .unzip();
        if !ratios.is_empty() {
            let mean = Figure(rounded(geometric_mean(&ratios)));
            let cells = vec![
                ("Against", Text(setup.title(baseline))),
                ("Times as fast (geometric mean)", mean),
                ("Rows", Text(names.join(", "))),
            ];
            table.add(&setup.title(column), cells);
        }
    }
    match table.row_count() {
        0 => String::new(),
        _ => format!("\n{table}"),
    }
}

fn table(rows: &[Row], texts_of: impl Fn(&Row) -> Texts) -> Table {
    let mut table = Table::new("Row");
    for row in rows {
        let texts = texts_of(row).into_iter();
        let cells = texts.map(|(heading, text)| (heading, Figure(text.unwrap_or("–".into()))));
        table.add(&row.name, cells.collect());
    }
    table
}

fn skipped(rows: &[Row]) -> String {
    let note = |row: &Row| {
        let (name, reason) = (&row.name, row.skipped.as_ref()?);
        let extent = if row.instances == 0 { "" } else { " in part" };
        Some(format!("\nRow {name} is skipped{extent}: {reason}.\n"))
    };
    rows.iter().filter_map(note).collect()
}

fn with_range(spread: Spread) -> String {
    if spread.min == spread.max {
        return spread.median.to_string();
    }
    format!("{} ({}–{})", spread.median, spread.min, spread.max)
}
