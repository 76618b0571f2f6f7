//! The curve as an SVG plot of delivered against sent.

use anyhow::Result;
use gmcp::Answer;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use super::{rounded, text};

/// Beyond this ratio between the largest and the smallest route, the axes are logarithmic.
const LINEAR_SPAN: f64 = 100.0;
/// More routes than this would hide the plot behind its legend.
const ROUTES_IN_LEGEND: usize = 16;
/// The axes stay inside this range, beyond which `plotters` cannot compute their ticks.
const LIMITS: (f64, f64) = (1e-150, 1e150);

const COLOURS: [RGBColor; 6] = [
    RGBColor(0x1f, 0x6f, 0xb2),
    RGBColor(0xe0, 0x82, 0x14),
    RGBColor(0x1b, 0x8a, 0x5a),
    RGBColor(0xc8, 0x37, 0x2d),
    RGBColor(0x7b, 0x4f, 0xa8),
    RGBColor(0x44, 0x44, 0x44),
];

/// The ends of the range of supplies for which a part of the curve is best.
pub(crate) fn supplies(segment: &Answer) -> (f64, f64) {
    segment
        .supplies()
        .map_or((0.0, 0.0), |range| range.into_inner())
}

pub(crate) fn svg(title: &str, curve: &[Answer]) -> Result<String> {
    let corners = curve
        .iter()
        .flat_map(|segment| [supplies(segment).0, segment.sent()]);
    let corners: Vec<f64> = corners
        .filter(|sent| *sent > 0.0 && sent.is_finite())
        .collect();
    let least = corners.iter().copied().reduce(f64::min).unwrap_or(1.0);
    let most = corners.iter().copied().reduce(f64::max).unwrap_or(1.0);
    let supply = curve.last().map_or(1.0, |segment| supplies(segment).1);
    let limited = |value: f64| value.clamp(LIMITS.0, LIMITS.1);
    let arriving = |sent: f64| {
        let amounts = curve.iter().map(|segment| delivered(segment, sent));
        limited(amounts.reduce(f64::max).unwrap_or(1.0))
    };
    if limited(most) > LINEAR_SPAN * limited(least) {
        let (left, right) = (limited(least / 3.0), limited(supply.min(3.0 * most)));
        let (x, y) = (left..right, arriving(left) / 2.0..2.0 * arriving(right));
        draw(title, curve, (left, right), x.log_scale(), y.log_scale())
    } else {
        let right = limited(supply.min(1.25 * most));
        let (x, y) = (0.0..right, 0.0..1.1 * arriving(right));
        draw(title, curve, (0.0, right), x, y)
    }
}

fn delivered(segment: &Answer, sent: f64) -> f64 {
    segment.delivered().min(segment.efficiency() * sent)
}

fn draw<Axis>(
    title: &str,
    curve: &[Answer],
    (left, right): (f64, f64),
    x: Axis,
    y: Axis,
) -> Result<String>
where
    Axis: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, (800, 520)).into_drawing_area();
        canvas.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&canvas)
            .caption(title, ("sans-serif", 22))
            .margin(20)
            .x_label_area_size(45)
            .y_label_area_size(85)
            .build_cartesian_2d(x, y)?;
        let tick = |value: &f64| rounded(*value, 4);
        chart
            .configure_mesh()
            .x_desc("sent")
            .y_desc("delivered")
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .label_style(("sans-serif", 15))
            .max_light_lines(0)
            .draw()?;
        for (place, segment) in curve.iter().enumerate() {
            let (from, to) = supplies(segment);
            let corners = [from, segment.sent().min(to), to].map(|sent| sent.clamp(left, right));
            let style = COLOURS[place % COLOURS.len()].stroke_width(3);
            let line = LineSeries::new(corners.map(|sent| (sent, delivered(segment, sent))), style);
            let series = chart.draw_series(line)?;
            if curve.len() <= ROUTES_IN_LEGEND {
                let efficiency = text::percent(segment.efficiency());
                series.label(format!("route {}: {efficiency}", place + 1));
                series.legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
            }
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::LowerRight)
            .label_font(("sans-serif", 15));
        legend.background_style(WHITE).draw()?;
        canvas.present()?;
    }
    Ok(svg)
}
