//! ε-scaling: the phases of the auction, and when to leave it.
//!
//! Each phase matches all lines anew from the last one's prices, with a smaller ε, so that no price war is long. There
//! are O(log(nC)) phases (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*).

use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, Schedule, in_units, probe};
use bidflow_price::Status;

use super::auction::{Rescans, Terms, work_done};
use super::scan_budget::ScanBudget;
use crate::assignment::state::run::{Abort, Plan, Run};
use crate::assignment::tuning::{self, BID_CAP, DIVISOR};
use crate::assignment::{Algorithm, invariants};
use crate::costs::Access;
use crate::precision::{LEAST_RELATIVE, LEAST_SPREAD, LEAST_WHOLE, LOST_EPSILON};

#[derive(PartialEq)]
enum Phase {
    Finished,
    /// ε is too small for the prices to show it.
    LostInRounding,
}

struct Course {
    schedule: Schedule,
    /// The greatest ε so far.
    coarsest: f64,
    /// What a long first phase may raise ε to. Prices may have to cross costs that do not matter in the end.
    last_resort: Option<f64>,
    /// Stalls that remain before the feasibility search; `None` once a full matching is known to exist.
    until_search: Option<usize>,
    budget: ScanBudget,
}

impl<P: Scalar> Run<'_, P> {
    /// Runs phases until augmenting paths can finish cheaply (`Optimal`) or the requested gap is proved.
    pub(crate) fn scale_epsilon(
        &mut self,
        plan: &Plan<'_>,
        side: usize,
        guess: f64,
        ceiling: f64,
    ) -> Result<Status, Abort> {
        let spread = (self.survey.greatest - self.survey.least).max(self.survey.magnitude() * LEAST_SPREAD);
        let range = spread.min(2.0 * ceiling);
        if range < f64::MIN_POSITIVE / LEAST_RELATIVE / LEAST_SPREAD && (spread > 0.0 || ceiling == 0.0) {
            return Ok(Status::Optimal);
        }
        let range = if range > 0.0 { range } else { 1.0 };
        let guess = if guess > 0.0 { guess } else { (range / tuning::OTHER_SCALE).min(1.0) };
        let finest = if P::INTEGER {
            1.0
        } else if self.survey.whole {
            LEAST_WHOLE
        } else {
            (range * LEAST_RELATIVE).max(f64::MIN_POSITIVE)
        };
        let scaling = in_units(plan.options.scaling, plan.unit, finest..=range);
        let schedule = Schedule::new(scaling, guess, range, DIVISOR).map_err(|e| Abort::Failed(e.into()))?;
        let must_match = self.state.sides[side].floor.is_empty() && !self.survey.complete;
        let mut course = Course {
            schedule,
            coarsest: 0.0,
            last_resort: Some(spread / DIVISOR),
            until_search: must_match.then_some(tuning::QUICK_PASSES),
            budget: ScanBudget::new(self, side, plan.hints),
        };

        if plan.options.algorithm == Algorithm::Auto {
            self.monitor.runs(Algorithm::Forward.name());
        }
        loop {
            if self.run_phase(plan, side, &mut course)? == Phase::LostInRounding {
                return Ok(Status::Optimal);
            }
            let epsilon = course.schedule.epsilon();
            self.monitor.end_phase(epsilon / plan.unit.abs());
            course.budget.end_phase();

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
        let mut full = std::mem::take(&mut self.state.last_full);
        // Pairs of equal cost trade places in every phase, so the costs are compared.
        let paid = &self.state.sides[side].paid;
        let changed = paid.iter().zip(&full.paid[side]).filter(|(new, old)| new != old).count();
        let settled = self.has_full && changed <= paid.len() / tuning::TINY_SHARE;
        self.state.save(&mut full);
        (self.state.last_full, self.has_full) = (full, true);
        settled
    }

    fn is_within_gap(&mut self, plan: &Plan<'_>, side: usize, epsilon: f64) -> bool {
        if plan.options.gap == 0.0 {
            return false;
        }
        let us = &self.state.sides[side];
        let allowed = plan.options.gap * us.matched().map(|line| us.paid[line].real()).sum::<f64>().abs();
        // The gap is about ε a pair, or a little less; the exact figure costs a pass.
        if epsilon * us.count as f64 > tuning::FAIR_SHARE as f64 * allowed {
            return false;
        }
        self.make_prices_feasible(side);
        self.state.gap().real() <= allowed
    }

    fn terms(&self, course: &mut Course) -> Terms<P> {
        let grain = if P::INTEGER { 1.0 } else { LEAST_WHOLE };
        let epsilon = course.schedule.epsilon();
        let epsilon = if self.survey.whole { (epsilon / grain).ceil() * grain } else { epsilon };
        course.coarsest = course.coarsest.max(epsilon);
        Terms { epsilon: P::from_real(epsilon), cap: P::from_real(BID_CAP * course.coarsest) }
    }

    /// Matches everything anew at the present ε.
    fn run_phase(&mut self, plan: &Plan<'_>, first: usize, course: &mut Course) -> Result<Phase, Abort> {
        let alternates = plan.options.algorithm == Algorithm::ForwardReverse;
        let may_search = plan.options.algorithm == Algorithm::Auto && self.source.access(first) == Access::Listed;
        self.state.sides.iter_mut().for_each(|side| side.mate.fill(NONE));
        self.activate(first);
        let count = self.state.sides[first].count;
        if alternates {
            (0..count).try_for_each(|line| self.tick(first, |run| _ = run.reprice(first, line)))?;
        }
        self.state.queue.clear();
        self.state.queue.extend(0..count as u32);
        let patience = plan.hints.patience() * tuning::STALL_BIDS * count + tuning::RESCAN_BATCH;
        let (mut side, mut idle_turns) = (first, 0);
        let work = |run: &Self| work_done(&run.monitor.stats);
        let mut next_stall = work(self) + patience as u64;
        let (mut stalls, mut left_at_stall) = (0usize, count);

        let mut left_by_both = usize::MAX;
        // The phase is over when neither side has a line left to bid.
        while idle_turns < 2 {
            let terms = self.terms(course);
            let added = if plan.options.algorithm == Algorithm::Auto && self.can_bid_from_both_sides(first, stalls > 0)
            {
                self.take_two_sided_turn(side, terms, patience, &mut left_by_both)?
            } else {
                self.take_turn(plan.options.algorithm, side, terms, patience)?
            };
            if !course.budget.allows(self, first) {
                return Err(Abort::OverBudget);
            }
            if work(self) >= next_stall && !self.state.queue.is_empty() {
                next_stall = work(self) + patience as u64;
                stalls += 1;
                // The last few bidders of a phase always take long, whatever ε is.
                let are_few = self.state.queue.len() <= count / probe::switch(tuning::TINY_SHARE, 2);
                if !are_few || stalls.is_multiple_of(tuning::SMALL_SHARE) {
                    self.on_stall(first, course)?;
                }
                let left_before = std::mem::replace(&mut left_at_stall, self.state.queue.len());
                let are_stuck = left_at_stall >= left_before - left_before / tuning::FAIR_SHARE;
                if are_few && are_stuck && may_search {
                    self.augment_queued(side, patience)?;
                }
                if stalls == tuning::SLOW_PASSES
                    && let Some(epsilon) = course.last_resort.take()
                {
                    course.schedule.allow_up_to(epsilon);
                }
                if stalls.is_multiple_of(tuning::SLOW_PASSES)
                    && self.check_width(plan)? * LEAST_RELATIVE > LOST_EPSILON * terms.epsilon.real()
                {
                    return Ok(Phase::LostInRounding);
                }
            }
            // Switching only after a pair was added makes the alternation end.
            if self.state.queue.is_empty() || (alternates && added > 0) {
                let us = &self.state.sides[side];
                if self.state.queue.is_empty() && us.floor.is_empty() && us.mate.contains(&NONE) {
                    return Err(self.shortage(first));
                }
                while let Some(line) = self.state.queue.pop_front() {
                    self.reprice(side, line as usize);
                }
                side = 1 - side;
                idle_turns = if self.queue_unsettled(side) { 0 } else { idle_turns + 1 };
            }
        }
        (course.until_search, course.last_resort) = (None, None);
        let epsilon = self.terms(course).epsilon;
        invariants::assert_phase(self.state, self.source, epsilon, self.peak);
        Ok(Phase::Finished)
    }

    fn on_stall(&mut self, side: usize, course: &mut Course) -> Result<(), Abort> {
        course.schedule.stalled();
        match &mut course.until_search {
            Some(0) => {
                self.check_feasible(side)?;
                course.until_search = None;
            }
            Some(stalls_left) => *stalls_left -= 1,
            None => {}
        }
        Ok(())
    }

    fn queue_unsettled(&mut self, side: usize) -> bool {
        self.state.lift_floor(side);
        let us = &self.state.sides[side];
        self.state.queue.clear();
        self.state.queue.extend((0..us.count as u32).filter(|&line| us.is_unsettled(line as usize)));
        let any = !self.state.queue.is_empty();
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
            Algorithm::Hybrid => {
                self.bid_in_rounds(side, terms, budget, tuning::TASKS_A_THREAD * threads, threads.min(2))?
            }
            Algorithm::Asynchronous => self.bid_asynchronously(side, terms, budget)?,
            // `Auto` must bid alike on any number of threads.
            _ if threads > 1 || algorithm == Algorithm::Auto => {
                return Ok(self.bid_in_turn(side, terms, budget, Rescans::Together, 0)?);
            }
            _ => return Ok(self.bid_in_turn(side, terms, budget, Rescans::Singly, 0)?),
        }
        Ok(0)
    }
}
