//! One solve's limits, clock and counters.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use bidflow_graph::{Adjacency, InputError};
use bidflow_price::{Cancel, Infeasibility, Progress, Stats, Stop};

/// How a method with a budget of work has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Ending {
    Finished,
    OverBudget,
}

type Observer = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;

/// The options that every solver has.
#[derive(Clone, Default)]
pub struct Control {
    pub time_limit: Option<Duration>,
    pub cancel: Option<Cancel>,
    pub observer: Option<Observer>,
    pub threads: Option<usize>,
    pub plain: bool,
    pub infeasibility: Infeasibility,
    /// The step of `Auto` that was asked for by name.
    pub expected: Option<&'static str>,
}

impl Control {
    /// Fails if the options do not go with the method, which is `named` unless the choice is left to the solver.
    #[inline]
    pub fn check(&self, named: Option<&str>) -> Result<(), InputError> {
        if self.plain && named.is_none() {
            Err(InputError::Conflict("plain mode needs one of the papers' algorithms by name".into()))
        } else if !self.plain && self.infeasibility != Infeasibility::Search {
            Err(InputError::Conflict("only plain mode tests for infeasibility in another way than by a search".into()))
        } else {
            Ok(())
        }
    }

    #[inline]
    fn needs_clock(&self) -> bool {
        self.time_limit.is_some() || self.observer.is_some()
    }

    /// The limits and the observer alone, for a problem that stands in for the user's.
    pub fn for_part(&self) -> Self {
        Self { plain: false, infeasibility: Infeasibility::Search, expected: None, ..self.clone() }
    }

    /// The number of threads to use: 1 without the `rayon` feature.
    pub fn threads(&self) -> usize {
        self.threads.map_or(1, crate::parallel::thread_count)
    }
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
    /// The method that was asked for, or else the first that has run.
    first: Option<&'static str>,
    /// Read only when something depends on it, since tiny solves take little longer than reading it.
    started: Option<Instant>,
    /// The time up to the last pause.
    earlier: Duration,
    reported: Moment,
    /// The thread that began the solve, if there is an observer.
    owner: Option<ThreadId>,
    epsilon: f64,
    work_left: i64,
}

impl Monitor {
    /// `named` is the method that was asked for, unless the choice is left to the solver.
    #[inline]
    pub fn start(control: &Control, named: Option<&'static str>) -> Self {
        let mut stats = Stats::default();
        stats.algorithm = named.unwrap_or("auto").into();
        Self {
            stats,
            first: named,
            control: control.clone(),
            started: control.needs_clock().then(Instant::now),
            earlier: Duration::ZERO,
            reported: Moment::default(),
            owner: control.observer.is_some().then(|| thread::current().id()),
            epsilon: 0.0,
            work_left: 0,
        }
    }

    /// A monitor for work that has to be completed after a limit was reached.
    pub fn unlimited() -> Self {
        Self::start(&Control::default(), None)
    }

    /// Lets the solve run to its end. An answer that is owed after a limit was reached needs that.
    pub fn waive_limits(&mut self) {
        (self.control.time_limit, self.control.cancel) = (None, None);
    }

    /// Stops the clock, while the caller of a series has the last item.
    pub fn pause(&mut self) {
        self.earlier = self.elapsed();
        self.started = None;
    }

    /// Lets the clock go on from where it was stopped. Fails if a limit is reached.
    pub fn resume(&mut self) -> Result<(), Stop> {
        self.started = self.control.needs_clock().then(Instant::now);
        self.check()
    }

    /// The number of threads to use: 1 without the `rayon` feature.
    pub fn threads(&self) -> usize {
        self.control.threads()
    }

    /// Records about `work` arc visits, and fails once a limit is reached.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Stop> {
        self.work_left -= work as i64;
        if self.work_left < 0 { self.check() } else { Ok(()) }
    }

    /// Groups by node the pairs that come from `count` arcs, which `pairs` is given in runs, and looks at the limits between.
    pub fn group<A: Copy + Default, I: Iterator<Item = (u32, A)>>(
        &mut self,
        nodes: usize,
        count: usize,
        pairs: impl Fn(Range<usize>) -> I,
    ) -> Result<Adjacency<A>, Stop> {
        const RUN: usize = WORK_BETWEEN_CHECKS as usize;
        Adjacency::from_runs(nodes, count.div_ceil(RUN), |run| {
            let run = run * RUN..count.min((run + 1) * RUN);
            self.tick(run.len()).map(|()| pairs(run))
        })
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        self.report_if_due();
        self.within_limits()?;
        self.work_left = WORK_BETWEEN_CHECKS;
        Ok(())
    }

    /// Fails if a limit is reached. Threads that share the monitor call this. Only the solve's own tells the observer,
    /// which may rely on that thread, as Python's signals do.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.owner.is_some_and(|owner| owner == thread::current().id()) {
            self.report_if_due();
        }
        self.within_limits()
    }

    fn within_limits(&self) -> Result<(), Stop> {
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
        match self.first {
            None => (self.first, self.stats.algorithm) = (Some(method), method.into()),
            Some(first) if first != method => self.stats.finish = Some(method.into()),
            Some(_) => {}
        }
    }

    /// The options for another solver that does a part of this solve: the time left, and the same ways to stop and to watch.
    pub fn delegate(&self) -> Control {
        Control {
            time_limit: self.control.time_limit.map(|limit| limit.saturating_sub(self.elapsed())),
            ..self.control.for_part()
        }
    }

    /// Counts the work of such a part.
    pub fn add_work(&mut self, part: &Stats) {
        self.stats.bids += part.bids;
        self.stats.pushes += part.pushes;
        self.stats.price_rises += part.price_rises;
        self.stats.scans += part.scans;
        self.stats.augmentations += part.augmentations;
    }

    /// Runs a side task under the same limits, whose work counts, but not its phases or the names of its methods.
    pub fn aside<R>(&mut self, task: impl FnOnce(&mut Self) -> R) -> R {
        let before = (self.first, self.stats.clone());
        let result = task(self);
        self.first = before.0;
        (self.stats.algorithm, self.stats.finish, self.stats.phases) =
            (before.1.algorithm, before.1.finish, before.1.phases);
        result
    }

    /// The statistics of a finished solve. Fails if a step of `Auto` was asked for, and another has run.
    #[inline]
    pub fn finish(self) -> Result<Stats, InputError> {
        match self.control.expected.filter(|&expected| expected != self.stats.algorithm) {
            Some(expected) => Err(InputError::Conflict(format!(
                "{expected} does not suit this problem: auto solves it by {}",
                self.stats.algorithm
            ))),
            None => Ok(self.stats),
        }
    }

    fn elapsed(&self) -> Duration {
        self.earlier + self.started.map_or(Duration::ZERO, |started| started.elapsed())
    }

    fn report_if_due(&self) {
        if self.control.observer.is_some() && self.elapsed() >= self.reported.get() + TIME_BETWEEN_REPORTS {
            self.report(false);
        }
    }

    fn report(&self, phase_ended: bool) {
        if let Some(observer) = &self.control.observer {
            let mut progress = Progress::new(&self.stats, self.elapsed());
            (progress.epsilon, progress.phase_ended) = (self.epsilon, phase_ended);
            self.reported.set(progress.elapsed);
            observer(&progress);
        }
    }
}

/// A time that can be set through a shared reference.
#[derive(Debug, Default)]
struct Moment(AtomicU64);

impl Moment {
    fn get(&self) -> Duration {
        Duration::from_micros(self.0.load(Ordering::Relaxed))
    }

    fn set(&self, time: Duration) {
        self.0.store(time.as_micros() as u64, Ordering::Relaxed);
    }
}

impl Clone for Moment {
    fn clone(&self) -> Self {
        Self(self.0.load(Ordering::Relaxed).into())
    }
}
