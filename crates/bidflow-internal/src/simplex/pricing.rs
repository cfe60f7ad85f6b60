//! Choosing the arc that enters the tree.

use super::arcs::Priced;
use super::tree::Tree;
use super::tuning;
use crate::width::Integer;
use crate::{NONE, probe, sort};

/// Block search. Near the optimum few arcs can enter, and each pivot makes a few more, so most of a sweep is wasted.
/// Those arcs had small reduced costs before, so a sweep lists such arcs, and the next waits until none can enter. If
/// sweeps of that list are wasted too, it gets a shorter list of its own.
pub(super) struct Pricing<P> {
    block_factor: f64,
    block_per_pivot_step: f64,
    cursor: usize,
    /// Lists of arcs, each drawn from the one before. Only the last is priced, or all arcs if there is none.
    watched: Vec<Watched<P>>,
    /// The means over recent pivots of the blocks priced, counted in full ones, and of the steps in the tree.
    recent_blocks: f64,
    recent_steps: f64,
}

/// Copies of some arcs, which lie together in the cache, and their places. A copy may miss that its arc has turned.
#[derive(Default)]
struct Watched<P> {
    arcs: Vec<Priced<P>>,
    places: Vec<u32>,
}

impl<P: Integer> Pricing<P> {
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

    /// The copies of arcs, whose ends must follow a renumbering of the nodes.
    pub(super) fn copies(&mut self) -> impl Iterator<Item = &mut Priced<P>> {
        self.watched.iter_mut().flat_map(|list| &mut list.arcs)
    }

    /// An arc with a negative reduced cost, and how many were priced.
    pub(super) fn find_entering<F>(
        &mut self,
        arcs: &[Priced<P>],
        tree: &Tree<F, P>,
        tolerance: P,
    ) -> Option<(usize, usize)> {
        let mut priced = 0;
        if self.needs_shorter_list() {
            self.watched.push(Watched::default());
            self.recent_blocks = 1.0;
        }
        let Some(last) = self.watched.len().checked_sub(1) else {
            return self.search(arcs, &tree.price, tolerance, &mut priced).map(|arc| (arc, priced));
        };
        // Each time that nothing can enter, one more list is drawn anew.
        for fresh in (0..=last + 1).rev() {
            for level in fresh..=last {
                priced += self.watch(level, arcs, tree);
            }
            while let Some(found) = self.search(arcs, &tree.price, tolerance, &mut priced) {
                let list = &mut self.watched[last];
                let place = list.places[found] as usize;
                if std::mem::replace(&mut list.arcs[found], arcs[place]).tail == arcs[place].tail {
                    return Some((place, priced));
                }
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
                    && list.arcs.len() >= probe::switch(tuning::SMALL_SHARE * tuning::SAMPLE, 0)
            }
            _ => false,
        }
    }

    /// The best of the next block that has any arc with a negative reduced cost, in the last list or else among all arcs.
    /// Adds to `priced`.
    #[inline]
    fn search(&mut self, all: &[Priced<P>], prices: &[P], tolerance: P, priced: &mut usize) -> Option<usize> {
        let arcs = self.watched.last().map_or(all, |list| &list.arcs);
        let count = arcs.len();
        let full_block = ((self.block_factor * (count as f64).sqrt()) as usize).max(tuning::LEAST_BLOCK);
        let block =
            ((self.block_per_pivot_step * (1.0 + self.recent_steps)) as usize).clamp(tuning::LEAST_BLOCK, full_block);
        for blocks in 1..=count.div_ceil(block) + count.min(1) {
            let (start, end) = (self.cursor, count.min(self.cursor + block));
            let (least, offset) = best_of(&arcs[start..end], prices);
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
    fn watch<F>(&mut self, level: usize, arcs: &[Priced<P>], tree: &Tree<F, P>) -> usize {
        let (earlier, later) = self.watched.split_at_mut(level);
        self.cursor = 0;
        if let Some(longer) = earlier.last() {
            probe::mark("closely watched arcs");
            later[0].draw(&longer.arcs, &tree.price, |_| true, |index| longer.places[index]);
            longer.arcs.len()
        } else {
            probe::mark("watched arcs");
            let mut basic = vec![false; arcs.len()];
            tree.arc.iter().filter(|&&arc| arc != NONE).for_each(|&arc| basic[arc as usize] = true);
            later[0].draw(arcs, &tree.price, |index| !basic[index], |index| index as u32);
            arcs.len()
        }
    }
}

impl<P: Integer> Watched<P> {
    /// Lists the small share of the eligible arcs with the least reduced costs, and all that are negative.
    fn draw(
        &mut self,
        arcs: &[Priced<P>],
        prices: &[P],
        is_eligible: impl Fn(usize) -> bool,
        place: impl Fn(usize) -> u32,
    ) {
        let sampled = (0..arcs.len()).step_by(arcs.len() / tuning::SAMPLE + 1).filter(|&index| is_eligible(index));
        let mut sample: Vec<P> = sampled.map(|index| arcs[index].reduced(prices)).chain([P::INFINITY]).collect();
        let rank = sample.len() / tuning::SMALL_SHARE;
        let threshold = sort::nth_least(&mut sample, rank).max(P::zero());
        self.arcs.clear();
        self.places.clear();
        let mut accepted = [0; tuning::CACHED_RUN];
        for (run, first) in arcs.chunks(accepted.len()).zip((0..).step_by(accepted.len())) {
            // Ties at the threshold could make the list a copy of all arcs.
            let most = if self.arcs.len() > first / tuning::FAIR_SHARE { threshold - P::one() } else { threshold };
            let mut length = 0;
            // No branch: which arcs pass cannot be predicted.
            for (arc, index) in run.iter().zip(first..) {
                accepted[length % tuning::CACHED_RUN] = index as u32;
                length += usize::from(is_eligible(index) & (arc.reduced(prices) <= most));
            }
            self.arcs.extend(accepted[..length].iter().map(|&index| arcs[index as usize]));
            self.places.extend(accepted[..length].iter().map(|&index| place(index as usize)));
        }
    }
}

/// The least reduced cost, if it is negative, and its arc's offset.
#[inline]
fn best_of<P: Integer>(arcs: &[Priced<P>], prices: &[P]) -> (P, usize) {
    let (mut least, mut best) = (P::zero(), 0);
    for (offset, arc) in arcs.iter().enumerate() {
        let reduced = arc.reduced(prices);
        if reduced < least {
            // Few arcs of a block improve on its best, so a branch beats a chain of conditional moves.
            std::hint::cold_path();
            (least, best) = (reduced, offset);
        }
    }
    (least, best)
}
