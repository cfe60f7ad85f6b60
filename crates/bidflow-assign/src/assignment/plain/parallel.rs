//! The parallel forms of an iteration (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*,
//! §10.1.4).

use std::cmp::Ordering;

use bidflow_internal::width::Scalar;
use bidflow_internal::{asynchronous, parallel};
use bidflow_price::Stop;

use super::market::{Bid, Market};
use crate::assignment::tuning;
use crate::costs::{Offer, Query, Scratch};

impl<P: Scalar> Market<'_, P> {
    /// Up to `block` lines bid on the same prices, each scan split into `parts`. Each partner goes to its highest bidder.
    pub(super) fn bid_in_round(&mut self, block: usize, parts: usize) -> Result<(), Stop> {
        let lines: Vec<usize> = std::iter::from_fn(|| self.next_bidder()).take(block).collect();
        let (source, side, prices) = (self.source, self.side, &self.state.sides[1 - self.side].price);
        source.prices_fell(side);
        let scan = |scratch: &mut Scratch<P>, task: usize| {
            let (line, part) = (lines[task / parts], task % parts);
            if parts == 1 {
                source.entries(side, line, scratch);
                return Offer::among(&scratch.entries, prices);
            }
            let span = part * prices.len() / parts..(part + 1) * prices.len() / parts;
            source.offer(&Query { span, ..Query::new(side, line, prices, 2) }, scratch)
        };
        let scanned = parallel::map(self.monitor.threads(), lines.len() * parts, Scratch::default, scan);
        let offers = scanned.chunks(parts).map(|parts| parts.iter().copied().fold(Offer::NONE, Offer::merge));
        let mut bids: Vec<Bid<P>> =
            lines.iter().zip(offers).filter_map(|(&line, offer)| self.bid(line, offer)).collect();
        bids.sort_by(|a, b| {
            a.partner.cmp(&b.partner).then(b.price().partial_cmp(&a.price()).unwrap_or(Ordering::Equal))
        });
        for rivals in bids.chunk_by(|a, b| a.partner == b.partner) {
            self.award(rivals[0]);
            self.queues[side].extend(rivals[1..].iter().map(|bid| bid.line as u32));
        }
        self.monitor.stats.scans += lines.len() as u64;
        self.monitor.tick(lines.len() * source.scan_work(side))
    }

    /// Threads scan on prices that lag.
    pub(super) fn bid_asynchronously(&mut self) -> Result<(), Stop> {
        let (source, side, prices) = (self.source, self.side, self.state.sides[1 - self.side].price.clone());
        let (threads, scans) = (self.monitor.threads(), self.monitor.stats.scans);
        let scan = |&line: &usize, prices: &[P], scratch: &mut Scratch<P>| {
            source.entries(side, line, scratch);
            Offer::among(&scratch.entries, prices)
        };
        asynchronous::run(self, &prices, threads, tuning::ASYNCHRONOUS_TASKS, scan);
        self.monitor.tick((self.monitor.stats.scans - scans) as usize * source.scan_work(side))
    }
}

impl<P: Scalar> asynchronous::Market<P> for Market<'_, P> {
    type Task = usize;
    type Plan = Offer<P>;

    fn take(&mut self) -> Option<usize> {
        self.next_bidder()
    }

    fn apply(&mut self, line: usize, best: Offer<P>, changes: &mut Vec<(u32, P)>) {
        self.monitor.stats.scans += 1;
        if let Some(bid) = self.bid(line, best)
            && self.award(bid)
        {
            changes.push((bid.partner as u32, bid.price()));
        }
    }
}
