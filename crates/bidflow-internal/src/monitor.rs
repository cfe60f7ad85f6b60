//! One solve's limits, clock and counters, and the budget and route of its strategies.
//!
//! Every method reports its work through [`Monitor::tick`], in one unit. Budgets are in that unit, so no choice depends on
//! the clock.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use bidflow_graph::Adjacency;
use bidflow_price::{Attempt, Cancel, Outcome, Progress, Stats, Stop};

use crate::trace::Trace;
use crate::{Control, Verdict};

/// Steps of work between looks at the clock: well under a millisecond, and far more than a look costs.
const WORK_BETWEEN_CHECKS: u64 = 1 << 15;
const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// One solve's clock and counters.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub stats: Stats,
    pub trace: Trace,
    pub(crate) control: Control,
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
    /// The totals of work at which the limits are next looked at, and at which the present budget ends.
    next_check: u64,
    budget_end: u64,
    /// How many turns of strategies are under way, one within the other.
    depth: u32,
    /// The work that the route accounts for, and the place in it from which the present parts are listed.
    routed_work: u64,
    first_part: usize,
    pub(crate) is_asked: bool,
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
        let (is_part, route) = (self.depth > 0, &mut self.stats.route);
        if is_part && outcome == Outcome::Declined {
            return;
        }
        let is_like = |attempt: &Attempt| is_part && attempt.strategy == name && attempt.outcome == outcome;
        let place = (self.first_part..route.len()).find(|&place| is_like(&route[place])).unwrap_or_else(|| {
            let (mut attempt, place) = (Attempt::default(), if is_part { route.len() } else { self.first_part });
            (attempt.strategy, attempt.outcome) = (name.into(), outcome);
            route.insert(place, attempt);
            place
        });
        let work = self.stats.work - self.routed_work - turn.unrouted_work;
        route[place].work += work;
        route[place].parts += u64::from(is_part);
        self.routed_work += work;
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
            self.tick(2 * run.len()).map(|()| pairs(run))
        })
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        self.report_if_due();
        self.within_limits()?;
        self.next_check = self.stats.work + WORK_BETWEEN_CHECKS;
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
        self.warn_of_changed_epsilon(epsilon);
        self.report(true);
    }

    /// Records that `method` runs: as the algorithm if none has been named, and as the finish otherwise.
    pub fn runs(&mut self, method: &'static str) {
        match self.first {
            None => (self.first, self.stats.algorithm) = (Some(method), method.into()),
            Some(first) => self.stats.finish = (first != method).then(|| method.into()),
        }
    }

    /// The options for another solver that does a part of this solve: the time left, and the same ways to stop and to watch.
    pub fn delegate(&self) -> Control {
        Control {
            time_limit: self.control.time_limit.map(|limit| limit.saturating_sub(self.elapsed())),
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
        self.stats.bids += part.bids;
        self.stats.pushes += part.pushes;
        self.stats.price_rises += part.price_rises;
        self.stats.scans += part.scans;
        self.stats.augmentations += part.augmentations;
    }

    /// Runs a side task under the same limits, whose work counts, but not its phases or the names of its methods.
    pub fn aside<R>(&mut self, task: impl FnOnce(&mut Self) -> R) -> R {
        let names = (self.first, self.stats.algorithm.clone(), self.stats.finish.clone());
        let phases = self.stats.phases;
        let result = task(self);
        (self.first, self.stats.algorithm, self.stats.finish) = names;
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
