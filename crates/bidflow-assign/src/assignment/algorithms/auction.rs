//! Bids, for rows and columns alike.
//!
//! With a floor, a bid is an iteration of the modified reverse auction; without, of the plain auction (Bertsekas,
//! *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §3.1, §3.4 and §9.1).
//!
//! An unmatched line takes its best partner, and raises that partner's price until it is ε worse than its second best.
//! A phase takes O(nm) from the prices of the one before.

use std::collections::VecDeque;

use bidflow_graph::memory::prefetch;
use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, probe};
use bidflow_price::{Stats, Stop};

use crate::assignment::state::run::{Abort, Run};
use crate::assignment::state::side::{Side, split};
use crate::assignment::tuning::{self, BID_CAP, LOOK_AHEAD, RESCAN_BATCH, VISIT_WORK};
use crate::costs::Offer;

/// The terms of one phase.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terms<P> {
    pub(super) epsilon: P,
    /// The most that a bid adds beyond ε. A line whose second choice is huge or absent must not inflate a price.
    pub(super) cap: P,
}

/// A bid that has been worked out but not placed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bid<P> {
    Raise {
        partner: u32,
        cost: P,
        price: P,
    },
    /// The line stays unmatched at its floor.
    Withdraw,
    /// The shortlist cannot tell.
    Rescan,
}

/// When a bidder whose shortlist cannot tell has its line scanned.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rescans {
    Singly,
    /// While many wait to bid, their lines are scanned against the same prices, which threads can share. They then bid in
    /// their order (§10.1.4).
    Together,
}

impl<P: Scalar> Terms<P> {
    #[inline(always)]
    pub(super) fn bid(&self, us: &Side<P>, line: usize, prices: &[P]) -> Bid<P> {
        let Offer { partner, cost, value, second } = us.lists.offer(line, prices);
        let reserve = us.reserve(line);
        if value.lesser(second) + self.epsilon >= reserve {
            Bid::Withdraw
        } else if second < value {
            Bid::Rescan
        } else {
            let rise = ((second - value).lesser(self.cap) + self.epsilon).lesser(reserve - value);
            Bid::Raise { partner, cost, price: prices[partner as usize] + rise }
        }
    }
}

/// Carries out a bid on the partners' side alone, to be completed by [`Side::follow`], and queues the line that it
/// displaces. Returns whether the matching has grown.
#[inline(always)]
pub(super) fn place<P: Scalar>(
    bid: Bid<P>,
    line: usize,
    us: &mut Side<P>,
    them: &mut Side<P>,
    queue: &mut VecDeque<u32>,
) -> bool {
    let Bid::Raise { partner, cost, price } = bid else {
        // A line that has no floor and no partner at all stays unsettled, for the feasibility search to find.
        us.price[line] = us.floor.get(line).copied().unwrap_or_default();
        return false;
    };
    them.price[partner as usize] = price;
    them.paid[partner as usize] = cost;
    let displaced = std::mem::replace(&mut them.mate[partner as usize], line as u32);
    if displaced != NONE {
        if queue.len() <= LOOK_AHEAD {
            us.lists.prefetch(displaced as usize);
        }
        queue.push_back(displaced);
    }
    displaced == NONE
}

/// Starts fetching what the next few bids will read. Each read of a bid depends on the one before.
#[inline(always)]
pub(super) fn fetch_ahead<P: Scalar>(us: &Side<P>, them: &Side<P>, queue: &VecDeque<u32>) {
    us.lists.prefetch_ahead(queue);
    if them.count > probe::switch(tuning::CACHED_NODES, 2)
        && !us.lists.is_banded
        && let Some(&soon) = queue.get(tuning::LOOK_AHEAD / 2)
    {
        probe::mark("price prefetch");
        prefetch(&us.mate, soon as usize);
        let with_holders = us.lists.width() <= tuning::MOST_FETCHES;
        for (partner, _) in us.lists.line(soon as usize) {
            prefetch(&them.price, partner as usize);
            if with_holders {
                prefetch(&them.mate, partner as usize);
            }
        }
    }
}

/// Bids, with each scan counted as several.
#[inline]
pub(super) fn work_done(stats: &Stats) -> u64 {
    stats.bids + tuning::BIDS_A_SCAN * stats.scans
}

impl<P: Scalar> Run<'_, P> {
    /// Lets the queued lines bid one at a time, up to `budget` bids, or until only `rest` are queued. Returns how
    /// many pairs were added.
    pub(super) fn bid_in_turn(
        &mut self,
        side: usize,
        terms: Terms<P>,
        budget: usize,
        rescans: Rescans,
        rest: usize,
    ) -> Result<usize, Stop> {
        let repays_batches =
            RESCAN_BATCH * self.source.scan_work(side) >= probe::switch(tuning::WORK_WORTH_A_THREAD, 0);
        let (mut bids, mut added) = (0, 0);
        let first_work = work_done(&self.monitor.stats);
        let first_scans = self.monitor.stats.scans;
        while bids as u64 + work_done(&self.monitor.stats) - first_work < budget as u64 {
            let state = &mut *self.state;
            let (us, them) = split(&mut state.sides, side);
            let next = if state.waiting.len() < RESCAN_BATCH && state.queue.len() > rest {
                state.queue.pop_front()
            } else {
                None
            };
            let Some(line) = next.map(|line| line as usize) else {
                if state.waiting.is_empty() {
                    break;
                }
                self.rescan_waiting(side, 1)?;
                continue;
            };
            fetch_ahead(us, them, &state.queue);
            let mut bid = terms.bid(us, line, &them.price);
            if matches!(bid, Bid::Rescan) {
                // When lists serve one bid each, those scanned together would be stale before their turn.
                let is_wide = state.queue.len() + state.waiting.len() >= probe::switch(tuning::RESCAN_BATCH, 2);
                if rescans == Rescans::Together && repays_batches && is_wide && us.lists.wanted == us.lists.width() {
                    state.waiting.push(line as u32);
                    continue;
                }
                us.lists.rescan(self.source, side, line, &them.price, &mut state.scratch);
                bid = terms.bid(us, line, &them.price);
                self.monitor.stats.scans += 1;
                self.monitor.tick(self.source.scan_work(side))?;
            }
            added += usize::from(place(bid, line, us, them, &mut state.queue));
            bids += 1;
            self.monitor.tick(VISIT_WORK)?;
        }
        self.state.queue.extend(self.state.waiting.drain(..));
        self.end_turn(side, bids);
        let scans = (self.monitor.stats.scans - first_scans) as usize;
        self.state.sides[side].lists.adapt(scans, bids);
        Ok(added)
    }

    pub(super) fn end_turn(&mut self, side: usize, bids: usize) {
        let (us, them) = split(&mut self.state.sides, side);
        us.follow(them);
        self.monitor.stats.bids += bids as u64;
        self.monitor.stats.price_rises += bids as u64;
    }

    /// Rescans the waiting lines together, each in `parts` pieces, and returns them to the front of the queue.
    pub(super) fn rescan_waiting(&mut self, side: usize, parts: usize) -> Result<(), Stop> {
        let state = &mut *self.state;
        let (us, them) = split(&mut state.sides, side);
        let lines = (side, &state.waiting[..]);
        us.lists.rescan_many(self.source, lines, &them.price, parts, &mut state.workers, self.monitor)?;
        state.waiting.drain(..).rev().for_each(|line| state.queue.push_front(line));
        Ok(())
    }

    /// The naive auction (§2). With ε = 0 it need not end, so it gets a few bids a line.
    pub(crate) fn bid_naively(&mut self, side: usize, ceiling: f64) -> Result<(), Abort> {
        let count = self.state.sides[side].count;
        let step = BID_CAP * self.typical_step(side).min(ceiling);
        let terms = Terms { epsilon: P::zero(), cap: P::from_real(if self.survey.whole { step.ceil() } else { step }) };
        self.state.queue.clear();
        self.state.queue.extend(0..count as u32);
        self.bid_in_turn(side, terms, tuning::QUICK_PASSES * count, Rescans::Singly, 0)?;
        self.monitor.end_phase(0.0);
        Ok(())
    }
}
