//! Formulation (1) as files for MILP solvers.

mod bound;
mod lp;
mod matrix;
mod mps;

use std::io::{BufWriter, Write};
use std::ops::RangeInclusive;

use gmcp_graph::Real;

use crate::{ExportError, Model};
use matrix::Matrix;

/// Where a model's largest amount leaves solvers a margin.
const SAFE_AMOUNTS: RangeInclusive<f64> = 1e-2..=1e7;

impl<F: Real> Model<'_, F> {
    /// The number that exported files have in place of infinite capacities, or `None` if there are
    /// none. Some best route fits within it, so the optimum does not change.
    ///
    /// It fails if the model is unbounded, so call it first to avoid creating a file in vain. It
    /// takes O(n + m log n), and up to O(nm) if arcs of infinite capacity have gains.
    pub fn capacity_bound(&self) -> Result<Option<f64>, ExportError> {
        bound::capacity_bound(self.graph, self.query)
    }

    /// Writes the model in CPLEX LP format. Writes are buffered.
    ///
    /// The variables are `vs`, `vt`, and `x7` and `y7` for the arc with id 7; comments give each
    /// arc's place in the input. If the graph has gains, arcs out of the target are closed: a gain
    /// cycle through the target would otherwise deliver flow that no path carries.
    pub fn write_lp(&self, writer: impl Write) -> Result<(), ExportError> {
        self.write_lp_in_units(1.0, writer)
    }

    /// Writes the model of [`write_lp`](Self::write_lp) in free MPS format.
    ///
    /// It minimises `−vt`, because solvers do not agree on how an MPS file asks for a maximum.
    pub fn write_mps(&self, writer: impl Write) -> Result<(), ExportError> {
        self.write_mps_in_units(1.0, writer)
    }

    /// A unit to export the model in, if its amounts are too large or too small for solvers, whose
    /// tolerances are absolute. GLPK finds 0 where capacities are bit rates. It is a power of 1000.
    pub fn suggested_unit(&self) -> Result<Option<f64>, ExportError> {
        Ok(unit_for(Matrix::new(self, 1.0)?.largest_limit()))
    }

    /// Like [`write_lp`](Self::write_lp), with every amount divided by `unit`. So is the optimum.
    pub fn write_lp_in_units(&self, unit: f64, writer: impl Write) -> Result<(), ExportError> {
        let mut writer = BufWriter::new(writer);
        lp::write(&Matrix::new(self, unit)?, &mut writer)?;
        Ok(writer.flush()?)
    }

    /// Like [`write_mps`](Self::write_mps), with every amount divided by `unit`.
    pub fn write_mps_in_units(&self, unit: f64, writer: impl Write) -> Result<(), ExportError> {
        let mut writer = BufWriter::new(writer);
        mps::write(&Matrix::new(self, unit)?, &mut writer)?;
        Ok(writer.flush()?)
    }
}

/// A unit that brings the `largest` amount to between 100 and 100,000, unless it is safe as it is.
pub(crate) fn unit_for(largest: f64) -> Option<f64> {
    let thousands = ((largest.log10() - 2.0) / 3.0).floor() as i32;
    let unit = format!("1e{}", thousands.clamp(-102, 102) * 3).parse().ok();
    unit.filter(|_| largest > 0.0 && !SAFE_AMOUNTS.contains(&largest))
}
