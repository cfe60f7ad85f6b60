//! What the plain auctions share: prices, the lines that wait, and the two halves of an iteration (Bertsekas, *Auction
//! Algorithms for Network Flow Problems: A Tutorial Introduction*, §2.1 and §3.1).
//!
//! Costs stand for the paper's benefits with the sign turned, so a *value* is a cost plus a price, and the least is best.

use std::collections::VecDeque;

use bidflow_internal::trace::line as place;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE};

use super::third_best::ThirdBest;
use crate::assignment::Algorithm;
use crate::assignment::options::Options;
use crate::assignment::state::memory::State;
use crate::assignment::state::side::split;
use crate::costs::{Offer, Source};

pub(super) struct Market<'a, P> {
    pub(super) state: &'a mut State<P>,
    pub(super) source: &'a dyn Source<P>,
    pub(super) options: &'a Options,
    pub(super) monitor: &'a mut Monitor,
    /// The side that bids first, and the side whose turn it is.
    pub(super) first: usize,
    pub(super) side: usize,
    pub(super) queues: [VecDeque<u32>; 2],
    pub(super) epsilon: P,
    /// The greatest size of a cost.
    pub(super) range: P,
    pub(super) pairs: usize,
    pub(super) is_feasible: bool,
    third_best: Option<ThirdBest<P>>,
}

#[derive(Clone, Copy)]
pub(super) struct Bid<P> {
    pub(super) line: usize,
    pub(super) partner: usize,
    cost: P,
    /// The partner's value to the bidder at the price that it offers.
    level: P,
}

impl<P: Scalar> Bid<P> {
    pub(super) fn price(&self) -> P {
        self.level - self.cost
    }
}

impl<'a, P: Scalar> Market<'a, P> {
    pub(super) fn new(
        state: &'a mut State<P>,
        source: &'a dyn Source<P>,
        options: &'a Options,
        first: usize,
        monitor: &'a mut Monitor,
    ) -> Self {
        state.reset();
        Self {
            third_best: (options.plain.third_best && options.bids_singly()).then(|| ThirdBest::new(source.shape())),
            state,
            source,
            options,
            monitor,
            first,
            side: first,
            queues: Default::default(),
            epsilon: P::zero(),
            range: P::zero(),
            pairs: 0,
            is_feasible: false,
        }
    }

    pub(super) fn lines(&self) -> f64 {
        self.source.shape().iter().sum::<usize>() as f64
    }

    pub(super) fn alternates(&self) -> bool {
        self.options.algorithm == Algorithm::ForwardReverse
    }

    /// The next line that is to bid.
    pub(super) fn next_bidder(&mut self) -> Option<usize> {
        let (us, queue) = (&self.state.sides[self.side], &mut self.queues[self.side]);
        std::iter::from_fn(|| queue.pop_front()).map(|line| line as usize).find(|&line| us.is_unsettled(line))
    }

    /// A line's best partner, the first of equals, and the second best value.
    pub(super) fn best(&mut self, side: usize, line: usize) -> Offer<P> {
        let State { sides, scratch, .. } = &mut *self.state;
        let prices = &sides[1 - side].price;
        if let Some(offer) = self.third_best.as_mut().and_then(|memory| memory.recall(side, line, prices)) {
            return offer;
        }
        self.monitor.stats.scans += 1;
        self.monitor.stats.work += self.source.scan_work(side) as u64;
        self.source.entries(side, line, scratch);
        match &mut self.third_best {
            Some(memory) => memory.scan(side, line, &scratch.entries, prices),
            None => Offer::among(&scratch.entries, prices),
        }
    }

    /// Sets a bidder's price as low as its costs allow.
    pub(super) fn reprice(&mut self, line: usize) {
        let value = self.best(self.first, line).value.lesser(self.state.sides[self.first].reserve(line));
        self.state.sides[self.first].price[line] = if value.is_unlimited() { P::zero() } else { -value };
    }

    /// The bidding phase: the price at which the best partner is ε worse than the second best. A line that may stay single
    /// bids no further than that is worth (§9.1), and may not bid at all.
    pub(super) fn bid(&mut self, line: usize, Offer { partner, cost, value, second }: Offer<P>) -> Option<Bid<P>> {
        let us = &self.state.sides[self.side];
        if !us.floor.is_empty() && value + self.epsilon >= us.reserve(line) {
            self.set_own_price(line, us.floor[line]);
            return None;
        } else if value.is_unlimited() {
            self.queues[self.side].push_back(line as u32);
            return None;
        }
        // With no second choice the paper's bid is infinite. Any that spans the costs does as well.
        let second = if second.is_unlimited() { value + self.range + self.range } else { second.greater(value) };
        let bid =
            Bid { line, partner: partner as usize, cost, level: (second + self.epsilon).lesser(us.reserve(line)) };
        let (ends, present) = (self.places(&bid), self.state.sides[1 - self.side].price[bid.partner]);
        self.monitor.trace.bid(ends, [present, bid.price()], None);
        self.monitor.stats.bids += 1;
        Some(bid)
    }

    /// The assignment phase: the partner goes to the bidder at its price. A bid that rests on old prices, and would raise none
    /// by ε, is cancelled (§10.1.4). Returns whether it stands.
    pub(super) fn award(&mut self, bid: Bid<P>) -> bool {
        let ([bidder, partner], side) = (self.places(&bid), self.side);
        let present = self.state.sides[1 - side].price[bid.partner];
        // A quarter of ε is left for the rounding of floats.
        if bid.price() < present + (self.epsilon - self.epsilon / P::from_real(4.0)) {
            self.queues[side].push_back(bid.line as u32);
            return false;
        }
        self.monitor.trace.price_for(partner, [present, bid.price()], Some(bidder));
        self.monitor.stats.price_rises += 1;
        self.set_own_price(bid.line, -bid.level);
        let (us, them) = split(&mut self.state.sides, side);
        them.price[bid.partner] = bid.price();
        match us.take(bid.line, them, bid.partner, bid.cost) {
            NONE => self.pairs += 1,
            displaced => {
                us.mate[displaced as usize] = NONE;
                self.queues[side].push_back(displaced);
            }
        }
        true
    }

    /// The trace shows a bidder's own price only where the other side bids on it.
    fn set_own_price(&mut self, line: usize, price: P) {
        let old = std::mem::replace(&mut self.state.sides[self.side].price[line], price);
        if self.alternates() || self.side != self.first {
            self.monitor.trace.price(place(self.side, line), [old, price]);
        }
    }

    fn places(&self, bid: &Bid<P>) -> [bidflow_price::Place; 2] {
        [place(self.side, bid.line), place(1 - self.side, bid.partner)]
    }
}
