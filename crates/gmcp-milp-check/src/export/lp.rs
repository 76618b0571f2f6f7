//! The CPLEX LP format, which lists the matrix by rows.

use std::io::{self, BufWriter, Write};

use super::program::{Entry, Program};
use gmcp_graph::memory::reserved;

/// Keeps lines within the 255 characters that the strictest readers take.
const TERMS_PER_LINE: usize = 5;

pub(super) fn write<P: Program>(program: &P, writer: &mut dyn Write) -> io::Result<()> {
    let entries = entries_by_row(program)?;
    let out = &mut BufWriter::new(writer);
    program.write_legend('\\', out)?;
    match program.fixed_delivery() {
        Some(_) => writeln!(out, "Minimize\n z: vs\nSubject To")?,
        None => writeln!(out, "Maximize\n z: vt\nSubject To")?,
    }
    for terms in entries.chunk_by(|a, b| a.0 == b.0) {
        write_row(terms, P::IS_ROUTE, out)?;
    }
    if !P::IS_ROUTE || program.upper_bounds().next().is_some() {
        writeln!(out, "Bounds")?;
    }
    for (column, limit) in program.upper_bounds() {
        writeln!(out, " 0 <= {column} <= {limit:?}")?;
    }
    if let Some(amount) = program.fixed_delivery() {
        writeln!(out, " vt = {amount:?}")?;
    }
    if program.binaries().next().is_some() {
        writeln!(out, "Binary")?;
    }
    for column in program.binaries() {
        writeln!(out, " {column}")?;
    }
    writeln!(out, "End")?;
    out.flush()
}

fn entries_by_row(program: &impl Program) -> io::Result<Vec<Entry>> {
    let all = || program.continuous_entries().chain(program.binary_entries());
    let mut entries = reserved(all().count())?;
    entries.extend(all());
    entries.sort_unstable_by_key(|&(row, column, _)| (row, column));
    Ok(entries)
}

fn write_row(terms: &[Entry], is_terse: bool, out: &mut impl Write) -> io::Result<()> {
    let row = terms[0].0;
    write!(out, " {row}:")?;
    for (place, &(_, column, value)) in terms.iter().enumerate() {
        if place > 0 && place % TERMS_PER_LINE == 0 {
            write!(out, "\n   ")?;
        }
        let sign = if value < 0.0 { '-' } else { '+' };
        match value.abs() {
            1.0 if is_terse => write!(out, " {sign} {column}")?,
            size => write!(out, " {sign} {size:?} {column}")?,
        }
    }
    let relation = if row.is_equation() { "=" } else { "<=" };
    writeln!(out, " {relation} {}", row.right_side())
}
