//! One row of the table: the times, and whose answers were better.

use std::fmt;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use gmcp_lightning::Route;

use crate::ldk::Paid;

pub const HEADER: &str = "\
| Question | Pairs | LDK | gmcp | Times as fast | Same | gmcp better | Only gmcp | LDK, by overpaying | Neither |
|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|";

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
    ldk_time: Duration,
    time: Duration,
    counts: [u32; 5],
}

impl Tally {
    pub fn new(ldk_time: Duration, time: Duration) -> Self {
        Self {
            ldk_time,
            time,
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
        self.ldk_time += other.ldk_time;
        self.time += other.time;
        for (count, more) in self.counts.iter_mut().zip(other.counts) {
            *count += more;
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: u32 = self.counts.iter().sum();
        let [ldk, ours] =
            [self.ldk_time, self.time].map(|time| time.as_secs_f64() / f64::from(pairs));
        let (ms, us, ratio) = (ldk * 1e3, ours * 1e6, ldk / ours);
        write!(f, "| {pairs} | {ms:.1} ms | {us:.0} µs | {ratio:.0}× |")?;
        self.counts
            .iter()
            .try_for_each(|count| write!(f, " {count} |"))
    }
}
