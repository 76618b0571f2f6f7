//! Progress bars on standard error. They show only on a terminal, and only for long work.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const STEPS: u64 = 1000;
/// Work that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(300);

pub(crate) struct Progress {
    activity: &'static str,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub(crate) fn new(activity: &'static str) -> Self {
        Self {
            activity,
            start: Instant::now(),
            bar: None,
        }
    }

    /// Reports the share that is done, from 0 to 1.
    pub(crate) fn share(&mut self, done: f64) {
        self.show(
            (done * STEPS as f64) as u64,
            Some(STEPS),
            "{msg} {wide_bar} {percent}%",
        );
    }

    /// Reports the bytes that are done, of a total that may be unknown.
    pub(crate) fn bytes(&mut self, done: u64, total: Option<u64>) {
        match total {
            Some(_) => self.show(done, total, "{msg} {wide_bar} {bytes}/{total_bytes}"),
            None => self.show(done, total, "{msg} {bytes}"),
        }
    }

    /// Reports in words, for work whose end is not known.
    pub(crate) fn status(&mut self, status: impl std::fmt::Display) {
        self.show(0, None, "{spinner} {msg}");
        if let Some(bar) = &self.bar {
            bar.set_message(format!("{}: {status}", self.activity));
            bar.tick();
        }
    }

    fn show(&mut self, done: u64, total: Option<u64>, template: &str) {
        if self.start.elapsed() < DELAY {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
            let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
            bar.with_style(style)
                .with_message(self.activity)
                .with_finish(ProgressFinish::AndClear)
        });
        bar.set_position(done);
    }
}
