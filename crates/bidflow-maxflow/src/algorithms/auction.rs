//! The auction for maximum flow (Bertsekas, *Auction Algorithms for Network Transport*, §4.2).
//!
//! A path from a surplus is extended downhill, and contracted with a price rise where no arc leads on. Prices are
//! bounded by the number of nodes, which bounds the time by O(n²m).

use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;
use num_traits::Signed;

use super::candidates::{Bounded, Memory, Pairs, Sets, Strict};
use crate::Candidates;
use crate::levels::{Levels, OUT};
use crate::network::{Amount, Network};
use crate::options::Options;
use crate::residual::Residual;
use crate::tuning::{self, LONGEST_PATH};

/// Routes as much surplus to the deficits as can reach them. Returns for each node whether it is on their side of a
/// saturated cut: no arc with room leads from a node that is out to one that is not.
pub(crate) fn route<F: Amount>(
    residual: &mut Residual<F>,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Vec<bool>, Stop> {
    let (nodes, arcs) = (residual.node_count(), residual.arc_count());
    match options.candidates {
        Candidates::Strict => route_strictly(residual, options, monitor),
        Candidates::Set => Auction::new(residual, options, monitor).run(Sets(vec![false; arcs])),
        Candidates::SecondBest => Auction::new(residual, options, monitor).run(Bounded(vec![Bounded::UNKNOWN; nodes])),
        Candidates::Single => Auction::new(residual, options, monitor).run(Pairs(vec![[NONE; 2]; nodes])),
    }
}

/// The same by arcs that go strictly downhill, which needs no memory of listed arcs.
pub(crate) fn route_strictly<N: Network>(
    residual: &mut N,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Vec<bool>, Stop> {
    Auction::new(residual, options, monitor).run(Strict)
}

struct Auction<'a, N> {
    residual: &'a mut N,
    levels: Levels,
    monitor: &'a mut Monitor,
    /// Room for the tail and the place of each arc of the longest path allowed.
    path: Vec<(u32, u32)>,
}

impl<'a, N: Network> Auction<'a, N> {
    fn new(residual: &'a mut N, options: &Options, monitor: &'a mut Monitor) -> Self {
        Self {
            levels: Levels::new(residual.node_count(), options),
            residual,
            monitor,
            path: vec![(0, 0); LONGEST_PATH],
        }
    }

    fn run(&mut self, mut memory: impl Memory<N>) -> Result<Vec<bool>, Stop> {
        loop {
            if self.levels.is_due() {
                self.levels.reprice(self.residual, self.monitor)?;
                memory.forget();
            }
            let Some(start) = self.levels.select() else {
                return Ok(self.levels.price.iter().map(|&price| price != OUT).collect());
            };
            if self.residual.surplus()[start].is_positive() && self.levels.price[start] != OUT {
                self.iterate(start, &mut memory)?;
            }
        }
    }

    /// Grows a path from `start`, and augments along it.
    #[inline]
    fn iterate(&mut self, start: usize, memory: &mut impl Memory<N>) -> Result<(), Stop> {
        let (mut length, mut tip) = (0, start);
        while length < self.path.len() && !self.residual.surplus()[tip].is_negative() {
            let arc = memory.recall(self.residual, &mut self.levels, tip).or_else(|| {
                let (neighbour, best) = memory.still_best(self.residual, &self.levels, tip).unwrap_or_else(|| {
                    self.monitor.stats.scans += 1;
                    memory.scan(self.residual, &self.levels, tip)
                });
                self.levels.raise(tip, neighbour, self.residual.places(tip).len());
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
                    (length, tip) = (length + 1, self.residual.arc(tip, place).head as usize);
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
    fn augment(&mut self, length: usize, tip: usize, memory: &mut impl Memory<N>) {
        for &(tail, place) in &self.path[..length] {
            memory.note_push(self.residual, &self.levels, tail as usize, place as usize);
            self.residual.send_most(tail as usize, place as usize);
            if self.residual.surplus()[tail as usize].is_positive() {
                self.levels.wake(tail as usize);
            }
        }
        if self.residual.surplus()[tip].is_positive() {
            self.levels.wake(tip);
        }
        self.monitor.stats.pushes += length as u64;
        self.monitor.stats.augmentations += 1;
    }
}
