//! ε-relaxation (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §7).
//!
//! A node pushes its surplus over its push list and raises its price, until none is left. In the order of a sweep, a phase
//! takes O(n³).

use super::state::{Auction, Side};
use crate::state::instance::Halt;

impl Auction<'_> {
    pub(super) fn relax_nodes(&mut self) -> Result<(), Halt> {
        while let Some((side, node)) = self.select() {
            while side.excess(self.graph, node) > 0 {
                self.empty_push_list(side, node);
                // Step 3 follows the last push too. It changes nothing if that has left its arc in the list.
                self.raise(side, node)?;
            }
        }
        Ok(())
    }

    /// Steps 1 and 2, for as long as the node has an excess.
    pub(super) fn empty_push_list(&mut self, side: Side, node: usize) {
        for place in self.graph.range(node) {
            let amount = side.excess(self.graph, node).min(side.room(self.graph, place));
            if amount > 0 && side.is_in_push_list(self.graph, node, place) {
                self.push(side, node, place, amount);
            }
        }
    }
}
