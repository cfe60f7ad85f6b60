//! One solve's limits, clock and counters, and the budget and route of its strategies.
//!
//! Every method reports its work through [`Monitor::tick`], in one unit. Budgets are in that unit, so no choice depends on
//! the clock.

mod sharing;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use bidflow_price::{Attempt, Cancel, Outcome, Progress, Stats, Stop};

use crate::trace::Trace;
use crate::tuning::WORK_BETWEEN_CHECKS;
use crate::{Control, Verdict};

/// How often an observer is called, which its documentation promises.
const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// One solve's clock and counters.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub stats: Stats,
    pub trace: Trace,
    pub(crate) control: Control,
    /// The method that was asked for, or else the first that has run.
    first: Option<&'static str>,
    /// The last that has run.
    last: Option<&'static str>,
    /// Read only when something depends on it, since tiny solves take little longer than reading it.
    started: Option<Instant>,
    /// The time up to the last pause.
    earlier: Duration,
    reported: Moment,
    /// The thread that began the solve, if there is an observer.
    owner: Option<ThreadId>,
    epsilon: f64,
    /// The totals of work at which the limits are next looked at, and at which the present budget ends.
    next_check: u64,
    budget_end: u64,
    /// How many turns of strategies are under way, one within the other.
    depth: u32,
    /// The work that the route accounts for, and the place in it from which the present parts are listed.
    routed_work: u64,
    first_part: usize,
    pub(crate) is_asked: bool,
    /// For one of several tasks that run at once: its rank, and the ε of each phase that it has ended.
    rank: Option<Rank>,
    ended_phases: Vec<f64>,
}

/// One of several tasks that may run at once.
pub type Task<'a, E> = &'a mut (dyn FnMut(&mut Monitor) -> Result<(), E> + Send);

/// A task's place in its list, and the number of tasks there whose results can still matter.
#[derive(Clone, Debug)]
struct Rank {
    place: usize,
    wanted: Arc<AtomicUsize>,
}

/// What a strategy's turn has to restore, and what it counts its work from.
#[must_use]
pub struct Turn {
    unrouted_work: u64,
    outer_budget_end: u64,
}

impl Monitor {
    /// `named` is the method that was asked for, unless the choice is left to the solver.
    #[inline]
    pub fn start(control: &Control, named: Option<&'static str>) -> Self {
        let mut stats = Stats::default();
        stats.algorithm = named.unwrap_or("auto").into();
        Self {
            stats,
            trace: Trace::new(control.trace.clone()),
            first: named,
            last: None,
            control: control.clone(),
            started: control.needs_clock().then(Instant::now),
            earlier: Duration::ZERO,
            reported: Moment::default(),
            owner: control.observer.is_some().then(|| thread::current().id()),
            epsilon: 0.0,
            next_check: 0,
            budget_end: u64::MAX,
            depth: 0,
            routed_work: 0,
            first_part: 0,
            is_asked: false,
            rank: None,
            ended_phases: Vec::new(),
        }
    }

    /// A monitor for work that has to be completed after a limit was reached.
    pub fn unlimited() -> Self {
        Self::start(&Control::default(), None)
    }

    /// Stops the clock, while the caller of a series has the last item.
    pub fn pause(&mut self) {
        self.earlier = self.elapsed();
        self.started = None;
    }

    /// Lets the clock go on from where it was stopped. Fails if a limit is reached.
    pub fn resume(&mut self) -> Result<(), Stop> {
        self.started = self.control.needs_clock().then(Instant::now);
        self.owner = self.owner.map(|_| thread::current().id());
        self.check()
    }

    /// The number of threads to use: 1 without the `rayon` feature.
    pub fn threads(&self) -> usize {
        self.control.threads()
    }

    /// Counts work, and fails once a limit is reached.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Stop> {
        self.stats.work += work as u64;
        if self.stats.work > self.next_check { self.check() } else { Ok(()) }
    }

    /// Whether the present strategy, or its present round, may go on.
    #[inline]
    pub fn has_budget(&self) -> bool {
        self.stats.work < self.budget_end
    }

    /// Runs a round of a method with a budget of its own.
    pub fn within<R>(&mut self, budget: u64, round: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.budget_end, self.stats.work.saturating_add(budget));
        let result = round(self);
        self.budget_end = outer;
        result
    }

    /// Runs a strategy, and adds it to the route.
    pub(crate) fn attempt<S, E>(
        &mut self,
        name: &'static str,
        budget: u64,
        run: impl FnOnce(&mut Self) -> Result<Verdict<S>, E>,
    ) -> Result<Verdict<S>, E> {
        if self.leaves_out(name) {
            return Ok(Verdict::Declined);
        }
        let turn = self.begin_turn(budget);
        let result = run(self);
        self.end_turn(turn, name, result.as_ref().map_or(Outcome::Stopped, Verdict::outcome));
        result
    }

    /// Whether the strategy of this name is switched off.
    #[inline]
    pub fn leaves_out(&self, name: &str) -> bool {
        self.control.without.as_deref() == Some(name)
    }

    /// Whether the present strategy was asked for by name. It then runs wherever it can, and not only where it pays.
    pub fn is_asked(&self) -> bool {
        self.is_asked
    }

    /// The step that goes first. It holds for the whole problem, and not for parts.
    #[inline]
    pub(crate) fn asked_step(&self) -> Option<&'static str> {
        self.control.first.filter(|_| self.depth == 0)
    }

    #[inline]
    pub fn begin_turn(&mut self, budget: u64) -> Turn {
        if self.depth == 0 {
            self.first_part = self.stats.route.len();
        }
        (self.depth, self.is_asked) = (self.depth + 1, false);
        let outer_budget_end = std::mem::replace(&mut self.budget_end, self.stats.work.saturating_add(budget));
        Turn { unrouted_work: self.stats.work - self.routed_work, outer_budget_end }
    }

    pub fn end_turn(&mut self, turn: Turn, name: &'static str, outcome: Outcome) {
        (self.depth, self.budget_end, self.is_asked) = (self.depth - 1, turn.outer_budget_end, false);
        if self.depth == 0 || outcome != Outcome::Declined {
            let mut attempt = Attempt::default();
            (attempt.strategy, attempt.outcome, attempt.parts) = (name.into(), outcome, u64::from(self.depth > 0));
            attempt.work = self.stats.work - self.routed_work - turn.unrouted_work;
            self.add_to_route(attempt);
        }
    }

    /// A strategy comes before the parts that it has made, and parts that went alike are summed.
    fn add_to_route(&mut self, attempt: Attempt) {
        self.routed_work += attempt.work;
        let route = &mut self.stats.route;
        let is_like = |other: &&mut Attempt| other.strategy == attempt.strategy && other.outcome == attempt.outcome;
        if attempt.parts == 0 {
            route.insert(self.first_part, attempt);
        } else if let Some(like) = route[self.first_part..].iter_mut().find(is_like) {
            (like.work, like.parts) = (like.work + attempt.work, like.parts + attempt.parts);
        } else {
            route.push(attempt);
        }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        self.poll()?;
        self.next_check = self.stats.work + WORK_BETWEEN_CHECKS as u64;
        Ok(())
    }

    /// Fails if a limit is reached. Threads that share the monitor call this. Only the solve's own tells the observer,
    /// which may rely on that thread, as Python's signals do.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.is_on_own_thread() {
            self.report_if_due();
        }
        self.within_limits()
    }

    fn is_on_own_thread(&self) -> bool {
        self.owner.is_some_and(|owner| owner == thread::current().id())
    }

    fn within_limits(&self) -> Result<(), Stop> {
        let is_unwanted = self.rank.as_ref().is_some_and(|rank| rank.place >= rank.wanted.load(Ordering::Relaxed));
        if is_unwanted || self.control.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Stop::Cancelled);
        }
        if self.control.time_limit.is_some_and(|limit| self.elapsed() >= limit) { Err(Stop::TimeLimit) } else { Ok(()) }
    }

    /// Counts a finished phase and tells the observer.
    pub fn end_phase(&mut self, epsilon: f64) {
        self.stats.phases += 1;
        self.epsilon = epsilon;
        if self.rank.is_some() {
            return self.ended_phases.push(epsilon);
        }
        self.warn_of_changed_epsilon(epsilon);
        self.report(true);
    }

    /// Records that `method` runs: as the algorithm if none has been named, and as the finish otherwise.
    pub fn runs(&mut self, method: &'static str) {
        self.last = Some(method);
        match self.first {
            None => (self.first, self.stats.algorithm) = (Some(method), method.into()),
            Some(first) => self.stats.finish = (first != method).then(|| method.into()),
        }
    }

    /// The options for another solver that does a part of this solve: the time left, and the same ways to stop and to watch.
    pub fn delegate(&self) -> Control {
        Control {
            time_limit: self.control.time_limit.map(|limit| limit.saturating_sub(self.elapsed())),
            observer: self.control.observer.clone().filter(|_| self.is_on_own_thread()),
            ..self.control.for_part()
        }
    }

    /// A monitor for one of several threads, under the same limits, with no work counted yet.
    pub fn fork(&self) -> Self {
        let mut stats = Stats::default();
        stats.algorithm = self.stats.algorithm.clone();
        Self { stats, next_check: 0, routed_work: 0, ..self.clone() }
    }

    /// Counts the work of such a part, or of such a thread.
    pub fn add_work(&mut self, part: &Stats) {
        self.stats.work += part.work;
        self.stats.shared_work += part.shared_work;
        self.stats.bids += part.bids;
        self.stats.pushes += part.pushes;
        self.stats.price_rises += part.price_rises;
        self.stats.scans += part.scans;
        self.stats.augmentations += part.augmentations;
    }

    /// Runs a side task under the same limits, whose work counts, but not its phases or the names of its methods.
    pub fn aside<R>(&mut self, task: impl FnOnce(&mut Self) -> R) -> R {
        let names = (self.first, self.last, self.stats.algorithm.clone(), self.stats.finish.clone());
        let (phases, ended) = (self.stats.phases, self.ended_phases.len());
        let result = task(self);
        (self.first, self.last, self.stats.algorithm, self.stats.finish) = names;
        self.ended_phases.truncate(ended);
        self.stats.phases = phases;
        result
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
