//! A progress bar on a terminal, for work that takes long enough to need one.

use std::io::{IsTerminal, Read};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const DELAY: Duration = Duration::from_millis(300);

pub(crate) struct Meter {
    started: Option<Instant>,
    template: &'static str,
    total: u64,
    bar: OnceLock<ProgressBar>,
}

impl Meter {
    fn new(template: &'static str, total: u64) -> Self {
        Self { started: std::io::stderr().is_terminal().then(Instant::now), template, total, bar: OnceLock::new() }
    }

    pub(crate) fn solving() -> Self {
        Self::new("{spinner} solving: {msg}", 0)
    }

    fn bar(&self) -> Option<&ProgressBar> {
        self.started.filter(|started| started.elapsed() >= DELAY)?;
        let style = || ProgressStyle::with_template(self.template).unwrap_or_else(|_| ProgressStyle::default_spinner());
        Some(self.bar.get_or_init(|| ProgressBar::new(self.total).with_style(style())))
    }

    pub(crate) fn show(&self, progress: &bidflow::Progress<'_>) {
        let (seconds, phases) = (progress.elapsed.as_secs_f64(), progress.stats.phases);
        self.say(|| format!("{seconds:.1} s, {phases} phases, {} steps", crate::report::steps(progress.stats)));
    }

    pub(crate) fn say(&self, message: impl FnOnce() -> String) {
        if let Some(bar) = self.bar() {
            bar.set_message(message());
            bar.tick();
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}

pub(crate) struct Metered<R> {
    inner: R,
    meter: Meter,
    done: u64,
}

impl<R> Metered<R> {
    /// `total` is zero if the size is not known.
    pub(crate) fn new(inner: R, total: u64) -> Self {
        let template = if total > 0 { "reading {wide_bar} {bytes}/{total_bytes}" } else { "{spinner} reading {bytes}" };
        Self { inner, meter: Meter::new(template, total), done: 0 }
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.done += count as u64;
        self.meter.bar().inspect(|bar| bar.set_position(self.done));
        Ok(count)
    }
}
