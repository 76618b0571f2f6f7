use std::fmt::{self, Display};

use gmcp_graph::NodeId;

use crate::Place;
use crate::arithmetic::Tolerance;

/// One thing that is wrong with a flow: what, where and by how much.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    complaint: &'static str,
    path: Option<usize>,
    place: Place,
    found_and_allowed: Option<(f64, f64)>,
}

impl Fault {
    /// Where it is.
    pub fn place(&self) -> Place {
        self.place
    }

    /// The fault as one line, with nodes called by `name`. [`Display`] calls them by id.
    pub fn describe<N: Display>(&self, name: impl Fn(NodeId) -> N) -> String {
        let path = self.path.map(|path| format!("path {}: ", path + 1));
        path.unwrap_or_default()
            + &(self.place).describe(name, self.complaint, self.found_and_allowed)
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|node| node))
    }
}

/// Collects the faults of one flow. Each is put down to the path and the place that were set last.
pub(super) struct Audit {
    pub(super) faults: Vec<Fault>,
    pub(super) path: Option<usize>,
    pub(super) place: Place,
    tolerance: Tolerance<f64>,
}

impl Audit {
    pub(super) fn new(tolerance: f64) -> Self {
        Self {
            faults: Vec::new(),
            path: None,
            place: Place::Whole,
            tolerance: Tolerance(tolerance),
        }
    }

    pub(super) fn require(&mut self, holds: bool, complaint: &'static str) {
        if !holds {
            self.note(complaint, None);
        }
    }

    /// Requires `found` to lie between 0 and `limit`.
    pub(super) fn within(&mut self, found: f64, limit: f64, complaint: &'static str) {
        if found < 0.0 || found.is_nan() {
            self.note("a flow is not 0 or more", Some((found, 0.0)));
        } else if !self.tolerance.at_most(found, limit) {
            self.note(complaint, Some((found, limit)));
        }
    }

    pub(super) fn equal(&mut self, found: f64, expected: f64, complaint: &'static str) {
        if !self.tolerance.equal(found, expected) {
            self.note(complaint, Some((found, expected)));
        }
    }

    fn note(&mut self, complaint: &'static str, found_and_allowed: Option<(f64, f64)>) {
        self.faults.push(Fault {
            complaint,
            path: self.path,
            place: self.place,
            found_and_allowed,
        });
    }
}
