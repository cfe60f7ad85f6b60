//! The auction for transportation problems (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §5 and §10.3).
//!
//! The scanned side bids, and is called the sources here. A sink's mass is split into lots, each with a contention
//! threshold and perhaps a holder; the sink's price is its least threshold. Bids take whole amounts, so no source is
//! expanded into copies.

use std::collections::VecDeque;

use bidflow_internal::asynchronous::{self, Market};
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, Schedule, parallel, probe};
use bidflow_price::Stop;

use crate::costs::{Offer, Query, Scratch};
use crate::transport::precision::LEAST_EPSILON;
use crate::transport::state::{Flow, Gap, State, ends};
use crate::transport::{Algorithm, invariants, tuning};
use crate::tuning::{BID_CAP, BIDS_WORTH_A_THREAD};

#[derive(Clone, Copy)]
struct Lot<P> {
    holder: u32,
    sink: u32,
    cost: P,
    threshold: P,
    /// Zero once the lot is gone; its entry in the sink's heap is dropped when it comes up.
    amount: i128,
}

struct Gathered<P> {
    sink: u32,
    cost: P,
    /// That of the first lot taken there.
    threshold: P,
}

struct Auction<'s, 'a, P> {
    state: &'s mut State<'a, P>,
    lots: Vec<Lot<P>>,
    spare_lots: Vec<u32>,
    /// Each sink's lots by threshold, and each source's.
    offered: Vec<MinHeap<P>>,
    held: Vec<Vec<u32>>,
    /// What each source has yet to place. It is in the queue while that is positive.
    left: Vec<i128>,
    queue: VecDeque<u32>,
    epsilon: P,
    /// The most that a bid adds beyond ε.
    cap: P,
    /// A common bid's sinks by the value of their next lots, and the sinks at which it has gathered lots.
    nearest: MinHeap<P, (u32, P)>,
    gathered: Vec<Gathered<P>>,
    amount_at: Vec<i128>,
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
        state,
        lots: Vec::new(),
        spare_lots: Vec::new(),
        offered: vec![MinHeap::default(); sinks],
        held: vec![Vec::new(); sources],
        left: Vec::new(),
        queue: VecDeque::new(),
        epsilon: P::zero(),
        cap: P::zero(),
        nearest: MinHeap::default(),
        gathered: Vec::new(),
        amount_at: vec![0; sinks],
        scratch: Scratch::default(),
    };
    loop {
        auction.open_phase();
        while !auction.queue.is_empty() {
            auction.epsilon = P::from_real(schedule.epsilon().max(least));
            auction.cap = auction.cap.greater(auction.epsilon * P::from_real(BID_CAP));
            let budget = tuning::STALL_BIDS * (sources + sinks);
            match algorithm {
                Algorithm::Asynchronous => auction.bid_asynchronously(budget)?,
                _ => auction.bid_for_a_while(algorithm, budget)?,
            }
            if !auction.queue.is_empty() {
                schedule.stalled();
            }
        }
        auction.state.note_rises(side);
        let held = auction.lots.iter().filter(|lot| lot.amount > 0);
        auction.state.plan = held
            .map(|lot| Flow { ends: ends(side, lot.holder, lot.sink), cost: lot.cost, amount: lot.amount })
            .collect();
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
    fn open_phase(&mut self) {
        let side = self.state.side;
        self.lots.clear();
        self.spare_lots.clear();
        self.held.iter_mut().for_each(Vec::clear);
        for sink in 0..self.offered.len() {
            self.offered[sink].clear();
            let (threshold, amount) = (self.state.price[1 - side][sink], self.state.mass[1 - side][sink]);
            if amount > 0 {
                self.add_lot(Lot { holder: NONE, sink: sink as u32, cost: P::zero(), threshold, amount });
            }
        }
        self.left.clone_from(&self.state.mass[side]);
        self.queue.extend(self.state.massive(side).map(|source| source as u32));
        self.state.revalidate(side);
    }

    fn add_lot(&mut self, lot: Lot<P>) {
        let id = self.spare_lots.pop().unwrap_or(self.lots.len() as u32);
        self.lots.resize(self.lots.len().max(id as usize + 1), lot);
        self.lots[id as usize] = lot;
        self.offered[lot.sink as usize].push(lot.threshold, id);
        if lot.holder != NONE {
            self.held[lot.holder as usize].push(id);
        }
    }

    /// A sink's lot with the least threshold.
    fn cheapest(&mut self, sink: u32) -> Option<(P, u32)> {
        loop {
            let (threshold, id) = self.offered[sink as usize].peek()?;
            if self.lots[id as usize].amount > 0 {
                return Some((threshold, id));
            }
            self.offered[sink as usize].pop();
            self.spare_lots.push(id);
        }
    }

    /// Takes from a lot what `source` has yet to place, or all of it.
    fn take(&mut self, source: u32, id: u32) {
        let lot = &mut self.lots[id as usize];
        let (taken, holder) = (lot.amount.min(self.left[source as usize]), lot.holder as usize);
        lot.amount -= taken;
        if let Some(left) = self.left.get_mut(holder) {
            if lot.amount == 0 {
                self.held[holder].retain(|&other| other != id);
            }
            if *left == 0 {
                self.queue.push_back(holder as u32);
            }
            *left += taken;
        }
        self.left[source as usize] -= taken;
        self.amount_at[lot.sink as usize] += taken;
    }

    /// Takes a source's lots off the market, to be awarded again. Returns their greatest value.
    fn gather_own(&mut self, source: u32) -> P {
        let mut level = -P::INFINITY;
        for id in self.held[source as usize].drain(..) {
            let lot = &mut self.lots[id as usize];
            if self.amount_at[lot.sink as usize] == 0 {
                self.gathered.push(Gathered { sink: lot.sink, cost: lot.cost, threshold: lot.threshold });
            }
            self.amount_at[lot.sink as usize] += std::mem::take(&mut lot.amount);
            level = level.greater(lot.cost + lot.threshold);
        }
        level
    }

    fn note_sink(&mut self, sink: u32, cost: P, threshold: P) {
        if self.amount_at[sink as usize] == 0 {
            self.gathered.push(Gathered { sink, cost, threshold });
        }
    }

    /// Gives `source` all that it has gathered, at thresholds that make each lot worth `level(sink)` or more.
    fn award(&mut self, source: u32, level: impl Fn(u32) -> P) {
        self.state.monitor.stats.price_rises += self.gathered.len() as u64;
        while let Some(Gathered { sink, cost, threshold: old }) = self.gathered.pop() {
            let (threshold, amount) =
                ((level(sink) - cost).greater(old), std::mem::take(&mut self.amount_at[sink as usize]));
            self.add_lot(Lot { holder: source, sink, cost, threshold, amount });
            let price = self.cheapest(sink).map_or(threshold, |lot| lot.0);
            self.state.price[1 - self.state.side][sink as usize] = price;
        }
    }

    fn bid_for_a_while(&mut self, algorithm: Algorithm, budget: usize) -> Result<(), Stop> {
        let (side, mut round) = (self.state.side, Vec::new());
        let first = self.state.monitor.stats.bids;
        while !self.queue.is_empty() && self.state.monitor.stats.bids - first < budget as u64 {
            round.clear();
            round.extend(self.queue.drain(..if algorithm == Algorithm::Jacobi { self.queue.len() } else { 1 }));
            let is_stale =
                |source: &u32| self.state.lists[side].offer(*source as usize, &self.state.price[1 - side]).is_stale();
            self.state.rescan(side, &round.iter().copied().filter(is_stale).collect::<Vec<_>>())?;
            self.state.monitor.stats.bids += round.len() as u64;
            self.state.monitor.tick(tuning::BID_WORK * round.len())?;
            if matches!(algorithm, Algorithm::Auction | Algorithm::SimilarPersons) {
                self.bid_in_common(round[0], algorithm == Algorithm::Auction);
                continue;
            }
            let (lists, prices) = (&self.state.lists[side], &self.state.price[1 - side]);
            let threads = if round.len() < BIDS_WORTH_A_THREAD.get() { 1 } else { self.state.monitor.threads() };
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
        asynchronous::run(self, &prices, threads, budget.min(tuning::ASYNCHRONOUS_BIDS), scan);
        self.state.monitor.tick((self.state.monitor.stats.scans - scans) as usize * source.scan_work(side))
    }

    /// Similar objects: takes the best sink's lots that are worth no more than the second best sink. The source's other
    /// lots rise to ε above its best value, or a tiny amount could circle between two large lots with no price rise.
    fn bid_for_one_sink(&mut self, source: u32, Offer { partner: sink, cost, value, second }: Offer<P>) {
        let (second, epsilon) = (second.lesser(value + self.cap).greater(value), self.epsilon);
        self.gather_own(source);
        let is_cheap = |lot: &(P, u32)| cost + lot.0 <= second + epsilon / P::from_real(2.0);
        while self.left[source as usize] > 0
            && let Some((threshold, id)) = self.cheapest(sink).filter(is_cheap)
        {
            self.note_sink(sink, cost, threshold);
            self.take(source, id);
        }
        self.award(source, |other| if other == sink { second } else { value } + epsilon);
        if self.left[source as usize] > 0 {
            self.queue.push_back(source);
        }
    }

    /// Similar persons: gathers the best lots until the supply is placed, and sets all that the source then holds to ε
    /// above the value of the next lot. With `thresholds`, a source in one sink looks for that lot in other sinks only.
    fn bid_in_common(&mut self, source: u32, thresholds: bool) {
        let (side, line) = (self.state.side, source as usize);
        let level = self.gather_own(source);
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
            if self.left[line] > 0 && bound < known && !bound.is_unlimited() {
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
            let Some((threshold, id)) = self.cheapest(sink) else { continue };
            if cost + threshold <= known && self.left[line] > 0 {
                self.note_sink(sink, cost, threshold);
                self.take(source, id);
                last = known;
            } else if cost + threshold <= known
                && thresholds
                && self.gathered.len() == 1
                && self.gathered[0].sink == sink
            {
                continue;
            } else if cost + threshold <= known {
                break known.lesser(bound);
            }
            self.nearest.push(cost + threshold, (sink, cost));
        };
        // A source whose sinks are all its own has nothing to take; feasibility rules that out while it has supply left.
        debug_assert_eq!(self.left[line], 0);
        let level = level.greater(next.lesser(last + self.cap).greater(last) + self.epsilon);
        self.award(source, |_| level);
    }
}

impl<P: Scalar> Market<P> for Auction<'_, '_, P> {
    type Task = u32;
    type Plan = Offer<P>;

    fn take(&mut self) -> Option<u32> {
        self.queue.pop_front()
    }

    fn apply(&mut self, source: u32, offer: Offer<P>, changes: &mut Vec<(u32, P)>) {
        self.bid_for_one_sink(source, offer);
        let prices = &self.state.price[1 - self.state.side];
        let held = self.held[source as usize].iter().map(|&lot| self.lots[lot as usize].sink);
        changes.extend(held.map(|sink| (sink, prices[sink as usize])));
        self.state.monitor.stats.bids += 1;
        self.state.monitor.stats.scans += 1;
    }
}
