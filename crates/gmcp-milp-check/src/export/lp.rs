//! The CPLEX LP format, which lists the matrix by rows.

use std::io::{self, Write};

use gmcp_graph::Real;

use super::matrix::{Column, Entry, Matrix};

/// Keeps lines within the 255 characters that the strictest readers take.
const TERMS_PER_LINE: usize = 5;

pub(super) fn write<F: Real>(matrix: &Matrix<'_, F>, out: &mut impl Write) -> io::Result<()> {
    let entries = entries_by_row(matrix)?;
    matrix.write_legend('\\', out)?;
    writeln!(out, "Maximize\n z: {}\nSubject To", Column::Delivered)?;
    for terms in entries.chunk_by(|a, b| a.0 == b.0) {
        write_row(terms, out)?;
    }
    if let Some(supply) = matrix.supply() {
        writeln!(out, "Bounds\n 0 <= {} <= {supply:?}", Column::Sent)?;
    }
    if matrix.graph.arc_count() > 0 {
        writeln!(out, "Binary")?;
    }
    for arc in matrix.graph.arcs() {
        writeln!(out, " {}", Column::Chosen(arc.id()))?;
    }
    writeln!(out, "End")
}

fn entries_by_row<F: Real>(matrix: &Matrix<'_, F>) -> io::Result<Vec<Entry>> {
    let all = || matrix.continuous_entries().chain(matrix.binary_entries());
    let mut entries = Vec::new();
    entries.try_reserve_exact(all().count())?;
    entries.extend(all());
    entries.sort_unstable_by_key(|&(row, column, _)| (row, column));
    Ok(entries)
}

fn write_row(terms: &[Entry], out: &mut impl Write) -> io::Result<()> {
    let row = terms[0].0;
    write!(out, " {row}:")?;
    for (place, &(_, column, value)) in terms.iter().enumerate() {
        if place > 0 && place % TERMS_PER_LINE == 0 {
            write!(out, "\n   ")?;
        }
        let sign = if value < 0.0 { '-' } else { '+' };
        match value.abs() {
            1.0 => write!(out, " {sign} {column}")?,
            size => write!(out, " {sign} {size:?} {column}")?,
        }
    }
    let relation = if row.is_equation() { "=" } else { "<=" };
    writeln!(out, " {relation} {}", row.right_side())
}
