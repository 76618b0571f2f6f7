//! The tables, as Markdown.

use gmcp_bench::Cell::{Figure, Text};
use gmcp_bench::{Table, geometric_mean, rounded};

use crate::paper::Printed;
use crate::setup::Setup;
use crate::solvers::Column::{self, *};
use crate::summary::{Cell, Row, Spread};

/// The paper's claim is about networks of this size and more.
const LARGE_NODES: usize = 10_000;

/// A heading, and the text under it for a row that has any.
type Field<'a> = (String, Box<dyn Fn(&Row) -> Option<String> + 'a>);

fn field<'a>(title: impl Into<String>, text: impl Fn(&Row) -> Option<String> + 'a) -> Field<'a> {
    (title.into(), Box::new(text))
}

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
    let device = setup.device.as_ref().map_or_else(
        || format!("left out, because {missing_device}"),
        |it| {
            format!(
                "{} ({}, {} compute units, {})",
                it.name, it.kind, it.compute_units, it.platform
            )
        },
    );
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
    let paper = |title, text: fn(gmcp_gen::Table1Row) -> String| {
        field(title, move |row| row.workload.paper_row().map(text))
    };
    let fields = [
        paper("Nodes", |row| row.nodes().to_string()),
        paper("Paths", |row| row.paths().to_string()),
        paper("Cycles", |row| row.cycles().to_string()),
        paper("Probability", |row| row.probability().to_string()),
        paper("Networks in the paper", |row| row.instances().to_string()),
        field("Networks here", |row| Some(row.instances.to_string())),
        field("Arcs (median)", |row| {
            Some(format!("{:.0}", row.arcs?.median))
        }),
        field("Density", |row| {
            let pairs = row.nodes * (row.nodes - 1);
            Some(format!("{:.2}", row.arcs?.median / pairs as f64))
        }),
    ];
    format!(
        "## Table 1: the networks\n\n{}{}",
        table(rows, &fields),
        skipped(rows)
    )
}

pub(crate) fn table_2(setup: &Setup, rows: &[Row]) -> String {
    let printed = |title, value: fn(&Printed) -> f64| {
        field(title, move |row| {
            Some(format!(
                "{:.2}",
                value(&Printed::of(row.workload.paper_row()?))
            ))
        })
    };
    let mut fields = times(setup, &setup.columns());
    if setup.device.is_some() {
        let ratio = |row: &Row| row.speed_up(Algorithm1Opencl, Algorithm2Paper).map(rounded);
        fields.push(field("Ratio", ratio));
    }
    fields.extend([
        printed("Paper: Alg. 1 CPU", |row| row.algorithm_1_cpu),
        printed("Paper: Alg. 1 GPU", |row| row.algorithm_1_gpu),
        printed("Paper: Alg. 2 CPU", |row| row.algorithm_2_cpu),
        printed("Paper: ratio", |row| row.ratio),
    ]);
    format!(
        "## Table 2: running times in ms\n\n{}\n\
         Times are medians, without upload and kernel build. A ratio is the time of Algorithm 2 \
         (the scan) over that of Algorithm 1 on the device.\n{}{}\n{}",
        table(rows, &fields),
        skipped(rows),
        speed_ups(setup, rows),
        work(setup, rows),
    )
}

pub(crate) fn family(setup: &Setup, title: &str, columns: &[Column], rows: &[Row]) -> String {
    let (times, work) = (table(rows, &times(setup, columns)), work(setup, rows));
    format!(
        "## {title}: running times in ms\n\n{times}{}\n{work}",
        skipped(rows)
    )
}

fn times(setup: &Setup, columns: &[Column]) -> Vec<Field<'static>> {
    let networks = field("Networks", |row| Some(row.instances.to_string()));
    let time = |column| {
        cell_field(setup, column, "", |cell| {
            Some(rounded(cell.solve_ms.median))
        })
    };
    [networks]
        .into_iter()
        .chain(columns.iter().copied().map(time))
        .collect()
}

fn work(setup: &Setup, rows: &[Row]) -> String {
    type Measure = fn(&Cell) -> Option<String>;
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
    let mut fields = Vec::new();
    for (suffix, text) in measures {
        let columns = setup.columns().into_iter();
        fields.extend(columns.map(|column| cell_field(setup, column, suffix, text)));
    }
    fields.retain(|(_, text)| rows.iter().any(|row| text(row).is_some()));
    let cells = rows.iter().flat_map(|row| row.solvers.values());
    let build = cells
        .filter_map(|cell| cell.build_ms)
        .reduce(|sum, ms| sum + ms);
    // Only the first table of a run builds them.
    let build = build.filter(|&ms| ms >= 1.0);
    let build = build.map(|ms| format!("\nBuilding the kernels took {ms:.0} ms in all.\n"));
    format!(
        "### Work\n\n{}{}",
        table(rows, &fields),
        build.unwrap_or_default()
    )
}

fn cell_field(
    setup: &Setup,
    column: Column,
    suffix: &str,
    text: fn(&Cell) -> Option<String>,
) -> Field<'static> {
    field(setup.title(column) + suffix, move |row| {
        let cell = row.solvers.get(&column)?;
        let bound = if cell.unfinished > 0 { "≥ " } else { "" };
        Some(format!("{bound}{}", text(cell)?))
    })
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

fn table(rows: &[Row], fields: &[Field<'_>]) -> Table {
    let mut table = Table::new("Row");
    for row in rows {
        let cells = fields.iter();
        let cells = cells.map(|(title, text)| (title, Figure(text(row).unwrap_or("–".into()))));
        table.add(&row.name, cells.collect());
    }
    table
}

fn skipped(rows: &[Row]) -> String {
    let note = |row: &Row| {
        let extent = if row.instances == 0 { "" } else { " in part" };
        Some(format!(
            "\nRow {} is skipped{extent}: {}.\n",
            row.name,
            row.skipped.as_ref()?
        ))
    };
    rows.iter().filter_map(note).collect()
}

fn with_range(spread: Spread) -> String {
    if spread.min == spread.max {
        return spread.median.to_string();
    }
    format!("{} ({}–{})", spread.median, spread.min, spread.max)
}
