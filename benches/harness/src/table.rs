//! The report: tables of figures, as Markdown.

use std::fmt;

use crate::timing::geometric_mean;

/// One entry of a table. Its kind decides its unit, its rounding and its alignment.
#[derive(Clone, Debug)]
pub enum Cell {
    /// A time, shown in µs, ms or s.
    Seconds(f64),
    /// One figure over another of the same run.
    Ratio(f64),
    /// Rounded up. An infinite count of queries reads "never".
    Count(f64),
    /// Shown in megabytes.
    Bytes(f64),
    /// A figure that the suite has worded itself.
    Figure(String),
    /// Words, which are aligned left.
    Text(String),
}

/// The cells of one row, each with the heading of its column.
pub type Cells = Vec<(&'static str, Cell)>;

impl Cell {
    fn value_mut(&mut self) -> Option<&mut f64> {
        match self {
            Self::Seconds(it) | Self::Ratio(it) | Self::Count(it) | Self::Bytes(it) => Some(it),
            Self::Figure(_) | Self::Text(_) => None,
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, unit) = match *self {
            Self::Seconds(seconds) if seconds < 1e-3 => (seconds * 1e6, " µs"),
            Self::Seconds(seconds) if seconds < 1.0 => (seconds * 1e3, " ms"),
            Self::Seconds(seconds) => (seconds, " s"),
            Self::Ratio(ratio) => (ratio, "×"),
            Self::Bytes(bytes) => (bytes / 1e6, " MB"),
            Self::Count(f64::INFINITY) => return f.write_str("never"),
            Self::Count(count) => return write!(f, "{}", count.ceil()),
            Self::Figure(ref text) | Self::Text(ref text) => return f.write_str(text),
        };
        write!(f, "{}{unit}", rounded(value))
    }
}

/// To three significant digits, or to a whole number if that has more.
pub fn rounded(value: f64) -> String {
    let decimals = if value > 0.0 {
        2.0 - value.log10().floor()
    } else {
        0.0
    };
    format!("{value:.*}", decimals as usize)
}

/// Named rows that have the same columns. A table with no rows prints nothing.
pub struct Table {
    title: Option<String>,
    headings: Vec<String>,
    /// Each begins with its name.
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// `heading` stands above the names of the rows.
    pub fn new(heading: &str) -> Self {
        Self {
            title: None,
            headings: vec![heading.into()],
            rows: Vec::new(),
        }
    }

    /// Makes the table a section of its own.
    #[must_use]
    pub fn with_title(mut self, title: &str) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Adds a row. It may have further columns at its end, which are empty in other rows.
    pub fn add(&mut self, name: &str, cells: Vec<(impl Into<String>, Cell)>) {
        let mut row = vec![Cell::Text(name.into())];
        for (heading, cell) in cells {
            if row.len() == self.headings.len() {
                self.headings.push(heading.into());
            }
            row.push(cell);
        }
        self.rows.push(row);
        for row in &mut self.rows {
            row.resize(self.headings.len(), Cell::Figure(String::new()));
        }
    }

    /// The number of rows so far.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Adds the geometric means of the rows from number `first` on, if there are several.
    pub fn add_means_from(&mut self, first: usize) {
        let rows = &mut self.rows[first..];
        if rows.len() < 2 {
            return;
        }
        let mut means = vec![Cell::Text("**geometric mean**".into())];
        for column in 1..self.headings.len() {
            let values = rows.iter_mut().map(|row| row[column].value_mut().copied());
            let values: Option<Vec<f64>> = values.collect();
            let mut mean = rows[0][column].clone();
            match mean.value_mut().zip(values) {
                Some((value, values)) => *value = geometric_mean(&values),
                None => mean = Cell::Text(String::new()),
            }
            means.push(mean);
        }
        self.rows.push(means);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.rows.first() else {
            return Ok(());
        };
        if let Some(title) = &self.title {
            writeln!(f, "\n### {title}\n")?;
        }
        writeln!(f, "| {} |", self.headings.join(" | "))?;
        let alignments = first.iter().map(|cell| match cell {
            Cell::Text(_) => "---|",
            _ => "--:|",
        });
        writeln!(f, "|{}", String::from_iter(alignments))?;
        self.rows.iter().try_for_each(|row| {
            // A file's name may hold the character that ends a cell.
            let texts = row.iter().map(|cell| cell.to_string().replace('|', "\\|"));
            writeln!(f, "| {} |", Vec::from_iter(texts).join(" | "))
        })
    }
}

#[cfg(test)]
mod tests;
