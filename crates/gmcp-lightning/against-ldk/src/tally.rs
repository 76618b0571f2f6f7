//! One row of the table: the times, and whose answers were better.

use anyhow::{Result, bail, ensure};
use gmcp_bench::Cell::{Count, Ratio, Seconds};
use gmcp_bench::Cells;
use gmcp_lightning::Route;

use crate::ldk::Paid;

/// The heading for each `Verdict`, in order.
const VERDICTS: [&str; 5] = [
    "Same",
    "gmcp better",
    "Only gmcp",
    "LDK, by overpaying",
    "Neither",
];

#[derive(Clone, Copy)]
enum Verdict {
    Same,
    Better,
    OnlyOurs,
    /// LDK did better by giving the payee more than the amount, which gmcp never does.
    Overpaid,
    Neither,
}

#[derive(Default)]
pub struct Tally {
    ldk_seconds: f64,
    seconds: f64,
    counts: [u32; 5],
}

impl Tally {
    pub fn new(ldk_seconds: f64, seconds: f64) -> Self {
        Self {
            ldk_seconds,
            seconds,
            ..Self::default()
        }
    }

    /// Fails if LDK delivers the amount for less, since gmcp claims that nothing does.
    pub fn count_least(
        &mut self,
        ours: Option<&Route>,
        theirs: Option<Paid>,
        amount: u64,
    ) -> Result<()> {
        let verdict = match (ours.map(Route::sent_msat), theirs) {
            (None, None) => Verdict::Neither,
            (Some(_), None) => Verdict::OnlyOurs,
            (Some(sent), Some(paid)) if sent == paid.sent => Verdict::Same,
            (Some(sent), Some(paid)) if sent < paid.sent => Verdict::Better,
            (_, Some(paid)) if paid.delivered > amount => Verdict::Overpaid,
            (sent, Some(paid)) => bail!("for {amount}, LDK sends {} and gmcp {sent:?}", paid.sent),
        };
        self.counts[verdict as usize] += 1;
        Ok(())
    }

    /// Fails if LDK delivers more.
    pub fn count_most(&mut self, ours: u64, theirs: u64) -> Result<()> {
        ensure!(ours >= theirs, "LDK delivers {theirs} and gmcp {ours}");
        let verdict = match (ours, theirs) {
            (0, _) => Verdict::Neither,
            (_, 0) => Verdict::OnlyOurs,
            _ if ours == theirs => Verdict::Same,
            _ => Verdict::Better,
        };
        self.counts[verdict as usize] += 1;
        Ok(())
    }

    pub fn add(&mut self, other: &Self) {
        self.ldk_seconds += other.ldk_seconds;
        self.seconds += other.seconds;
        for (count, more) in self.counts.iter_mut().zip(other.counts) {
            *count += more;
        }
    }

    pub fn cells(&self) -> Cells {
        let counts = self.counts.map(f64::from);
        let pairs = counts.iter().sum();
        let mut cells = vec![
            ("Pairs", Count(pairs)),
            ("LDK", Seconds(self.ldk_seconds / pairs)),
            ("gmcp", Seconds(self.seconds / pairs)),
            ("Times as fast", Ratio(self.ldk_seconds / self.seconds)),
        ];
        cells.extend(VERDICTS.into_iter().zip(counts.map(Count)));
        cells
    }
}
