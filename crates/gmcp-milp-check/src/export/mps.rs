//! The free MPS format, which lists the matrix by columns.

use std::io::{self, BufWriter, Write};

use super::program::{Column, Program};

pub(super) fn write<P: Program>(program: &P, writer: &mut dyn Write) -> io::Result<()> {
    let out = &mut BufWriter::new(writer);
    program.write_legend('*', out)?;
    if P::IS_ROUTE {
        writeln!(out, "* The objective is -vt, to be minimised")?;
    }
    // Without FREE, CBC takes some lines for fixed columns.
    writeln!(out, "NAME gmcp FREE\nROWS\n N z")?;
    for row in program.rows() {
        writeln!(out, " {} {row}", if row.is_equation() { 'E' } else { 'L' })?;
    }

    writeln!(out, "COLUMNS")?;
    let (objective, weight) = match program.fixed_delivery() {
        Some(_) => (Column::Sent, 1.0),
        None => (Column::Delivered, -1.0),
    };
    for (row, column, value) in program.continuous_entries() {
        writeln!(out, " {column} {row} {value:?}")?;
        if column == objective {
            writeln!(out, " {column} z {weight:?}")?;
        }
    }
    if P::IS_ROUTE {
        writeln!(out, " begin 'MARKER' 'INTORG'")?;
        for (row, column, value) in program.binary_entries() {
            writeln!(out, " {column} {row} {value:?}")?;
        }
        writeln!(out, " end 'MARKER' 'INTEND'")?;
    }

    writeln!(out, "RHS")?;
    for row in program.rows().filter(|row| row.right_side() != 0) {
        writeln!(out, " rhs {row} {}", row.right_side())?;
    }

    writeln!(out, "BOUNDS")?;
    for (column, limit) in program.upper_bounds() {
        writeln!(out, " UP bound {column} {limit:?}")?;
    }
    if let Some(amount) = program.fixed_delivery() {
        writeln!(out, " FX bound vt {amount:?}")?;
    }
    for column in program.binaries() {
        writeln!(out, " UP bound {column} 1")?;
    }
    writeln!(out, "ENDATA")?;
    out.flush()
}
