//! Time limits, cancellation, progress reports and statistics.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A switch that stops a solve from another thread or a signal handler. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every solve that was given this switch.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a solve ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    #[error("stopped at the time limit")]
    TimeLimit,
    /// The [`Cancel`] switch was set.
    #[error("cancelled")]
    Cancelled,
}

/// How good a feasible answer is proved to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Status {
    /// No answer is better: exactly for integers, and up to rounding for floats.
    #[default]
    Optimal,
    /// The proved gap is within the one requested.
    WithinGap,
    /// A limit ended the solve. The answer is feasible, and its gap is proved.
    Stopped,
    /// Floating point allows no further progress. The answer is feasible, and its gap is proved.
    Stalled,
}

/// What ran, and how much work it did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Stats {
    /// The method that was asked for, or the one that `Auto` chose.
    pub algorithm: Cow<'static, str>,
    /// The exact method that completed the answer or its prices, if a second one ran.
    pub finish: Option<Cow<'static, str>>,
    /// Values of ε, or rounds of a method that has no ε.
    pub phases: u64,
    /// Bids of rows, columns or sources.
    pub bids: u64,
    /// Flow changes on one arc, and extensions of a path.
    pub pushes: u64,
    /// Price changes at one node.
    pub price_rises: u64,
    /// Passes over all the arcs of one node or row.
    pub scans: u64,
    /// Augmenting paths and simplex pivots.
    pub augmentations: u64,
}

/// A report to the observer: at the end of each phase, and about ten times a second between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The work so far.
    pub stats: &'a Stats,
    /// The ε of the last finished phase, in units of cost; zero before the first and in exact methods.
    pub epsilon: f64,
    /// The time since the solve began.
    pub elapsed: Duration,
    /// Whether a phase has just ended.
    pub phase_ended: bool,
}

type Observer = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;

/// The options that every solver has.
#[derive(Clone, Default)]
pub struct Control {
    pub time_limit: Option<Duration>,
    pub cancel: Option<Cancel>,
    pub observer: Option<Observer>,
    pub threads: Option<usize>,
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("time_limit", &self.time_limit).finish_non_exhaustive()
    }
}

/// Steps of work between looks at the clock: well under a millisecond, and far more than a look costs.
const WORK_BETWEEN_CHECKS: i64 = 1 << 15;
const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// One solve's clock and counters.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub stats: Stats,
    control: Control,
    /// Read only when something depends on it, since tiny solves take little longer than reading it.
    started: Option<Instant>,
    reported: Duration,
    epsilon: f64,
    work_left: i64,
}

impl Monitor {
    #[inline]
    pub fn start(control: &Control, algorithm: &'static str) -> Self {
        Self {
            stats: Stats { algorithm: algorithm.into(), ..Stats::default() },
            control: control.clone(),
            started: (control.time_limit.is_some() || control.observer.is_some()).then(Instant::now),
            reported: Duration::ZERO,
            epsilon: 0.0,
            work_left: 0,
        }
    }

    /// A monitor for work that has to be completed after a limit was reached.
    pub fn unlimited() -> Self {
        Self::start(&Control::default(), "")
    }

    /// The number of threads to use: 1 without the `rayon` feature.
    pub fn threads(&self) -> usize {
        match self.control.threads {
            Some(threads) if cfg!(feature = "rayon") => crate::parallel::thread_count(threads),
            _ => 1,
        }
    }

    /// Records about `work` arc visits, and fails once a limit is reached.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Stop> {
        self.work_left -= work as i64;
        if self.work_left < 0 { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        if self.control.observer.is_some() && self.elapsed() >= self.reported + TIME_BETWEEN_REPORTS {
            self.report(false);
        }
        self.poll()?;
        self.work_left = WORK_BETWEEN_CHECKS;
        Ok(())
    }

    /// Fails if a limit is reached. Worker threads call this.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.control.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Stop::Cancelled);
        }
        if self.control.time_limit.is_some_and(|limit| self.elapsed() >= limit) { Err(Stop::TimeLimit) } else { Ok(()) }
    }

    /// Counts a finished phase and tells the observer.
    pub fn end_phase(&mut self, epsilon: f64) {
        self.stats.phases += 1;
        self.epsilon = epsilon;
        self.report(true);
    }

    /// Records that `method` runs: as the algorithm if none has been named, and as the finish otherwise.
    pub fn runs(&mut self, method: &'static str) {
        if self.stats.algorithm == "auto" {
            self.stats.algorithm = method.into();
        } else if self.stats.algorithm != method {
            self.stats.finish = Some(method.into());
        }
    }

    fn elapsed(&self) -> Duration {
        self.started.map_or(Duration::ZERO, |started| started.elapsed())
    }

    fn report(&mut self, phase_ended: bool) {
        self.reported = self.elapsed();
        if let Some(observer) = &self.control.observer {
            observer(&Progress { stats: &self.stats, epsilon: self.epsilon, elapsed: self.reported, phase_ended });
        }
    }
}
