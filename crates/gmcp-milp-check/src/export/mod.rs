//! Formulation (1) as files for MILP solvers.

mod bound;
mod lp;
mod matrix;
mod mps;

use std::io::{BufWriter, Write};

use gmcp_graph::Real;

use crate::{ExportError, Model};
use matrix::Matrix;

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
        let mut writer = BufWriter::new(writer);
        lp::write(&Matrix::new(self)?, &mut writer)?;
        Ok(writer.flush()?)
    }

    /// Writes the model of [`write_lp`](Self::write_lp) in free MPS format.
    ///
    /// It minimises `−vt`, because solvers do not agree on how an MPS file asks for a maximum.
    pub fn write_mps(&self, writer: impl Write) -> Result<(), ExportError> {
        let mut writer = BufWriter::new(writer);
        mps::write(&Matrix::new(self)?, &mut writer)?;
        Ok(writer.flush()?)
    }
}
