//! ε-relaxation and the auction/sequential shortest path algorithm as printed (Bertsekas, *Auction Algorithms for Network
//! Transport*, §4.4.5 and §4.4.6). A phase takes O(n) price rises a node.

use bidflow_internal::Monitor;
use bidflow_internal::worklist::Worklist;
use bidflow_price::Place;

use crate::state::{Auction, Ending};
use crate::{Cost, Error, tuning};

pub(super) struct Iterations<'s, 'a, C> {
    pub(super) auction: &'s mut Auction<'a, C>,
    pub(super) waiting: &'s mut Worklist,
    pub(super) monitor: &'s mut Monitor,
    /// The work after which the caller looks at the phase again.
    pub(super) patience: usize,
}

impl<C: Cost> Iterations<'_, '_, C> {
    /// §4.4.5: a node pushes over its candidate list, and the iteration ends with a price rise if a surplus is left.
    pub(super) fn relax_nodes(mut self) -> Result<Ending, Error> {
        while let Some(node) = self.waiting.pop() {
            while self.has_surplus(node)
                && let Some(place) = self.auction.candidate(node)
            {
                let (head, amount) = (self.auction.head(place), self.auction.push(node, place)?);
                self.count_push(node, head, amount)?;
                self.wake(head);
            }
            if self.has_surplus(node) && !self.raise(node)? {
                return Ok(Ending::Stalled);
            } else if self.patience == 0 {
                return Ok(Ending::Unfinished);
            }
            self.wake(node);
        }
        Ok(Ending::Balanced)
    }

    /// §4.4.6: a path is extended and contracted until it meets a deficit, and one amount moves along all of it.
    pub(super) fn follow_paths(mut self) -> Result<Ending, Error> {
        while let Some(start) = self.waiting.pop() {
            let (mut path, mut tip) = (Vec::new(), start);
            while self.auction.surplus[tip] >= 0.0 {
                if self.patience == 0 {
                    return Ok(Ending::Unfinished);
                } else if path.len() == self.auction.price.len() {
                    // Only rounding can have closed a cycle of candidates.
                    return Ok(Ending::Stalled);
                } else if let Some(place) = self.auction.candidate(tip) {
                    path.push((tip, place));
                    self.monitor.trace.extension(tip, self.auction.head(place));
                    tip = self.auction.head(place);
                } else if self.raise(tip)? {
                    let before = path.pop().map(|arc| arc.0);
                    self.monitor.trace.contraction(tip, before);
                    tip = before.unwrap_or(start);
                } else {
                    return Ok(Ending::Stalled);
                }
            }
            self.augment(&path, [start, tip])?;
            self.wake(start);
        }
        Ok(Ending::Balanced)
    }

    /// Step 5. The nodes between the ends keep their surpluses.
    fn augment(&mut self, path: &[(usize, usize)], [start, tip]: [usize; 2]) -> Result<(), Error> {
        let ends = self.auction.surplus[start].min(-self.auction.surplus[tip]);
        let amount = path.iter().fold(ends, |most, &(tail, place)| most.min(self.auction.margin(tail, place)));
        for &(tail, place) in path {
            self.auction.shift(tail, place, amount)?;
            self.count_push(tail, self.auction.head(place), amount)?;
        }
        self.auction.surplus[start] -= amount;
        self.auction.surplus[tip] += amount;
        self.monitor.stats.augmentations += 1;
        Ok(())
    }

    /// Returns false if the rise is lost in rounding.
    fn raise(&mut self, node: usize) -> Result<bool, Error> {
        let (old, has_risen) = (self.auction.price[node], self.auction.raise(node));
        self.monitor.trace.price(Place::Node(node), [old, self.auction.price[node]]);
        self.waiting.lift(node);
        self.monitor.stats.price_rises += 1;
        self.monitor.stats.scans += 1;
        let work = tuning::STEP_WORK / tuning::ARC_WORK + self.auction.residual.range(node).len();
        self.patience = self.patience.saturating_sub(work);
        self.monitor.tick(tuning::ARC_WORK * work)?;
        Ok(has_risen)
    }

    fn count_push(&mut self, tail: usize, head: usize, amount: f64) -> Result<(), Error> {
        self.monitor.trace.push(tail, head, amount);
        self.monitor.stats.pushes += 1;
        Ok(self.monitor.tick(tuning::STEP_WORK)?)
    }

    fn has_surplus(&self, node: usize) -> bool {
        self.auction.surplus[node] > self.auction.dust
    }

    fn wake(&mut self, node: usize) {
        if self.has_surplus(node) {
            self.waiting.push(node);
        }
    }
}
