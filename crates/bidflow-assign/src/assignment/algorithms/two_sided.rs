//! The end of a phase on a sparse square problem, with rows and columns bidding in turn.
//!
//! The last few bidders make most of a forward auction's bids, as each wanders until it meets one of the last free
//! partners. When those bid too, the two sides meet halfway (Bertsekas, *Auction Algorithms for Network Flow Problems: A
//! Tutorial Introduction*, §3.4).

use std::collections::VecDeque;

use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, probe};
use bidflow_price::Stop;

use super::auction::{Bid, Rescans, Terms, fetch_ahead};
use crate::assignment::state::run::Run;
use crate::assignment::state::side::split;
use crate::assignment::tuning::{self, LOOK_AHEAD, VISIT_WORK};

impl<P: Scalar> Run<'_, P> {
    /// Whether all lines must be matched, and changing sides costs nothing, since no list can go stale.
    pub(super) fn can_bid_from_both_sides(&mut self, side: usize, stalled: bool) -> bool {
        let (us, them) = split(&mut self.state.sides, side);
        // In a band the last bidders seldom go far, and the transposed lists would cost more than they save.
        if us.lists.is_banded && !stalled {
            return false;
        }
        let square = us.floor.is_empty() && them.floor.is_empty();
        if square && them.lists.width() == 0 {
            them.lists.transpose(&us.lists, them.count);
        }
        square && us.lists.is_whole() && them.lists.is_whole()
    }

    /// Lets the queued lines bid alone while they are many, and then both sides. `left` is how many were queued when
    /// both last did. They do so again only once a pair has been added, which makes the phase end.
    pub(super) fn take_two_sided_turn(
        &mut self,
        side: usize,
        terms: Terms<P>,
        budget: usize,
        left: &mut usize,
    ) -> Result<usize, Stop> {
        let few = (self.state.sides[side].count / tuning::TWO_SIDED_SHARE.get()).min(left.saturating_sub(1));
        let queued = self.state.queue.len();
        if queued > few {
            self.bid_in_turn(side, terms, budget, Rescans::Singly, few)?;
        } else {
            self.bid_from_both_sides(side, terms, budget)?;
            *left = self.state.queue.len();
        }
        Ok(queued - self.state.queue.len())
    }

    fn bid_from_both_sides(&mut self, first: usize, terms: Terms<P>, budget: usize) -> Result<(), Stop> {
        probe::mark("two-sided bids");
        let mut queues = [VecDeque::new(), VecDeque::new()];
        for (queue, lines) in queues.iter_mut().zip(&self.state.sides) {
            queue.extend((0..lines.count as u32).filter(|&line| lines.mate[line as usize] == NONE));
        }
        for &line in &queues[first] {
            self.reprice(first, line as usize);
        }
        let (mut side, mut left) = (1 - first, queues[first].len());
        let last_bid = self.monitor.stats.bids + budget as u64;
        while left > 0 && self.monitor.stats.bids < last_bid && !queues[side].is_empty() {
            // A turn adds at least one pair, so the alternation ends.
            let (before, turn_ends) = (left, self.monitor.stats.bids + (tuning::QUICK_PASSES * left) as u64);
            while self.monitor.stats.bids < if left == before { last_bid } else { turn_ends }
                && let Some(line) = queues[side].pop_front()
            {
                left -= usize::from(self.bid_in_full(side, line as usize, terms, &mut queues[side]));
                self.monitor.tick(VISIT_WORK)?;
            }
            side = 1 - side;
        }
        let mates = &self.state.sides[first].mate;
        self.state.queue.clear();
        self.state.queue.extend((0..mates.len() as u32).filter(|&line| mates[line as usize] == NONE));
        Ok(())
    }

    /// A bid that keeps both sides up to date, unless the other side has matched `line` meanwhile. Returns whether the
    /// matching has grown.
    #[inline(always)]
    fn bid_in_full(&mut self, side: usize, line: usize, terms: Terms<P>, queue: &mut VecDeque<u32>) -> bool {
        let (us, them) = split(&mut self.state.sides, side);
        fetch_ahead(us, them, queue);
        if us.mate[line] != NONE {
            return false;
        }
        let Bid::Raise { partner, cost, price } = terms.bid(us, line, &them.price) else { return false };
        self.monitor.stats.bids += 1;
        self.monitor.stats.price_rises += 1;
        them.price[partner as usize] = price;
        let displaced = us.take(line, them, partner as usize, cost);
        if displaced != NONE {
            us.mate[displaced as usize] = NONE;
            if queue.len() <= LOOK_AHEAD {
                us.lists.prefetch(displaced as usize);
            }
            queue.push_back(displaced);
        }
        displaced == NONE
    }
}
