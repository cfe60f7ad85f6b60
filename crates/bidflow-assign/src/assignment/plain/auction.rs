//! The auction for assignment (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §2, §3,
//! §9.1 and §10.1.1).
//!
//! A line without a partner bids for its best one, until all have one. Phases repeat that with a falling ε, in O(nA log nC)
//! for A pairs of costs up to C. With ε = 0 it is the naive auction, which can cycle.

use bidflow_internal::trace::line as place;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, NONE, probe};
use bidflow_price::{Infeasibility, Scaling, Stop};

use super::market::Market;
use crate::assignment::state::run::Abort;
use crate::assignment::{Algorithm, invariants, tuning};
use crate::options::ModifiedReverse;

/// The course of ε.
#[derive(Clone, Copy)]
pub(super) struct Epsilons<P> {
    /// The present phase's ε, or the most that it may rise to.
    pub(super) ceiling: P,
    pub(super) last: P,
    pub(super) divisor: f64,
}

impl<P: Scalar> Market<'_, P> {
    /// ε-scaling (§3.2). Only the naive auction can end without a full assignment.
    pub(super) fn scale(&mut self, mut epsilons: Epsilons<P>) -> Result<Ending, Abort> {
        let (partners, is_constant) = (1 - self.first, matches!(self.options.scaling, Scaling::Constant(_)));
        self.monitor.trace.start_prices(|line| place(partners, line), &self.state.sides[partners].price);
        loop {
            self.epsilon = if self.options.plain.ceiling && !is_constant { epsilons.last } else { epsilons.ceiling };
            if self.run_phase(epsilons)? == Ending::OverBudget {
                return Ok(Ending::OverBudget);
            }
            self.monitor.end_phase(self.epsilon.real() / self.monitor.trace.per_cost);
            if self.epsilon <= epsilons.last {
                return Ok(Ending::Finished);
            }
            epsilons.ceiling = P::from_real(self.epsilon.real() / epsilons.divisor).greater(epsilons.last);
        }
    }

    /// The sides take turns. Unless they alternate (§3.5), the first bids until all of it is matched, and the second turn is the
    /// modified reverse auction (§9.1), in which a square problem has nobody left to bid.
    pub(super) fn run_phase(&mut self, epsilons: Epsilons<P>) -> Result<Ending, Abort> {
        self.open_phase()?;
        while self.queues.iter().any(|queue| !queue.is_empty()) {
            if self.take_turn(epsilons)? == Ending::OverBudget {
                return Ok(Ending::OverBudget);
            }
            self.side = 1 - self.side;
            if self.alternates() {
                continue;
            } else if self.options.plain.modified_reverse == ModifiedReverse::LastPhase && self.epsilon > epsilons.last
            {
                probe::mark("phase without the reverse auction");
                self.is_feasible |= self.state.floating;
                return Ok(Ending::Finished);
            }
            self.state.lift_floor(self.side);
        }
        self.is_feasible |= self.state.floating;
        invariants::assert_phase(self.state, self.source, self.epsilon, self.range.real() * self.lines());
        Ok(Ending::Finished)
    }

    /// Drops all pairs, and keeps the prices.
    fn open_phase(&mut self) -> Result<(), Stop> {
        self.monitor.trace.phase(self.epsilon);
        self.state.sides.iter_mut().for_each(|side| side.mate.fill(NONE));
        let them = &mut self.state.sides[1 - self.first];
        if self.state.floating
            && let Some(least) = them.price.iter().copied().reduce(P::lesser)
        {
            them.floor.fill(least);
        }
        // Partners that bid, and bidders that may stay single, need the bidders' prices from the start.
        if self.alternates() || !self.state.floating {
            for line in 0..self.state.sides[self.first].count {
                self.reprice(line);
                self.monitor.tick(1)?;
            }
        }
        self.queues = self.state.sides.each_ref().map(|side| (0..side.count as u32).collect());
        (self.side, self.pairs) = (self.first, 0);
        Ok(())
    }

    /// Lets one side bid until none of it is left to. If the sides alternate, the turn ends with the first pair that is
    /// added, which is what makes the phase end.
    fn take_turn(&mut self, epsilons: Epsilons<P>) -> Result<Ending, Abort> {
        let (pairs_before, patience) = (self.pairs, tuning::STALL_BIDS * self.state.sides[self.side].count);
        let (mut pairs, mut idle) = (self.pairs, 0);
        while !(self.queues[self.side].is_empty() || (self.alternates() && self.pairs > pairs_before)) {
            let bids_before = self.monitor.stats.bids;
            self.iterate()?;
            idle = if self.pairs > pairs { 0 } else { idle + (self.monitor.stats.bids - bids_before).max(1) as usize };
            pairs = self.pairs;
            if idle <= patience {
                continue;
            } else if self.options.algorithm == Algorithm::Naive {
                return Ok(Ending::OverBudget);
            }
            idle = 0;
            self.test_feasibility()?;
            self.raise_epsilon(epsilons);
        }
        Ok(Ending::Finished)
    }

    fn iterate(&mut self) -> Result<(), Stop> {
        let threads = self.monitor.threads();
        match self.options.algorithm {
            Algorithm::Jacobi => self.bid_in_round(usize::MAX, 1),
            Algorithm::WithinBid => self.bid_in_round(1, threads),
            Algorithm::Hybrid => self.bid_in_round(tuning::TASKS_A_THREAD * threads, threads.min(2)),
            Algorithm::Asynchronous => self.bid_asynchronously(),
            _ => {
                if let Some(line) = self.next_bidder() {
                    let best = self.best(self.side, line);
                    self.bid(line, best).map(|bid| self.award(bid));
                }
                self.monitor.tick(1)
            }
        }
    }

    /// Adaptive scaling (§10.1.1): while no pair is added, ε rises towards the ceiling. A larger ε keeps ε-CS.
    fn raise_epsilon(&mut self, Epsilons { ceiling, divisor, .. }: Epsilons<P>) {
        if self.epsilon < ceiling {
            probe::mark("ε raised towards its ceiling");
            self.epsilon = P::from_real(self.epsilon.real() * divisor).lesser(ceiling);
            self.monitor.trace.set_epsilon(self.epsilon);
        }
    }

    /// The same with artificial pairs, if those are asked for.
    pub(super) fn scale_and_test(&mut self, epsilons: impl Fn(P) -> Epsilons<P>) -> Result<Ending, Abort> {
        let is_artificial = self.options.control.infeasibility == Infeasibility::Artificial;
        if !(self.state.floating && is_artificial) || self.options.algorithm == Algorithm::Naive {
            return self.scale(epsilons(self.range));
        }
        let floors = self.add_artificial_pairs();
        let epsilons = epsilons(self.range);
        let ending = self.scale(epsilons)?;
        if self.drop_artificial_pairs(floors) {
            self.search()?;
            // Only an ε as coarse as their cost has left them in use.
            return self.run_phase(Epsilons { ceiling: epsilons.last, ..epsilons });
        }
        Ok(ending)
    }
}
