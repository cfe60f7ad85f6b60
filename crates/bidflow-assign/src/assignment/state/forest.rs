//! A largest matching, costs aside.

use bidflow_graph::memory::refill;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use crate::assignment::Shortage;
use crate::costs::{Scratch, Source};

/// Alternating trees, grown breadth first from all unmatched lines at once. A round reads each line at most once.
#[derive(Debug, Default)]
pub(crate) struct Forest {
    /// Of the side that searches, and then of the other.
    pub(crate) mate: [Vec<u32>; 2],
    /// For each partner, the line that reached it in this round.
    parent: Vec<u32>,
    /// Lines in the order reached, each with its tree's root.
    reached: Vec<(u32, u32)>,
}

impl Forest {
    /// Extends `mates` (of `side`, then of the other) to a largest matching. If that leaves lines of `side` unmatched,
    /// returns all lines that compete with them, and the partners they compete for.
    pub(crate) fn maximize<P: Scalar>(
        &mut self,
        source: &dyn Source<P>,
        side: usize,
        mates: [&[u32]; 2],
        scratch: &mut Scratch<P>,
        monitor: &mut Monitor,
    ) -> Result<Option<Shortage>, Stop> {
        for (own, given) in self.mate.iter_mut().zip(mates) {
            given.clone_into(own);
        }
        while self.grow(source, side, scratch, monitor)? > 0 {}
        if self.reached.is_empty() {
            return Ok(None);
        }
        let lines = self.reached.iter().map(|&(line, _)| line as usize).collect();

        let partners = (0..self.parent.len()).filter(|&partner| self.parent[partner] != NONE).collect();
        Ok(Some(Shortage::new(side, lines, partners)))
    }

    /// One round, with at most one augmentation a tree. Returns how many there were.
    fn grow<P: Scalar>(
        &mut self,
        source: &dyn Source<P>,
        side: usize,
        scratch: &mut Scratch<P>,
        monitor: &mut Monitor,
    ) -> Result<usize, Stop> {
        let [ours, theirs] = &mut self.mate;
        refill(&mut self.parent, theirs.len(), NONE);
        self.reached.clear();
        self.reached
            .extend((0..ours.len() as u32).filter(|&line| ours[line as usize] == NONE).map(|line| (line, line)));
        let (mut next, mut grown) = (0, 0);
        while let Some(&(line, root)) = self.reached.get(next) {
            next += 1;
            if ours[root as usize] != NONE {
                continue;
            }
            source.entries(side, line as usize, scratch);
            monitor.tick(source.line_length(side) + 1)?;
            let partners = scratch.entries.iter().map(|entry| entry.0);
            if let Some(mut partner) = partners.clone().find(|&partner| theirs[partner as usize] == NONE) {
                self.parent[partner as usize] = line;
                while partner != NONE {
                    let line = self.parent[partner as usize];
                    theirs[partner as usize] = line;
                    partner = std::mem::replace(&mut ours[line as usize], partner);
                }
                grown += 1;
                continue;
            }
            for partner in partners {
                if self.parent[partner as usize] == NONE {
                    self.parent[partner as usize] = line;
                    self.reached.push((theirs[partner as usize], root));
                }
            }
        }
        Ok(grown)
    }
}
