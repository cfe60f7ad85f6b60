//! ε-relaxation (Bertsekas, *Auction Algorithms for Network Transport*, §4.1).

use num_traits::Signed;

use super::stretch::Stretch;
use crate::instance::Halt;
use crate::residual::Widths;
use crate::tuning;

impl<W: Widths> Stretch<'_, W> {
    pub(super) fn relax_nodes(&mut self) -> Result<(), Halt> {
        while let Some(node) = self.select() {
            while self.graph.surplus[node].is_positive() && self.patience > 0 {
                if let Some(place) = self.graph.admissible(node) {
                    self.graph.push_most(node, place);
                    self.wake(self.graph.head(place));
                    self.monitor.stats.pushes += 1;
                    self.monitor.tick(tuning::PUSH_WORK)?;
                } else {
                    self.graph.raise(node);
                    self.count_rise(node)?;
                }
            }
        }
        Ok(())
    }
}
