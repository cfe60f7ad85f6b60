//! The book of a transportation auction (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §5).
//!
//! The scanned side bids, and is called the sources here. A sink's mass is split into lots, each with a contention
//! threshold and perhaps a holder; the sink's price is its least threshold. Bids take whole amounts, so no source is
//! expanded into copies. A bid first gathers lots, and is then awarded them at new thresholds.

use std::collections::VecDeque;

use bidflow_internal::NONE;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::trace::line;
use bidflow_internal::width::Scalar;

use crate::costs::Offer;
use crate::transport::state::{Flow, State, ends};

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

pub(super) struct Lots<P> {
    lots: Vec<Lot<P>>,
    spare: Vec<u32>,
    /// Each sink's lots by threshold, and each source's.
    offered: Vec<MinHeap<P>>,
    held: Vec<Vec<u32>>,
    /// What each source has yet to place. It is in the queue while that is positive.
    pub(super) left: Vec<i128>,
    pub(super) queue: VecDeque<u32>,
    /// The sinks at which the present bid has gathered lots, and how much at each.
    gathered: Vec<Gathered<P>>,
    amount_at: Vec<i128>,
}

impl<P: Scalar> Lots<P> {
    pub(super) fn new(state: &State<'_, P>) -> Self {
        let [sources, sinks] = [state.side, 1 - state.side].map(|side| state.mass[side].len());
        Self {
            lots: Vec::new(),
            spare: Vec::new(),
            offered: vec![MinHeap::default(); sinks],
            held: vec![Vec::new(); sources],
            left: Vec::new(),
            queue: VecDeque::new(),
            gathered: Vec::new(),
            amount_at: vec![0; sinks],
        }
    }

    /// Makes each sink one free lot at its price.
    pub(super) fn open_phase(&mut self, state: &State<'_, P>) {
        let side = state.side;
        self.lots.clear();
        self.spare.clear();
        self.held.iter_mut().for_each(Vec::clear);
        for sink in 0..self.offered.len() {
            self.offered[sink].clear();
            let (threshold, amount) = (state.price[1 - side][sink], state.mass[1 - side][sink]);
            if amount > 0 {
                self.add(Lot { holder: NONE, sink: sink as u32, cost: P::zero(), threshold, amount });
            }
        }
        self.left.clone_from(&state.mass[side]);
        self.queue.extend(state.massive(side).map(|source| source as u32));
    }

    /// The plan at the end of a phase.
    pub(super) fn plan(&self, side: usize) -> Vec<Flow<P>> {
        let held = self.lots.iter().filter(|lot| lot.amount > 0);
        held.map(|lot| Flow { ends: ends(side, lot.holder, lot.sink), cost: lot.cost, amount: lot.amount }).collect()
    }

    /// The sinks at which a source holds lots, with their prices.
    pub(super) fn prices_at(&self, source: u32, prices: &[P]) -> impl Iterator<Item = (u32, P)> {
        let sinks = self.held[source as usize].iter().map(|&lot| self.lots[lot as usize].sink);
        sinks.map(|sink| (sink, prices[sink as usize]))
    }

    fn add(&mut self, lot: Lot<P>) {
        let id = self.spare.pop().unwrap_or(self.lots.len() as u32);
        self.lots.resize(self.lots.len().max(id as usize + 1), lot);
        self.lots[id as usize] = lot;
        self.offered[lot.sink as usize].push(lot.threshold, id);
        if lot.holder != NONE {
            self.held[lot.holder as usize].push(id);
        }
    }

    /// The least threshold of a sink's lots that are on the market.
    pub(super) fn least_threshold(&mut self, sink: u32) -> Option<P> {
        loop {
            let (threshold, id) = self.offered[sink as usize].peek()?;
            if self.lots[id as usize].amount > 0 {
                return Some(threshold);
            }
            self.offered[sink as usize].pop();
            self.spare.push(id);
        }
    }

    /// Gathers from the lot that [`least_threshold`](Self::least_threshold) has found what `source` has yet to place, or all of it.
    pub(super) fn gather(&mut self, source: u32, sink: u32, cost: P) {
        let Some((threshold, id)) = self.offered[sink as usize].peek() else { return };
        if self.amount_at[sink as usize] == 0 {
            self.gathered.push(Gathered { sink, cost, threshold });
        }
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
        self.amount_at[sink as usize] += taken;
    }

    /// Takes a source's lots off the market, to be awarded again. Returns their greatest value.
    pub(super) fn gather_own(&mut self, source: u32) -> P {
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

    /// Whether all that has been gathered lies in this sink.
    pub(super) fn is_all_in(&self, sink: u32) -> bool {
        matches!(&self.gathered[..], [only] if only.sink == sink)
    }

    /// Gives `source` all that it has gathered, at thresholds that make each lot worth `level(sink)` or more.
    pub(super) fn award(&mut self, state: &mut State<'_, P>, source: u32, level: impl Fn(u32) -> P) {
        let (side, mut gathered) = (state.side, std::mem::take(&mut self.gathered));
        state.monitor.stats.price_rises += gathered.len() as u64;
        for Gathered { sink, cost, threshold: old } in gathered.drain(..) {
            let threshold = (level(sink) - cost).greater(old);
            let amount = std::mem::take(&mut self.amount_at[sink as usize]);
            self.add(Lot { holder: source, sink, cost, threshold, amount });
            let price = self.least_threshold(sink).unwrap_or(threshold);
            let old_price = std::mem::replace(&mut state.price[1 - side][sink as usize], price);
            let places = [line(side, source as usize), line(1 - side, sink as usize)];
            state.monitor.trace.bid(places, [old, threshold], Some(amount));
            state.monitor.trace.price_for(places[1], [old_price, price], Some(places[0]));
        }
        self.gathered = gathered;
    }

    /// A bid with similar objects (§5.1): takes the best sink's lots that are worth no more than the second best sink, and sets
    /// their thresholds ε above that. The source's other lots rise to ε above its best value, or a tiny amount could circle
    /// between two large lots with no price rise.
    pub(super) fn bid_for_one_sink(&mut self, state: &mut State<'_, P>, source: u32, offer: Offer<P>, epsilon: P) {
        let Offer { partner: sink, cost, value, second } = offer;
        let is_cheap = |threshold: P| cost + threshold <= second + epsilon / P::from_real(2.0);
        self.gather_own(source);
        while self.left[source as usize] > 0 && self.least_threshold(sink).is_some_and(is_cheap) {
            self.gather(source, sink, cost);
        }
        self.award(state, source, |other| if other == sink { second } else { value } + epsilon);
        if self.left[source as usize] > 0 {
            self.queue.push_back(source);
        }
    }
}
