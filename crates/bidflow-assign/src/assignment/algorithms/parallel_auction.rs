//! The parallel auctions (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §10.1.4).
//!
//! Several lines work out their bids on the same prices, and each partner goes to its highest bidder. The bound on the
//! bids is that of the auction with one bidder at a time.

use std::collections::VecDeque;
use std::sync::Mutex;

use bidflow_internal::parallel::{self, OnPanic};
use bidflow_internal::probe;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::auction::{Bid, Terms, place};
use crate::assignment::state::run::Run;
use crate::assignment::state::side::{Side, split};
use crate::assignment::tuning::{self, VISIT_WORK};
use crate::costs::{Query, Scratch};

/// What the threads of the asynchronous auction share.
struct Shared<'a, P> {
    us: &'a mut Side<P>,
    them: &'a mut Side<P>,
    queue: &'a mut VecDeque<u32>,
    /// The partners whose prices have changed, in order, from which each thread brings its own copy up to date.
    changes: Vec<u32>,
    scanning: usize,
    bids: usize,
    scans: u64,
}

impl<P: Scalar> Run<'_, P> {
    /// Rounds in which up to `block` lines bid on the same prices, each scan split into `parts`.
    pub(super) fn bid_in_rounds(
        &mut self,
        side: usize,
        terms: Terms<P>,
        budget: usize,
        block: usize,
        parts: usize,
    ) -> Result<(), Stop> {
        let (mut bids, mut round) = (0, Vec::new());
        while bids < budget && !self.state.queue.is_empty() {
            round.clear();
            round.extend(self.state.queue.drain(..block.min(self.state.queue.len())));
            let (us, them) = split(&mut self.state.sides, side);
            let threads_for_bids = self.monitor.threads_for(round.len() * tuning::VISIT_WORK);
            if threads_for_bids > 1 {
                probe::mark("threaded bids");
            }
            let bid_of = |_: &mut (), index: usize| terms.bid(us, round[index] as usize, &them.price);
            let mut offers = parallel::map(threads_for_bids, round.len(), || (), bid_of);
            let stale = round.iter().zip(&offers).filter(|(_, bid)| matches!(bid, Bid::Rescan));
            self.state.waiting.extend(stale.map(|(&line, _)| line));
            let rescanned = self.state.waiting.len();
            self.rescan_waiting(side, parts)?;
            self.state.queue.drain(..rescanned);

            let (us, them) = split(&mut self.state.sides, side);
            for (&line, bid) in round.iter().zip(&mut offers).filter(|(_, bid)| matches!(bid, Bid::Rescan)) {
                *bid = terms.bid(us, line as usize, &them.price);
            }
            // A higher bid for the same partner displaces an earlier one, so the highest wins.
            for (&line, &bid) in round.iter().zip(&offers) {
                match bid {
                    Bid::Raise { partner, price, .. } if price <= them.price[partner as usize] => {
                        self.state.queue.push_back(line)
                    }
                    _ => _ = place(bid, line as usize, us, them, &mut self.state.queue),
                }
            }
            bids += round.len();
            self.monitor.tick(VISIT_WORK * round.len())?;
        }
        self.end_turn(side, bids);
        Ok(())
    }

    /// Threads place bids under a lock, and scan outside it with prices that may be out of date. Such prices are too
    /// low, so the bound from the scan is still valid.
    pub(super) fn bid_asynchronously(&mut self, side: usize, terms: Terms<P>, budget: usize) -> Result<(), Stop> {
        let (source, monitor) = (self.source, &*self.monitor);
        let (us, them) = split(&mut self.state.sides, side);
        let width = us.lists.width();
        let mut copies = vec![them.price.clone(); monitor.threads()];
        let queue = &mut self.state.queue;
        let market = Mutex::new(Shared { us, them, queue, changes: Vec::new(), scanning: 0, bids: 0, scans: 0 });
        parallel::for_each(copies.len(), &mut copies, |_, prices| {
            let _guard = OnPanic(|| _ = market.lock().map(|mut shared| shared.bids = budget));
            let (mut scratch, mut known, mut scanned) = (Scratch::default(), 0, None);
            loop {
                let Ok(mut guard) = market.lock() else { return };
                let shared = &mut *guard;
                if let Some((line, bound)) = scanned.take() {
                    shared.us.lists.store(line, &scratch.scanner.found, bound);
                    shared.queue.push_front(line as u32);
                    shared.scanning -= 1;
                }
                if monitor.poll().is_err() {
                    return;
                }
                let Some(line) = shared.bid_until_stale(terms, budget) else {
                    if shared.scanning == 0 || shared.bids >= budget {
                        return;
                    }
                    drop(guard);
                    std::thread::yield_now();
                    continue;
                };
                shared.changes[known..].iter().for_each(|&at| prices[at as usize] = shared.them.price[at as usize]);
                known = shared.changes.len();
                drop(guard);
                scanned = Some((line, source.scan(&Query::new(side, line, prices, width), &mut scratch)));
            }
        });
        let (bids, scans) = market.into_inner().map_or((0, 0), |market| (market.bids, market.scans));
        self.monitor.stats.scans += scans;
        self.end_turn(side, bids);
        self.monitor.poll()?;
        self.monitor.tick(VISIT_WORK * bids)
    }
}

impl<P: Scalar> Shared<'_, P> {
    /// Places bids until a line needs a scan, and hands that line to the caller.
    fn bid_until_stale(&mut self, terms: Terms<P>, budget: usize) -> Option<usize> {
        while self.bids < budget {
            let line = self.queue.pop_front()? as usize;
            let bid = terms.bid(self.us, line, &self.them.price);
            match bid {
                Bid::Rescan => {
                    self.scanning += 1;
                    self.scans += 1;
                    return Some(line);
                }
                Bid::Raise { partner, .. } => self.changes.push(partner),
                Bid::Withdraw => {}
            }
            place(bid, line, self.us, self.them, self.queue);
            self.bids += 1;
        }
        None
    }
}
