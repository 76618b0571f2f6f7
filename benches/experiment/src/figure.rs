//! Figure 1: the paper's running times beside the measured ones, on one logarithmic scale.

use std::ops::Range;

use anyhow::Result;
use gmcp_gen::Table1Row;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::paper::{SOLVERS, TABLE_2};
use crate::setup::Setup;
use crate::solvers::Column;
use crate::summary::Row;

const FONT: &str = "sans-serif";

struct Series {
    title: String,
    /// A solver has the same colour in both panels.
    column: Column,
    /// Row numbers and milliseconds.
    points: Vec<(i32, f64)>,
}

pub(crate) fn svg(setup: &Setup, rows: &[Row]) -> Result<String> {
    let (printed, measured) = (printed(), measured(setup, rows));
    let all = printed.iter().chain(&measured);
    let decades = all.flat_map(|it| &it.points).map(|(_, time)| time.log10());
    let (low, high) = decades.fold((0.0_f64, 0.0_f64), |(low, high), at| {
        (low.min(at), high.max(at))
    });
    // The extra decade keeps the legend clear of the lines.
    let times = 10_f64.powf(low.floor())..10_f64.powf(high.ceil() + 1.0);

    let device = setup.device.as_ref().filter(|device| !device.is_cpu());
    let device = device.map_or(String::new(), |device| format!(", {}", device.name));
    let ours = format!("Measured: {}{device}", setup.cpu);
    let theirs = "The paper: Core i5-6500, GTX 1070 Ti";

    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (1100, 520)).into_drawing_area();
        page.fill(&WHITE)?;
        let (left, right) = page.split_horizontally(550);
        panel(&left, theirs, &printed, times.clone())?;
        panel(&right, &ours, &measured, times)?;
        page.present()?;
    }
    Ok(svg)
}

fn printed() -> Vec<Series> {
    let series = |(place, (title, column)): (usize, (&str, Column))| Series {
        title: title.into(),
        column,
        points: (1..).zip(TABLE_2.map(|row| row[place])).collect(),
    };
    SOLVERS.into_iter().enumerate().map(series).collect()
}

fn measured(setup: &Setup, rows: &[Row]) -> Vec<Series> {
    let series = |column| {
        let point = |row: &Row| {
            let (paper, cell) = (row.workload.paper_row()?, row.solvers.get(&column)?);
            let time = cell.solve_ms.median;
            // A solver that gave up has no time, only a budget.
            (cell.unfinished == 0 && time > 0.0).then_some((paper.number() as i32, time))
        };
        Series {
            title: setup.title(column),
            column,
            points: rows.iter().filter_map(point).collect(),
        }
    };
    setup.columns().into_iter().map(series).collect()
}

fn panel(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    caption: &str,
    all: &[Series],
    times: Range<f64>,
) -> Result<()> {
    let mut chart = ChartBuilder::on(area)
        .caption(caption, (FONT, 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(70)
        .build_cartesian_2d(1..Table1Row::ALL.len() as i32, times.log_scale())?;
    chart
        .configure_mesh()
        .x_labels(Table1Row::ALL.len())
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .x_desc("Row of Table 1")
        .y_desc("Running time (ms)")
        .y_label_formatter(&|&time| (time as f32).to_string())
        .label_style((FONT, 15))
        .draw()?;
    for series in all {
        let style = colour(series.column).filled().stroke_width(2);
        chart
            .draw_series(LineSeries::new(series.points.iter().copied(), style).point_size(3))?
            .label(&series.title)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE.mix(0.9))
        .label_font((FONT, 15))
        .draw()?;
    Ok(())
}

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
fn colour(column: Column) -> RGBColor {
    match column {
        Column::Algorithm1Cpu => RGBColor(230, 159, 0),
        Column::Algorithm1Opencl => RGBColor(213, 94, 0),
        Column::Algorithm2Paper => RGBColor(0, 0, 0),
        Column::Algorithm2Cpu => RGBColor(0, 114, 178),
        Column::Algorithm2Opencl => RGBColor(86, 180, 233),
        Column::Algorithm1OneArc => RGBColor(204, 121, 167),
    }
}
