//! The auction for maximum flow (Bertsekas, *Auction Algorithms for Network Transport*, §4.2.3).
//!
//! A path is constructed from each surplus to a goal, and flow is sent along it. That takes O(n²m).

use bidflow_price::Stop;

use super::path_construction::{Memory, Path};
use super::state::State;

impl State<'_> {
    pub(super) fn auction(&mut self) -> Result<(), Stop> {
        let mut memory = Memory::new(self.options.candidates, self.price.len());
        while let Some(start) = self.select() {
            if let Some(path) = self.construct_path(start, &mut memory)? {
                self.augment(&path, &mut memory);
            }
        }
        Ok(())
    }

    /// Step 4, by the amount of equation (4.28). In a greedy augmentation (§4.2.4) each node passes on all that it can.
    fn augment(&mut self, path: &Path, memory: &mut Memory) {
        let common = path.iter().fold(self.surplus[path[0].0], |most, (_, way)| most.min(self.room[way.id]));
        for &(tail, way) in path {
            let is_greedy = self.options.greedy == Some(true);
            self.push(tail, way, if is_greedy { self.surplus[tail].min(self.room[way.id]) } else { common });
            memory.note_way(way.head, self.price[tail]);
            self.wake(tail);
        }
        self.monitor.stats.augmentations += 1;
    }
}
