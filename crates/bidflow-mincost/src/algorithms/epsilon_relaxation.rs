//! ε-relaxation (Bertsekas, *Auction Algorithms for Network Transport*, §4.1).
//!
//! A node pushes its surplus over admissible arcs, and raises its price when there is none. A phase takes O(n²m), and
//! O(n³) in the order of a sweep.

use num_traits::Signed;

use super::bidding::Bidding;
use crate::state::instance::Halt;
use crate::state::residual::Widths;
use crate::tuning;

impl<W: Widths> Bidding<'_, W> {
    pub(super) fn relax_nodes(&mut self) -> Result<(), Halt> {
        while let Some(node) = self.select() {
            while self.graph.surplus[node].is_positive() && self.patience > 0 {
                if let Some(place) = self.graph.admissible(node) {
                    self.graph.push_most(node, place);
                    self.wake(self.graph.head(place));
                    self.monitor.stats.pushes += 1;
                    self.monitor.tick(tuning::STEP_WORK)?;
                } else {
                    self.graph.raise(node);
                    self.count_rise(node)?;
                }
            }
        }
        Ok(())
    }
}
