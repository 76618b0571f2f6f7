//! Markdown tables of figures.

use std::fmt;

use crate::networks::Family;

#[derive(Clone, Copy)]
pub(crate) enum Figure {
    Seconds(f64),
    Ratio(f64),
    Count(f64),
}

impl Figure {
    fn value_mut(&mut self) -> &mut f64 {
        let (Self::Seconds(value) | Self::Ratio(value) | Self::Count(value)) = self;
        value
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, unit) = match *self {
            Self::Seconds(seconds) if seconds < 1e-3 => (seconds * 1e6, " µs"),
            Self::Seconds(seconds) if seconds < 1.0 => (seconds * 1e3, " ms"),
            Self::Seconds(seconds) => (seconds, " s"),
            Self::Ratio(ratio) => (ratio, "×"),
            Self::Count(count) if count.is_infinite() => return write!(f, "never"),
            Self::Count(count) => return write!(f, "{}", count.ceil()),
        };
        let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
        write!(f, "{value:.decimals$}{unit}")
    }
}

/// Named figures for one network.
pub(crate) type Figures = Vec<(&'static str, Figure)>;

pub(crate) struct Table {
    title: &'static str,
    rows: Vec<(String, Option<Family>, Figures)>,
}

impl Table {
    pub(crate) fn new(title: &'static str) -> Self {
        Self {
            title,
            rows: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, network: &str, family: Option<Family>, figures: Figures) {
        self.rows.push((network.into(), family, figures));
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((_, _, first)) = self.rows.first() else {
            return Ok(());
        };
        write!(f, "\n### {}\n\n| Network |", self.title)?;
        first
            .iter()
            .try_for_each(|(heading, _)| write!(f, " {heading} |"))?;
        writeln!(f, "\n|---|{}", "--:|".repeat(first.len()))?;
        for family in self
            .rows
            .chunk_by(|one, other| one.1.is_some() && one.1 == other.1)
        {
            for (network, _, figures) in family {
                write_row(f, network, figures)?;
            }
            if family.len() > 1 {
                let rows = family.iter().map(|(_, _, figures)| figures);
                write_row(f, "**geometric mean**", &geometric_means(rows.collect()))?;
            }
        }
        Ok(())
    }
}

fn write_row(f: &mut fmt::Formatter<'_>, network: &str, figures: &Figures) -> fmt::Result {
    write!(f, "| {network} |")?;
    figures
        .iter()
        .try_for_each(|(_, figure)| write!(f, " {figure} |"))?;
    writeln!(f)
}

fn geometric_means(rows: Vec<&Figures>) -> Figures {
    let mut means = rows[0].clone();
    for (column, (_, mean)) in means.iter_mut().enumerate() {
        let logarithms = rows.iter().map(|row| { row[column].1 }.value_mut().ln());
        *mean.value_mut() = (logarithms.sum::<f64>() / rows.len() as f64).exp();
    }
    means
}
