//! The auction that `Auto` runs: paths as in the auction/sequential shortest path algorithm, but of a few arcs, and
//! augmented greedily.
//!
//! Each node of a path passes on as much as it holds and its arc takes (Bertsekas, *An Auction/Sequential Shortest Path
//! Algorithm for the Minimum Cost Network Flow Problem*, §3). A phase takes O(n) price rises a node.

use bidflow_graph::memory::prefetch;
use num_traits::Signed;

use super::bidding::Bidding;
use crate::state::instance::Halt;
use crate::state::residual::Widths;
use crate::tuning::{self, LONGEST_PATH};

impl<W: Widths> Bidding<'_, W> {
    pub(super) fn follow_short_paths(&mut self) -> Result<(), Halt> {
        // The tail and the place of each arc.
        let mut path = [(0u32, 0u32); LONGEST_PATH];

        while let Some(start) = self.select() {
            if let Some(ahead) = self.waiting.upcoming(1) {
                prefetch(&self.graph.arcs, self.graph.cursor[ahead] as usize);
            }
            while self.graph.surplus[start].is_positive() && self.patience > 0 {
                let (mut length, mut tip) = (0, start);
                while length < LONGEST_PATH && !self.graph.surplus[tip].is_negative() && self.patience > 0 {
                    if let Some(place) = self.graph.admissible(tip) {
                        prefetch(&self.graph.arcs, self.graph.arcs[place].mate as usize);
                        path[length] = (tip as u32, place as u32);
                        (length, tip) = (length + 1, self.graph.head(place));
                    } else {
                        self.graph.raise(tip);
                        self.count_rise(tip)?;
                        if length > 0 {
                            (length, tip) = (length - 1, path[length - 1].0 as usize);
                        }
                    }
                }
                for (index, &(tail, place)) in path[..length].iter().enumerate() {
                    self.graph.push_most(tail as usize, place as usize);
                    if index > 0 {
                        self.wake(tail as usize);
                    }
                }
                self.wake(tip);
                self.monitor.stats.pushes += length as u64;
                self.monitor.stats.augmentations += 1;
                self.monitor.tick(2 * tuning::STEP_WORK)?;
            }
        }
        Ok(())
    }
}
