//! The auction for maximum flow (Bertsekas, *Auction Algorithms for Network Transport*, §4.2).
//!
//! A path from a surplus is extended downhill, and contracted with a price rise where no arc leads on. Prices are
//! bounded by the number of nodes, which bounds the time by O(n²m).

use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use super::candidates::{Bounded, Memory, Pairs, Sets, Strict};
use crate::Candidates;
use crate::levels::{Levels, OUT};
use crate::options::Options;
use crate::residual::{Amount, Residual};
use crate::tuning::{self, LONGEST_PATH};

/// Routes as much surplus to the deficits as can reach them. Returns for each node whether it is on their side of a
/// saturated cut: no arc with room leads from a node that is out to one that is not.
pub(crate) fn route<F: Amount>(
    residual: &mut Residual<F>,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Vec<bool>, Stop> {
    let (nodes, arcs) = (residual.surplus.len(), residual.arcs.len());
    let longest = if options.control.plain { nodes } else { LONGEST_PATH };
    let mut auction = Auction { residual, levels: Levels::new(nodes, options), monitor, path: vec![(0, 0); longest] };
    match options.candidates {
        Candidates::Strict => auction.run(Strict),
        Candidates::Set => auction.run(Sets(vec![false; arcs])),
        Candidates::SecondBest => auction.run(Bounded(vec![Bounded::UNKNOWN; nodes])),
        Candidates::Single => auction.run(Pairs(vec![[NONE; 2]; nodes])),
    }?;
    Ok(auction.levels.price.iter().map(|&price| price != OUT).collect())
}

struct Auction<'a, F> {
    residual: &'a mut Residual<F>,
    levels: Levels,
    monitor: &'a mut Monitor,
    /// Room for the tail and the place of each arc of the longest path allowed.
    path: Vec<(u32, u32)>,
}

impl<F: Amount> Auction<'_, F> {
    fn run(&mut self, mut memory: impl Memory) -> Result<(), Stop> {
        loop {
            if self.levels.is_due() {
                self.levels.reprice(self.residual, self.monitor)?;
                memory.forget();
            }
            let Some(start) = self.levels.select() else { return Ok(()) };
            if self.residual.surplus[start].is_positive() && self.levels.price[start] != OUT {
                self.iterate(start, &mut memory)?;
            }
        }
    }

    /// Grows a path from `start`, and augments along it.
    #[inline]
    fn iterate(&mut self, start: usize, memory: &mut impl Memory) -> Result<(), Stop> {
        let (mut length, mut tip) = (0, start);
        while length < self.path.len() && !self.residual.surplus[tip].is_negative() {
            let arc = memory.recall(self.residual, &mut self.levels, tip).or_else(|| {
                let (neighbour, best) = memory.still_best(self.residual, &self.levels, tip).unwrap_or_else(|| {
                    self.monitor.stats.scans += 1;
                    memory.scan(self.residual, &self.levels, tip)
                });
                self.levels.raise(tip, neighbour, self.residual.range(tip).len());
                self.monitor.stats.price_rises += 1;
                (self.levels.price[tip] != OUT).then(|| memory.note(self.residual, &mut self.levels, tip, best))?;
                // The path may go on only if its last arc does not lead uphill now.
                (length == 0 || self.levels.price[self.path[length - 1].0 as usize] > neighbour)
                    .then_some(best as usize)
            });
            self.monitor.tick(tuning::STEP_WORK)?;
            match arc {
                Some(place) => {
                    self.residual.prefetch_head(place);

                    self.path[length] = (tip as u32, place as u32);
                    (length, tip) = (length + 1, self.residual.arcs[place].head as usize);
                }
                None if self.levels.price[start] == OUT => return Ok(()),
                None => (length, tip) = (length - 1, self.path[length - 1].0 as usize),
            }
        }
        self.augment(length, tip, memory);
        Ok(())
    }

    /// Greedy augmentation: each node passes on as much as it has and the arc takes.
    #[inline]
    fn augment(&mut self, length: usize, tip: usize, memory: &mut impl Memory) {
        for &(tail, place) in &self.path[..length] {
            memory.note_push(self.residual, &self.levels, tail as usize, place as usize);
            self.residual.push_most(tail as usize, place as usize);
            if self.residual.surplus[tail as usize].is_positive() {
                self.levels.wake(tail as usize);
            }
        }
        if self.residual.surplus[tip].is_positive() {
            self.levels.wake(tip);
        }
        self.monitor.stats.pushes += length as u64;
        self.monitor.stats.augmentations += 1;
    }
}
