//! The auction for transportation problems (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §5 and §10.3).
//!
//! Sources bid for lots from their shortlists. A bid is capped, so that one dear pair cannot inflate the prices, and ε rises when
//! the first phase stalls.

use bidflow_internal::asynchronous::{self, Market};
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Schedule, parallel, probe};
use bidflow_price::Stop;

use super::lots::Lots;
use crate::costs::{Offer, Query, Scratch};
use crate::transport::precision::LEAST_EPSILON;
use crate::transport::state::{Gap, State};
use crate::transport::tuning::{self, BID_CAP};
use crate::transport::{Algorithm, invariants};

struct Auction<'s, 'a, P> {
    state: &'s mut State<'a, P>,
    lots: Lots<P>,
    epsilon: P,
    /// The most that a bid adds beyond ε.
    cap: P,
    /// A common bid's sinks by the value of their next lots.
    nearest: MinHeap<P, (u32, P)>,
    scratch: Scratch<P>,
}

/// Runs phases down to `least` ε, and leaves a feasible plan. Returns whether the plan is within `gap`. The problem
/// must be feasible.
pub(crate) fn run<P: Scalar>(
    state: &mut State<'_, P>,
    algorithm: Algorithm,
    mut schedule: Schedule,
    least: f64,
    gap: f64,
    unit: f64,
) -> Result<Gap, Stop> {
    let side = state.side;
    let [sources, sinks] = [side, 1 - side].map(|side| state.mass[side].len());
    let mut auction = Auction {
        lots: Lots::new(state),
        state,
        epsilon: P::zero(),
        cap: P::zero(),
        nearest: MinHeap::default(),
        scratch: Scratch::default(),
    };
    loop {
        auction.lots.open_phase(auction.state);
        auction.state.revalidate(side);
        while !auction.lots.queue.is_empty() {
            auction.epsilon = P::from_real(schedule.epsilon().max(least));
            auction.cap = auction.cap.greater(auction.epsilon * P::from_real(BID_CAP));
            let budget = tuning::STALL_BIDS * (sources + sinks);
            match algorithm {
                Algorithm::Asynchronous => auction.bid_asynchronously(budget)?,
                _ => auction.bid_for_a_while(algorithm, budget)?,
            }
            if !auction.lots.queue.is_empty() {
                schedule.stalled();
            }
        }
        auction.state.note_rises(side);
        auction.state.plan = auction.lots.plan(side);
        invariants::assert_phase(auction.state, auction.epsilon);
        auction.state.monitor.end_phase(auction.epsilon.real() * unit);
        if auction.state.keep_plan(gap)? == Gap::Proved {
            return Ok(Gap::Proved);
        }
        // ε must stay well above the rounding of the prices and the costs in use, or bids would make no progress.
        let prices = auction.state.price[1 - side].iter().filter(|price| !price.is_unlimited());
        let prices = prices.chain(auction.state.plan.iter().map(|flow| &flow.cost));
        if !schedule.advance(prices.fold(least, |least, price| least.max(price.real().abs() * LEAST_EPSILON))) {
            return auction.state.tighten(side, |state, line| state.mass[side][line] > 0).map(|()| Gap::Open);
        }
    }
}

impl<P: Scalar> Auction<'_, '_, P> {
    fn bid_for_a_while(&mut self, algorithm: Algorithm, budget: usize) -> Result<(), Stop> {
        let (side, mut round) = (self.state.side, Vec::new());
        let first = self.state.monitor.stats.bids;
        while !self.lots.queue.is_empty() && self.state.monitor.stats.bids - first < budget as u64 {
            round.clear();
            round.extend(
                self.lots.queue.drain(..if algorithm == Algorithm::Jacobi { self.lots.queue.len() } else { 1 }),
            );
            let is_stale =
                |source: &u32| self.state.lists[side].offer(*source as usize, &self.state.price[1 - side]).is_stale();
            self.state.rescan(side, &round.iter().copied().filter(is_stale).collect::<Vec<_>>())?;
            self.state.monitor.stats.bids += round.len() as u64;
            self.state.monitor.tick(2 * tuning::VISIT_WORK * round.len())?;
            if matches!(algorithm, Algorithm::Auction | Algorithm::SimilarPersons) {
                self.bid_in_common(round[0], algorithm == Algorithm::Auction);
                continue;
            }
            let (lists, prices) = (&self.state.lists[side], &self.state.price[1 - side]);
            let threads = self.state.monitor.threads_for(round.len() * 2 * tuning::VISIT_WORK);
            if threads > 1 {
                probe::mark("threaded bids");
            }
            let offers =
                parallel::map(threads, round.len(), || (), |(), index| lists.offer(round[index] as usize, prices));
            round.iter().zip(offers).for_each(|(&source, offer)| self.bid_for_one_sink(source, offer));
        }
        Ok(())
    }

    fn bid_asynchronously(&mut self, budget: usize) -> Result<(), Stop> {
        let (source, side, threads) = (self.state.source, self.state.side, self.state.monitor.threads());
        let (prices, scans) = (self.state.price[1 - side].clone(), self.state.monitor.stats.scans);
        let scan = |&line: &u32, prices: &[P], scratch: &mut Scratch<P>| {
            source.offer(&Query::new(side, line as usize, prices, 2), scratch)
        };
        asynchronous::run(self, &prices, threads, budget.min(tuning::ASYNCHRONOUS_TASKS), scan);
        self.state.monitor.tick((self.state.monitor.stats.scans - scans) as usize * source.scan_work(side))
    }

    fn bid_for_one_sink(&mut self, source: u32, offer: Offer<P>) {
        let second = offer.second.lesser(offer.value + self.cap).greater(offer.value);
        self.lots.bid_for_one_sink(self.state, source, Offer { second, ..offer }, self.epsilon);
    }

    /// Similar persons: gathers the best lots until the supply is placed, and sets all that the source then holds to ε
    /// above the value of the next lot. With `thresholds`, a source in one sink looks for that lot in other sinks only.
    fn bid_in_common(&mut self, source: u32, thresholds: bool) {
        let (side, line) = (self.state.side, source as usize);
        let level = self.lots.gather_own(source);
        let value =
            |state: &State<'_, P>, (sink, cost): (u32, P)| (cost + state.price[1 - side][sink as usize], (sink, cost));
        self.nearest.clear();
        self.state.lists[side]
            .line(line)
            .map(|pair| value(self.state, pair))
            .for_each(|(value, pair)| self.nearest.push(value, pair));
        let (mut bound, mut last) = (self.state.lists[side].bounds[line], -P::INFINITY);
        let next = loop {
            let (known, (sink, cost)) = self.nearest.pop().unwrap_or((P::INFINITY, (0, P::zero())));
            if self.lots.left[line] > 0 && bound < known && !bound.is_unlimited() {
                self.state.source.entries(side, line, &mut self.scratch);
                self.nearest.clear();
                self.scratch
                    .entries
                    .iter()
                    .map(|&pair| value(self.state, pair))
                    .for_each(|(value, pair)| self.nearest.push(value, pair));
                bound = P::INFINITY;
                self.state.monitor.stats.scans += 1;
                continue;
            } else if known.is_unlimited() {
                break bound;
            }
            let Some(threshold) = self.lots.least_threshold(sink) else { continue };
            if cost + threshold <= known && self.lots.left[line] > 0 {
                self.lots.gather(source, sink, cost);
                last = known;
            } else if cost + threshold <= known && thresholds && self.lots.is_all_in(sink) {
                continue;
            } else if cost + threshold <= known {
                break known.lesser(bound);
            }
            self.nearest.push(cost + threshold, (sink, cost));
        };
        // A source whose sinks are all its own has nothing to take; feasibility rules that out while it has supply left.
        debug_assert_eq!(self.lots.left[line], 0);
        let level = level.greater(next.lesser(last + self.cap).greater(last) + self.epsilon);
        self.lots.award(self.state, source, |_| level);
    }
}

impl<P: Scalar> Market<P> for Auction<'_, '_, P> {
    type Task = u32;
    type Plan = Offer<P>;

    fn take(&mut self) -> Option<u32> {
        self.lots.queue.pop_front()
    }

    fn apply(&mut self, source: u32, offer: Offer<P>, changes: &mut Vec<(u32, P)>) {
        self.bid_for_one_sink(source, offer);
        changes.extend(self.lots.prices_at(source, &self.state.price[1 - self.state.side]));
        self.state.monitor.stats.bids += 1;
        self.state.monitor.stats.scans += 1;
    }
}
