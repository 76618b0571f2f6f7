/// Turns work done, counted in arcs handled, into occasional reports of a share from 0 to 1.
pub(crate) struct Progress<'a> {
    report: &'a mut dyn FnMut(f64),
    expected: f64,
    done: u64,
    reported: u64,
}

impl<'a> Progress<'a> {
    /// The work between reports: about a millisecond.
    pub(crate) const STEP: usize = 1 << 18;

    pub(crate) fn new(expected: f64, report: &'a mut dyn FnMut(f64)) -> Self {
        Self {
            report,
            expected,
            done: 0,
            reported: 0,
        }
    }

    #[inline]
    pub(crate) fn advance(&mut self, work: usize) {
        self.done += work as u64;
        if self.done - self.reported >= Self::STEP as u64 {
            self.reported = self.done;
            // The total is only an expectation, and 1 must mean finished.
            (self.report)((self.done as f64 / self.expected).min(0.99));
        }
    }

    pub(crate) fn finish(self) {
        (self.report)(1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_work_than_expected_is_not_yet_finished() {
        let mut shares = Vec::new();
        let mut report = |share| shares.push(share);
        let mut progress = Progress::new(1.0, &mut report);
        progress.advance(Progress::STEP);
        progress.finish();
        assert_eq!(shares, [0.99, 1.0]);
    }
}
