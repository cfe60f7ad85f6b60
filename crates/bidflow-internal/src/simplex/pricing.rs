//! Choosing the arc that enters the tree.

use super::arcs::Priced;
use super::tree::Tree;
use super::tuning;
use crate::width::Integer;
use crate::{NONE, probe, sort};

/// Block search. Near the optimum few arcs can enter, and each pivot makes a few more, so most of a sweep is wasted.
/// Those arcs had small reduced costs before, so a sweep lists such arcs, and the next waits until none can enter. If
/// sweeps of that list are wasted too, it gets a shorter list of its own.
pub(super) struct Pricing {
    block_factor: f64,
    block_per_pivot_step: f64,
    cursor: usize,
    /// Lists of arcs, each drawn from the one before. Only the last is priced, or all arcs if there is none.
    watched: Vec<Vec<u32>>,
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

    /// An arc with a negative reduced cost, and how many were priced.
    pub(super) fn find_entering<F, P: Integer>(
        &mut self,
        arcs: &[Priced<P>],
        tree: &Tree<F, P>,
        tolerance: P,
    ) -> Option<(usize, usize)> {
        let mut priced = 0;
        if self.needs_shorter_list() {
            self.watched.push(Vec::new());
            self.recent_blocks = 1.0;
        }
        let Some(last) = self.watched.len().checked_sub(1) else {
            let best_in = |_: &Self, start, end| best_of(arcs[start..end].iter(), &tree.price);
            return self.search(arcs.len(), tolerance, &mut priced, best_in).map(|arc| (arc, priced));
        };
        let best_in = |pricing: &Self, start, end| {
            best_of(pricing.watched[last][start..end].iter().map(|&arc| &arcs[arc as usize]), &tree.price)
        };
        // Each time that nothing can enter, one more list is drawn anew.
        for fresh in (0..=last + 1).rev() {
            for level in fresh..=last {
                priced += self.watch(level, arcs, tree);
            }
            if let Some(place) = self.search(self.watched[last].len(), tolerance, &mut priced, best_in) {
                return Some((self.watched[last][place] as usize, priced));
            }
        }
        None
    }

    #[inline]
    fn needs_shorter_list(&self) -> bool {
        let most = tuning::MOST_BLOCKS.get();
        match &self.watched[..] {
            [] => self.recent_blocks >= most as f64,
            // The sample that draws a list must cost far less than a sweep.
            [list] => {
                self.recent_blocks >= probe::switch(tuning::SMALL_SHARE * most, 1) as f64
                    && list.len() >= probe::switch(tuning::SMALL_SHARE * tuning::SAMPLE, 0)
            }
            _ => false,
        }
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

    /// Draws a list anew. Returns how many arcs that priced.
    fn watch<F, P: Integer>(&mut self, level: usize, arcs: &[Priced<P>], tree: &Tree<F, P>) -> usize {
        let (earlier, later) = self.watched.split_at_mut(level);
        let reduced = |arc: u32| arcs[arc as usize].reduced(&tree.price);
        self.cursor = 0;
        if let Some(longer) = earlier.last() {
            probe::mark("closely watched arcs");
            list_cheapest(longer.len(), |place| longer[place], |_| true, reduced, &mut later[0]);
            longer.len()
        } else {
            probe::mark("watched arcs");
            let mut basic = vec![false; arcs.len()];
            tree.arc.iter().filter(|&&arc| arc != NONE).for_each(|&arc| basic[arc as usize] = true);
            list_cheapest(arcs.len(), |place| place as u32, |arc| !basic[arc as usize], reduced, &mut later[0]);
            arcs.len()
        }
    }
}

/// Of `count` arcs, lists the small share of eligible ones with the least reduced costs, and all that are negative.
fn list_cheapest<P: Integer>(
    count: usize,
    arc_at: impl Fn(usize) -> u32,
    is_eligible: impl Fn(u32) -> bool,
    reduced: impl Fn(u32) -> P,
    list: &mut Vec<u32>,
) {
    let sampled = (0..count).step_by(count / tuning::SAMPLE + 1).map(&arc_at).filter(|&arc| is_eligible(arc));
    let mut sample: Vec<P> = sampled.map(&reduced).chain([P::INFINITY]).collect();
    let rank = sample.len() / tuning::SMALL_SHARE;
    let threshold = sort::nth_least(&mut sample, rank).max(P::zero());
    list.clear();
    let mut accepted = [0; tuning::CACHED_RUN];
    for first in (0..count).step_by(accepted.len()) {
        let mut length = 0;
        // No branch: which arcs pass cannot be predicted.
        for arc in (first..count.min(first + accepted.len())).map(&arc_at) {
            accepted[length % tuning::CACHED_RUN] = arc;
            length += usize::from(is_eligible(arc) & (reduced(arc) <= threshold));
        }
        list.extend_from_slice(&accepted[..length]);
    }
}

/// The least reduced cost, if it is negative, and its arc's offset.
#[inline]
fn best_of<'a, P: Integer>(arcs: impl Iterator<Item = &'a Priced<P>>, prices: &[P]) -> (P, usize) {
    let (mut least, mut best) = (P::zero(), 0);
    for (offset, arc) in arcs.enumerate() {
        let reduced = arc.reduced(prices);
        if reduced < least {
            // Few arcs of a block improve on its best, so a branch beats a chain of conditional moves.
            std::hint::cold_path();
            (least, best) = (reduced, offset);
        }
    }
    (least, best)
}
