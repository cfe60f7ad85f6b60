//! The auction/sequential shortest path algorithm (Bertsekas, *An Auction/Sequential Shortest Path Algorithm for the Minimum
//! Cost Network Flow Problem*, §2).
//!
//! A path from a surplus is extended over push lists, and contracted with a price rise where there is none, until it meets a
//! deficit. With ε-scaling it takes O(n²m log nC).

use bidflow_internal::probe;

use super::state::{Auction, Side};
use crate::state::instance::Halt;

/// A path from a node with an excess.
pub(super) struct Path {
    pub(super) side: Side,
    pub(super) start: usize,
    pub(super) tip: usize,
    /// The tail and the place of each arc.
    pub(super) arcs: Vec<(usize, usize)>,
}

impl Path {
    pub(super) fn new(side: Side, start: usize) -> Self {
        Self { side, start, tip: start, arcs: Vec::new() }
    }
}

impl Auction<'_> {
    pub(super) fn follow_basic_paths(&mut self) -> Result<(), Halt> {
        probe::mark("basic paths");
        while let Some((side, start)) = self.select() {
            let mut path = Path::new(side, start);
            while side.excess(self.graph, path.tip) >= 0 {
                self.count_scan(path.tip)?;
                match side.best_arc(self.graph, path.tip) {
                    Some((0, place)) => self.extend(&mut path, place),
                    best => self.contract(&mut path, best.map(|best| best.0))?,
                }
            }
            self.augment(&path);
            self.wake(start);
        }
        Ok(())
    }

    /// Step 1: the tip's price rises by its least slack. The paper's rise is infinite at a dead end, and any does as well.
    pub(super) fn contract(&mut self, path: &mut Path, slack: Option<i128>) -> Result<(), Halt> {
        if slack.is_none() && path.side.excess(self.graph, path.tip) > 0 {
            return Err(Halt::Stuck);
        }
        self.move_prices(path.side, &[path.tip], slack.unwrap_or(self.range + self.graph.epsilon))?;
        let before = path.arcs.pop().map(|arc| arc.0);
        self.monitor.trace.contraction(path.tip, before);
        path.tip = before.unwrap_or(path.start);
        Ok(())
    }

    /// Step 2.
    pub(super) fn extend(&mut self, path: &mut Path, place: usize) {
        self.monitor.trace.extension(path.tip, self.graph.head(place));
        path.arcs.push((path.tip, place));
        path.tip = self.graph.head(place);
    }

    /// Step 3, by the amount of equation (8). A tip with no opposite excess takes whatever comes.
    pub(super) fn augment(&mut self, path: &Path) {
        let side = path.side;
        let wanted = Some(-side.excess(self.graph, path.tip)).filter(|&wanted| wanted > 0);
        let rooms = path.arcs.iter().map(|&(_, place)| side.room(self.graph, place));
        let amount = rooms.chain(wanted).fold(side.excess(self.graph, path.start), i128::min);
        path.arcs.iter().for_each(|&(tail, place)| self.push(side, tail, place, amount));
        self.monitor.stats.augmentations += 1;
    }
}
