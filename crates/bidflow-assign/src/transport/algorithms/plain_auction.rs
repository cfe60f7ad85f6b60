//! The auction for transportation problems as printed (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §5 and §10.3).
//!
//! Each bid looks at all of its source's sinks, and goes as high as ε-CS allows. Phases repeat the auction with a falling ε.

use std::cmp::Ordering;

use bidflow_internal::heap::MinHeap;
use bidflow_internal::trace::line;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Schedule, asynchronous, parallel};
use bidflow_price::Stop;

use super::lots::Lots;
use crate::costs::{Offer, Scratch, Source};
use crate::transport::state::{Gap, State};
use crate::transport::{Algorithm, invariants, tuning};

struct Auction<'s, 'a, P> {
    state: &'s mut State<'a, P>,
    lots: Lots<P>,
    epsilon: P,
    /// With no other sink to go to, the paper's bid is infinite. One that spans the costs does as well.
    range: P,
    scratch: Scratch<P>,
}

/// Runs phases down to `least` ε, and leaves a feasible plan. The problem must be feasible.
pub(super) fn run<P: Scalar>(
    state: &mut State<'_, P>,
    algorithm: Algorithm,
    mut schedule: Schedule,
    [least, range]: [f64; 2],
    gap: f64,
) -> Result<Gap, Stop> {
    let (side, lots) = (state.side, Lots::new(state));
    state.monitor.trace.start_prices(|sink| line(1 - side, sink), &state.price[1 - side]);
    let mut auction =
        Auction { state, lots, epsilon: P::zero(), range: P::from_real(range), scratch: Scratch::default() };
    loop {
        auction.epsilon = P::from_real(schedule.epsilon().max(least));
        auction.run_phase(algorithm)?;
        if auction.state.keep_plan(gap)? == Gap::Proved {
            return Ok(Gap::Proved);
        } else if !schedule.advance(least) {
            return auction.state.tighten(side, |state, line| state.mass[side][line] > 0).map(|()| Gap::Open);
        }
    }
}

/// A source's best sink, and the value of its second best.
fn offer<P: Scalar>(
    costs: &dyn Source<P>,
    side: usize,
    source: u32,
    prices: &[P],
    scratch: &mut Scratch<P>,
) -> Offer<P> {
    costs.entries(side, source as usize, scratch);
    scratch.entries.retain(|entry| !prices[entry.0 as usize].is_unlimited());
    Offer::among(&scratch.entries, prices)
}

impl<P: Scalar> Auction<'_, '_, P> {
    fn run_phase(&mut self, algorithm: Algorithm) -> Result<(), Stop> {
        self.state.monitor.trace.phase(self.epsilon);
        self.lots.open_phase(self.state);
        while !self.lots.queue.is_empty() {
            let bids = self.state.monitor.stats.bids;
            match algorithm {
                Algorithm::Asynchronous => self.bid_asynchronously(),
                Algorithm::Jacobi => self.bid_in_round(self.lots.queue.len()),
                Algorithm::SimilarObjects => self.bid_in_round(1),
                _ => self.bid_in_common(algorithm == Algorithm::Auction),
            }
            let scans = self.state.monitor.stats.bids - bids;
            self.state.monitor.stats.scans += scans;
            self.state.monitor.tick(scans as usize * self.state.source.scan_work(self.state.side))?;
        }
        self.state.plan = self.lots.plan(self.state.side);
        invariants::assert_phase(self.state, self.epsilon);
        self.state.monitor.end_phase(self.epsilon.real() / self.state.monitor.trace.per_cost);
        Ok(())
    }

    fn bid_for_one_sink(&mut self, source: u32, offer: Offer<P>) {
        let second = if offer.second.is_unlimited() { offer.value + self.range } else { offer.second };
        self.lots.bid_for_one_sink(self.state, source, Offer { second, ..offer }, self.epsilon);
        self.state.monitor.stats.bids += 1;
    }

    /// Similar objects (§5.1): `count` sources bid on the same prices, and the highest bid for each sink is served first.
    fn bid_in_round(&mut self, count: usize) {
        let sources: Vec<u32> = self.lots.queue.drain(..count).collect();
        let (costs, side, prices) = (self.state.source, self.state.side, &self.state.price[1 - self.state.side]);
        let scan = |scratch: &mut Scratch<P>, index: usize| {
            (sources[index], offer(costs, side, sources[index], prices, scratch))
        };
        let mut offers = parallel::map(self.state.monitor.threads(), count, Scratch::default, scan);
        let height = |offer: &Offer<P>| offer.second - offer.cost;
        offers.sort_by(|a, b| height(&b.1).partial_cmp(&height(&a.1)).unwrap_or(Ordering::Equal));
        offers.into_iter().for_each(|(source, offer)| self.bid_for_one_sink(source, offer));
    }

    /// The same by threads that scan on prices which lag.
    fn bid_asynchronously(&mut self) {
        let (costs, side, threads) = (self.state.source, self.state.side, self.state.monitor.threads());
        let scan = |&source: &u32, prices: &[P], scratch: &mut Scratch<P>| offer(costs, side, source, prices, scratch);
        let prices = self.state.price[1 - side].clone();
        asynchronous::run(self, &prices, threads, tuning::ASYNCHRONOUS_TASKS, scan);
    }

    /// Similar persons (§5.2): a source gathers the best lots until its supply is placed, and sets all that it then holds to ε
    /// above the value of the next lot. With `thresholds`, a source in one sink looks for that lot in other sinks only.
    fn bid_in_common(&mut self, thresholds: bool) {
        let Some(source) = self.lots.queue.pop_front() else { return };
        let own_level = self.lots.gather_own(source);
        self.state.source.entries(self.state.side, source as usize, &mut self.scratch);
        let mut sinks = MinHeap::<P, (u32, P)>::default();
        self.scratch.entries.iter().for_each(|&pair| offer_next_lot(&mut self.lots, pair, &mut sinks));
        let mut last = -P::INFINITY;
        while self.lots.left[source as usize] > 0
            && let Some((value, (sink, cost))) = sinks.pop()
        {
            self.lots.gather(source, sink, cost);
            offer_next_lot(&mut self.lots, (sink, cost), &mut sinks);
            last = value;
        }
        // A source whose sinks are all its own has nothing to take; feasibility rules that out while it has supply left.
        debug_assert_eq!(self.lots.left[source as usize], 0);
        let next =
            std::iter::from_fn(|| sinks.pop()).find(|&(_, (sink, _))| !(thresholds && self.lots.is_all_in(sink)));
        let level = own_level.greater(next.map_or(last + self.range, |lot| lot.0) + self.epsilon);
        self.lots.award(self.state, source, |_| level);
        self.state.monitor.stats.bids += 1;
    }
}

/// Lists a sink by the value of its next lot, if it has one.
fn offer_next_lot<P: Scalar>(lots: &mut Lots<P>, (sink, cost): (u32, P), sinks: &mut MinHeap<P, (u32, P)>) {
    if let Some(threshold) = lots.least_threshold(sink) {
        sinks.push(cost + threshold, (sink, cost));
    }
}

impl<P: Scalar> asynchronous::Market<P> for Auction<'_, '_, P> {
    type Task = u32;
    type Plan = Offer<P>;

    fn take(&mut self) -> Option<u32> {
        self.lots.queue.pop_front()
    }

    fn apply(&mut self, source: u32, offer: Offer<P>, changes: &mut Vec<(u32, P)>) {
        self.bid_for_one_sink(source, offer);
        changes.extend(self.lots.prices_at(source, &self.state.price[1 - self.state.side]));
    }
}
