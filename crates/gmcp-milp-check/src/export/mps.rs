//! The free MPS format, which lists the matrix by columns.

use std::io::{self, Write};

use gmcp_graph::Real;

use super::matrix::{Column, Matrix};

pub(super) fn write<F: Real>(matrix: &Matrix<'_, F>, out: &mut impl Write) -> io::Result<()> {
    matrix.write_legend('*', out)?;
    writeln!(out, "* The objective is -vt, to be minimised")?;
    // Without FREE, CBC takes some lines for fixed columns.
    writeln!(out, "NAME gmcp FREE\nROWS\n N z")?;
    for row in matrix.rows() {
        writeln!(out, " {} {row}", if row.is_equation() { 'E' } else { 'L' })?;
    }

    writeln!(out, "COLUMNS")?;
    for (row, column, value) in matrix.continuous_entries() {
        writeln!(out, " {column} {row} {value:?}")?;
        if column == Column::Delivered {
            writeln!(out, " {column} z -1.0")?;
        }
    }
    writeln!(out, " begin 'MARKER' 'INTORG'")?;
    for (row, column, value) in matrix.binary_entries() {
        writeln!(out, " {column} {row} {value:?}")?;
    }
    writeln!(out, " end 'MARKER' 'INTEND'")?;

    writeln!(out, "RHS")?;
    for row in matrix.rows().filter(|row| row.right_side() != 0) {
        writeln!(out, " rhs {row} {}", row.right_side())?;
    }

    writeln!(out, "BOUNDS")?;
    if let Some(supply) = matrix.supply() {
        writeln!(out, " UP bound {} {supply:?}", Column::Sent)?;
    }
    for arc in matrix.graph.arcs() {
        writeln!(out, " UP bound {} 1", Column::Chosen(arc.id()))?;
    }
    writeln!(out, "ENDATA")
}
