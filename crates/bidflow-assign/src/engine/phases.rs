//! ε-scaling: the phases of the auction, and when to leave it.

use bidflow_price::width::Scalar;
use bidflow_price::{NONE, Schedule, Status};

use super::bidding::{Terms, work_done};
use super::market::split;
use super::{Abort, Plan, Run};
use crate::{Algorithm, Error};

const DIVISOR: f64 = 6.0;
/// The least ε for whole-number costs. Rounding the prices then makes nearly every pair tight.
const LEAST_WHOLE: f64 = 1.0 / 64.0;
/// ε must be this far above the rounding of prices for every bid to make progress.
const LEAST_RELATIVE: f64 = 1.0 / (1u64 << 44) as f64;
/// The stall at which a search checks that there is a full matching at all.
const STALLS_BEFORE_SEARCH: usize = 3;

struct Course {
    schedule: Schedule,
    /// The greatest ε so far.
    coarsest: f64,
    /// Stalls that remain before the feasibility search; `None` once a full matching is known to exist.
    doubt: Option<usize>,
}

impl<P: Scalar> Run<'_, P> {
    /// The usual difference between a line's best values: the scale on which prices start to matter.
    pub(super) fn typical_step(&mut self, side: usize) -> f64 {
        let (us, them) = split(&mut self.market.sides, side);
        let mut steps = [0.0; 31];
        for (index, step) in steps.iter_mut().enumerate() {
            let offer = us.lists.offer(index * us.count / 31, &them.price);
            *step = if offer.second.is_unlimited() { 0.0 } else { (offer.second - offer.value).real() };
        }
        steps.sort_unstable_by(f64::total_cmp);
        let positive = &steps[steps.partition_point(|&step| step <= 0.0)..];
        positive.get(positive.len() / 2).copied().unwrap_or_default()
    }

    /// Runs phases until augmenting paths can finish cheaply (`Optimal`) or the requested gap is proved.
    pub(super) fn scale_epsilon(
        &mut self,
        plan: &Plan<'_>,
        side: usize,
        guess: f64,
        ceiling: f64,
    ) -> Result<Status, Abort> {
        let spread = (self.survey.greatest - self.survey.least).max(self.survey.magnitude() * 1e-9);
        let range = spread.min(2.0 * ceiling);
        if range < f64::MIN_POSITIVE / LEAST_RELATIVE / 1e-9 && (spread > 0.0 || ceiling == 0.0) {
            return Ok(Status::Optimal);
        }
        let range = if range > 0.0 { range } else { 1.0 };
        let guess = if guess > 0.0 { guess } else { (range / 1024.0).min(1.0) };
        let schedule =
            Schedule::new(plan.solver.scaling, guess, range, DIVISOR).map_err(|e| Abort::Failed(e.into()))?;
        let must_match = self.market.sides[side].floor.is_empty() && !self.survey.complete;
        let mut course = Course { schedule, coarsest: 0.0, doubt: must_match.then_some(STALLS_BEFORE_SEARCH) };

        if plan.solver.algorithm == Algorithm::Auto {
            self.monitor.runs(Algorithm::Forward.name());
        }
        loop {
            if !self.run_phase(plan, side, &mut course)? {
                return Ok(Status::Optimal);
            }
            let epsilon = course.schedule.epsilon();
            self.monitor.end_phase(epsilon / plan.unit.abs());
            let greatest = self.check_width(plan)?;
            let settled = self.keep_full_assignment(side);

            if self.is_within_gap(plan, side, epsilon) {
                return Ok(Status::WithinGap);
            }
            // A power of two, so that prices that shrink a little in every phase cannot keep ε just above it.
            let rounding = (greatest * LEAST_RELATIVE).log2().ceil().exp2();
            let least = if P::INTEGER { 1.0 } else { rounding.max(f64::MIN_POSITIVE) };
            let least = if self.survey.whole { least.max(LEAST_WHOLE) } else { least };
            if settled || !course.schedule.advance(least) {
                return Ok(Status::Optimal);
            }
        }
    }

    /// Saves the phase's assignment, and returns whether it hardly differs from the one before.
    fn keep_full_assignment(&mut self, side: usize) -> bool {
        let mut full = std::mem::take(&mut self.market.last_full);
        let mates = &self.market.sides[side].mate;
        let changed = mates.iter().zip(&full.mate[side]).filter(|(new, old)| new != old).count();
        let settled = self.has_full && changed <= mates.len() / 100;

        self.market.save(&mut full);
        (self.market.last_full, self.has_full) = (full, true);
        settled
    }

    fn is_within_gap(&mut self, plan: &Plan<'_>, side: usize, epsilon: f64) -> bool {
        if plan.solver.gap == 0.0 {
            return false;
        }
        let us = &self.market.sides[side];
        let allowed = plan.solver.gap * us.matched().map(|line| us.paid[line].real()).sum::<f64>().abs();
        // The gap is about ε a pair, or a little less; the exact figure costs a pass.
        if epsilon * us.count as f64 > 4.0 * allowed {
            return false;
        }
        self.make_prices_feasible(side);
        self.market.gap().real() <= allowed
    }

    fn terms(&self, course: &mut Course) -> Terms<P> {
        let grain = if P::INTEGER { 1.0 } else { LEAST_WHOLE };
        let epsilon = course.schedule.epsilon();
        let epsilon = if self.survey.whole { (epsilon / grain).ceil() * grain } else { epsilon };
        course.coarsest = course.coarsest.max(epsilon);
        Terms { epsilon: P::from_real(epsilon), cap: P::from_real(64.0 * course.coarsest) }
    }

    /// Matches everything anew at the present ε. Returns false if rounding has kept the bids from making progress.
    fn run_phase(&mut self, plan: &Plan<'_>, first: usize, course: &mut Course) -> Result<bool, Abort> {
        let alternates = plan.solver.algorithm == Algorithm::ForwardReverse;
        self.market.sides.iter_mut().for_each(|side| side.mate.fill(NONE));
        self.activate(first);
        let count = self.market.sides[first].count;
        if alternates {
            (0..count).try_for_each(|line| self.tick(first, |run| _ = run.reprice(first, line)))?;
        }
        self.market.queue.clear();
        self.market.queue.extend(0..count as u32);
        let patience = 3 * count + 64;
        let (mut side, mut idle_turns) = (first, 0);
        let work = |run: &Self| work_done(&run.monitor.stats);
        let mut next_stall = work(self) + patience as u64;
        let mut stalls = 0usize;
        // The phase is over when neither side has a line left to bid.
        while idle_turns < 2 {
            let terms = self.terms(course);
            let added = self.take_turn(plan.solver.algorithm, side, terms, patience)?;
            if work(self) >= next_stall && !self.market.queue.is_empty() {
                next_stall = work(self) + patience as u64;
                stalls += 1;
                // The last few bidders of a phase always take long, whatever ε is.
                if self.market.queue.len() > count / 32 || stalls.is_multiple_of(6) {
                    self.on_stall(first, course)?;
                }
                if stalls.is_multiple_of(64) && self.check_width(plan)? * LEAST_RELATIVE > 16.0 * terms.epsilon.real() {
                    return Ok(false);
                }
            }
            // Switching only after a pair was added makes the alternation end.
            if self.market.queue.is_empty() || (alternates && added > 0) {
                let us = &self.market.sides[side];
                if self.market.queue.is_empty() && us.floor.is_empty() && us.mate.contains(&NONE) {
                    return Err(self.shortage(first));
                }
                while let Some(line) = self.market.queue.pop_front() {
                    self.reprice(side, line as usize);
                }
                side = 1 - side;
                idle_turns = if self.queue_unsettled(side) { 0 } else { idle_turns + 1 };
            }
        }
        course.doubt = None;
        let epsilon = self.terms(course).epsilon;
        super::invariants::assert_phase(self.market, self.source, epsilon);
        Ok(true)
    }

    fn on_stall(&mut self, side: usize, course: &mut Course) -> Result<(), Abort> {
        course.schedule.stalled();
        match &mut course.doubt {
            Some(0) => {
                self.check_feasible(side)?;
                course.doubt = None;
            }
            Some(stalls_left) => *stalls_left -= 1,
            None => {}
        }
        Ok(())
    }

    fn queue_unsettled(&mut self, side: usize) -> bool {
        self.market.lift_floor(side);
        let us = &self.market.sides[side];
        self.market.queue.clear();
        self.market.queue.extend((0..us.count as u32).filter(|&line| us.is_unsettled(line as usize)));
        let any = !self.market.queue.is_empty();
        if any {
            self.activate(side);
        }
        any
    }

    /// Returns how many pairs were added, where the algorithm needs to know.
    fn take_turn(&mut self, algorithm: Algorithm, side: usize, terms: Terms<P>, budget: usize) -> Result<usize, Abort> {
        let threads = self.monitor.threads();
        match algorithm {
            Algorithm::Jacobi => self.bid_in_rounds(side, terms, budget, usize::MAX, 1)?,
            Algorithm::WithinBid => self.bid_in_rounds(side, terms, budget, 1, threads)?,
            Algorithm::Hybrid => self.bid_in_rounds(side, terms, budget, 8 * threads, threads.min(2))?,
            Algorithm::Asynchronous => self.bid_asynchronously(side, terms, budget)?,
            _ => return Ok(self.bid_in_turn(side, terms, budget, threads)?),
        }
        Ok(0)
    }

    /// Settles by a search whether all lines of `side` can be matched.
    fn check_feasible(&mut self, side: usize) -> Result<(), Abort> {
        let market = &mut *self.market;
        let mates = [&market.sides[side].mate[..], &market.sides[1 - side].mate];
        match market.forest.maximize(self.source, side, mates, &mut market.scratch, self.monitor)? {
            Some(shortage) => Err(Abort::Failed(Error::Infeasible(shortage))),
            None => Ok(()),
        }
    }

    /// The error for a line of either side that can find no partner, where all of `side` must be matched.
    pub(super) fn shortage(&mut self, side: usize) -> Abort {
        // The search finds none only if sums have overflowed or a cost function is unsteady.
        self.check_feasible(side).err().unwrap_or(Abort::TooNarrow)
    }
}
