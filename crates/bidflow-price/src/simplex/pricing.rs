//! Choosing the arc that enters the tree.

use super::{Priced, Simplex};
use crate::NONE;
use crate::probe::{self, Switch};
use crate::width::Integer;

/// Once a pivot takes this many blocks on average, pricing turns to the watched arcs.
const MOST_BLOCKS: Switch = Switch::new(4, 0);
/// One arc in this many is watched.
const WATCHED_SHARE: usize = 16;

/// Block search. Near the optimum few arcs can enter, and each pivot makes a few more, so most of a sweep is wasted.
/// Those arcs had small reduced costs before, so a sweep lists such arcs, and the next waits until none can enter.
pub(super) struct Pricing {
    block_factor: f64,
    cursor: usize,
    /// Empty while all arcs are priced.
    watched: Vec<u32>,
    recent_blocks: f64,
}

impl Pricing {
    pub(super) fn new(block_factor: f64) -> Self {
        Self { block_factor, cursor: 0, watched: Vec::new(), recent_blocks: 1.0 }
    }

    /// The best of the next block of `count` arcs that has any with a negative reduced cost. Adds to `priced`.
    #[inline]
    fn search<P: Integer>(
        &mut self,
        count: usize,
        priced: &mut usize,
        best_in: impl Fn(&Self, usize, usize) -> (P, usize),
    ) -> Option<usize> {
        let block = ((self.block_factor * (count as f64).sqrt()) as usize).max(16);
        for blocks in 1..=count.div_ceil(block) + count.min(1) {
            let (start, end) = (self.cursor, count.min(self.cursor + block));
            let (least, offset) = best_in(self, start, end);
            *priced += end - start;
            self.cursor = if end == count { 0 } else { end };
            if least < P::zero() {
                self.recent_blocks += (blocks as f64 - self.recent_blocks) / 32.0;
                return Some(start + offset);
            }
        }
        None
    }
}

impl<F: Integer, P: Integer> Simplex<F, P> {
    /// An arc with a negative reduced cost, and how many were priced.
    pub(super) fn find_entering(&self, pricing: &mut Pricing) -> Option<(usize, usize)> {
        let mut priced = 0;
        if pricing.watched.is_empty() && pricing.recent_blocks < MOST_BLOCKS.get() as f64 {
            let best_in = |_: &Pricing, start, end| self.best_of(self.arcs[start..end].iter());
            return pricing.search(self.arcs.len(), &mut priced, best_in).map(|arc| (arc, priced));
        }
        let best_in = |pricing: &Pricing, start, end| {
            self.best_of(pricing.watched[start..end].iter().map(|&arc| &self.arcs[arc as usize]))
        };
        let place = pricing.search(pricing.watched.len(), &mut priced, best_in).or_else(|| {
            self.watch(pricing);
            priced += self.arcs.len();
            pricing.search(pricing.watched.len(), &mut priced, best_in)
        })?;
        Some((pricing.watched[place] as usize, priced))
    }

    #[inline]
    fn best_of<'a>(&self, arcs: impl Iterator<Item = &'a Priced<P>>) -> (P, usize) {
        let (mut least, mut best) = (P::zero(), 0);
        for (offset, arc) in arcs.enumerate() {
            let reduced = self.reduced(arc);
            best = std::hint::select_unpredictable(reduced < least, offset, best);
            least = least.min(reduced);
        }
        (least, best)
    }

    /// Lists the arcs outside the tree with the least reduced costs, and all that are negative.
    fn watch(&self, pricing: &mut Pricing) {
        probe::mark("watched arcs");
        let mut basic = vec![false; self.arcs.len()];
        self.tree.arc.iter().filter(|&&arc| arc != NONE).for_each(|&arc| basic[arc as usize] = true);
        let sampled = (0..self.arcs.len()).step_by(self.arcs.len() / 1024 + 1).filter(|&arc| !basic[arc]);
        let mut sample: Vec<P> = sampled.map(|arc| self.reduced(&self.arcs[arc])).chain([P::INFINITY]).collect();
        let rank = sample.len() / WATCHED_SHARE;
        let threshold = (*sample.select_nth_unstable(rank).1).max(P::zero());
        pricing.watched.clear();
        for ((arc, basic), index) in self.arcs.iter().zip(basic).zip(0..) {
            if !basic & (self.reduced(arc) <= threshold) {
                pricing.watched.push(index);
            }
        }
        pricing.cursor = 0;
    }
}
