//! Choosing the arc that enters the tree.

use super::arcs::Priced;
use super::tree::Tree;
use super::tuning;
use crate::width::Integer;
use crate::{NONE, probe, sort};

/// Block search. Near the optimum few arcs can enter, and each pivot makes a few more, so most of a sweep is wasted.
/// Those arcs had small reduced costs before, so a sweep lists such arcs, and the next waits until none can enter.
pub(super) struct Pricing {
    block_factor: f64,
    block_per_pivot_step: f64,
    cursor: usize,
    /// Empty while all arcs are priced.
    watched: Vec<u32>,
    /// The means over recent pivots of the blocks priced, counted in full ones, and of the steps in the tree.
    recent_blocks: f64,
    recent_steps: f64,
}

impl Pricing {
    pub(super) fn new(block_factor: f64, block_per_pivot_step: f64) -> Self {
        Self {
            block_factor,
            block_per_pivot_step,
            cursor: 0,
            watched: Vec::new(),
            recent_blocks: 1.0,
            recent_steps: 0.0,
        }
    }

    #[inline]
    pub(super) fn count_pivot(&mut self, steps: usize) {
        self.recent_steps += (steps as f64 - self.recent_steps) / tuning::RECENT_PIVOTS;
    }

    /// The best of the next block of `count` arcs that has any with a negative reduced cost. Adds to `priced`.
    #[inline]
    fn search<P: Integer>(
        &mut self,
        count: usize,
        tolerance: P,
        priced: &mut usize,
        best_in: impl Fn(&Self, usize, usize) -> (P, usize),
    ) -> Option<usize> {
        let full_block = ((self.block_factor * (count as f64).sqrt()) as usize).max(tuning::LEAST_BLOCK);
        let block =
            ((self.block_per_pivot_step * (1.0 + self.recent_steps)) as usize).clamp(tuning::LEAST_BLOCK, full_block);
        for blocks in 1..=count.div_ceil(block) + count.min(1) {
            let (start, end) = (self.cursor, count.min(self.cursor + block));
            let (least, offset) = best_in(self, start, end);
            *priced += end - start;
            self.cursor = if end == count { 0 } else { end };
            if least < -tolerance {
                self.recent_blocks +=
                    ((blocks * block) as f64 / full_block as f64 - self.recent_blocks) / tuning::RECENT_PIVOTS;
                return Some(start + offset);
            }
        }
        None
    }

    /// An arc with a negative reduced cost, and how many were priced.
    pub(super) fn find_entering<F, P: Integer>(
        &mut self,
        arcs: &[Priced<P>],
        tree: &Tree<F, P>,
        tolerance: P,
    ) -> Option<(usize, usize)> {
        let mut priced = 0;
        if self.watched.is_empty() && self.recent_blocks < tuning::MOST_BLOCKS.get() as f64 {
            let best_in = |_: &Self, start, end| best_of(arcs[start..end].iter(), &tree.price);
            return self.search(arcs.len(), tolerance, &mut priced, best_in).map(|arc| (arc, priced));
        }
        let best_in = |pricing: &Self, start, end| {
            best_of(pricing.watched[start..end].iter().map(|&arc| &arcs[arc as usize]), &tree.price)
        };
        let place = self.search(self.watched.len(), tolerance, &mut priced, best_in).or_else(|| {
            self.watch(arcs, tree);
            priced += arcs.len();
            self.search(self.watched.len(), tolerance, &mut priced, best_in)
        })?;
        Some((self.watched[place] as usize, priced))
    }

    /// Lists the arcs outside the tree with the least reduced costs, and all that are negative.
    fn watch<F, P: Integer>(&mut self, arcs: &[Priced<P>], tree: &Tree<F, P>) {
        probe::mark("watched arcs");
        let mut basic = vec![false; arcs.len()];
        tree.arc.iter().filter(|&&arc| arc != NONE).for_each(|&arc| basic[arc as usize] = true);
        let sampled = (0..arcs.len()).step_by(arcs.len() / tuning::SAMPLE + 1).filter(|&arc| !basic[arc]);
        let mut sample: Vec<P> = sampled.map(|arc| arcs[arc].reduced(&tree.price)).chain([P::INFINITY]).collect();
        let rank = sample.len() / tuning::WATCHED_SHARE;
        let threshold = sort::nth_least(&mut sample, rank).max(P::zero());
        self.watched.clear();
        for ((arc, basic), index) in arcs.iter().zip(basic).zip(0..) {
            if !basic & (arc.reduced(&tree.price) <= threshold) {
                self.watched.push(index);
            }
        }
        self.cursor = 0;
    }
}

/// The least reduced cost, if it is negative, and its arc's offset.
#[inline]
fn best_of<'a, P: Integer>(arcs: impl Iterator<Item = &'a Priced<P>>, prices: &[P]) -> (P, usize) {
    let (mut least, mut best) = (P::zero(), 0);
    for (offset, arc) in arcs.enumerate() {
        let reduced = arc.reduced(prices);
        best = std::hint::select_unpredictable(reduced < least, offset, best);
        least = least.min(reduced);
    }
    (least, best)
}
