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
        let place = match self.place {
            Place::Whole => None,
            Place::Node(node) => Some(format!("node {}: ", name(node))),
            Place::Arc { index, tail, head } => Some(format!(
                "arc {index} from {} to {}: ",
                name(tail),
                name(head)
            )),
        };
        let values = (self.found_and_allowed)
            .map(|(found, allowed)| format!(" ({found:?} against {allowed:?})"));
        let parts = [path, place, Some(self.complaint.into()), values];
        parts.into_iter().flatten().collect()
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|node| node))
    }
}

/// Collects the faults of one flow.
pub(super) struct Audit {
    pub(super) faults: Vec<Fault>,
    /// The path that is being looked at.
    pub(super) path: Option<usize>,
    tolerance: Tolerance<f64>,
}

impl Audit {
    pub(super) fn new(tolerance: f64) -> Self {
        Self {
            faults: Vec::new(),
            path: None,
            tolerance: Tolerance(tolerance),
        }
    }

    pub(super) fn require(&mut self, holds: bool, place: Place, complaint: &'static str) {
        self.note(holds, place, complaint, None);
    }

    /// Requires `found` to lie between 0 and `limit`.
    pub(super) fn within(&mut self, found: f64, limit: f64, place: Place, complaint: &'static str) {
        if found >= 0.0 {
            let holds = self.tolerance.at_most(found, limit);
            self.note(holds, place, complaint, Some((found, limit)));
        } else {
            self.note(false, place, "a flow is not 0 or more", Some((found, 0.0)));
        }
    }

    pub(super) fn equal(
        &mut self,
        found: f64,
        expected: f64,
        place: Place,
        complaint: &'static str,
    ) {
        let holds = self.tolerance.equal(found, expected);
        self.note(holds, place, complaint, Some((found, expected)));
    }

    fn note(
        &mut self,
        holds: bool,
        place: Place,
        complaint: &'static str,
        values: Option<(f64, f64)>,
    ) {
        if !holds {
            self.faults.push(Fault {
                complaint,
                path: self.path,
                place,
                found_and_allowed: values,
            });
        }
    }
}
