//! ε-relaxation for maximum flow, with ε = 1 (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §7 and §8).
//!
//! A node pushes its surplus to neighbours whose price is 1 lower, and raises its own. That takes O(n²m).

use bidflow_price::Stop;

use super::state::State;

impl State<'_> {
    pub(super) fn relax_nodes(&mut self) -> Result<(), Stop> {
        while let Some(node) = self.select() {
            while self.is_active(node) {
                for &way in self.ways.of(node) {
                    let amount = self.surplus[node].min(self.room[way.id]);
                    if amount > 0 && self.price[way.head] < self.price[node] {
                        self.push(node, way, amount);
                        self.wake(way.head);
                    }
                }
                // Step 3 follows the last push too.
                self.count_scan(node)?;
                let best = self.open_ways(node).map(|way| self.price[way.head]).min();
                if best.is_some() {
                    self.raise(node, best);
                }
            }
        }
        Ok(())
    }
}
