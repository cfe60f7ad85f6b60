//! The ways to run one phase (Bertsekas, *Auction Algorithms for Network Transport*, §4.4.5 and §4.4.6).

use bidflow_price::worklist::Worklist;
use bidflow_price::{Monitor, Order};

use crate::auction::Auction;
use crate::{Algorithm, Cost, Error};

/// How a stretch between two global repricings ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Balanced,
    Unfinished,
    /// ε is lost in the rounding of the prices.
    Stalled,
}

pub(crate) struct Method {
    /// Flow moves when a path has reached a deficit or this many arcs: one is ε-relaxation.
    longest_path: usize,
    waiting: Worklist,
    /// The tail and the place of each way.
    path: Vec<(usize, usize)>,
}

impl Method {
    pub(crate) fn new(algorithm: Algorithm, order: Order, nodes: usize) -> Self {
        let mut waiting = Worklist::default();
        waiting.open(nodes, order == Order::Sweep, false);
        let longest_path = if algorithm == Algorithm::Assp { nodes } else { 1 };
        Self { longest_path, waiting, path: Vec::new() }
    }

    /// Reprices, and then moves flow and raises prices until the next repricing is due.
    pub(crate) fn stretch<C: Cost>(
        &mut self,
        auction: &mut Auction<'_, C>,
        monitor: &mut Monitor,
    ) -> Result<Ending, Error> {
        auction.reprice(monitor)?;
        self.waiting.clear();
        (0..auction.price.len()).for_each(|node| self.wake(auction, node));
        let mut patience = 4 * (auction.ways.items().len() + 8 * auction.price.len());
        while let Some(start) = self.waiting.pop() {
            let mut tip = start;
            self.path.clear();
            while auction.surplus[start] > auction.dust {
                if patience == 0 {
                    return Ok(Ending::Unfinished);
                }
                let mut work = 2;
                if self.path.len() == self.longest_path || auction.surplus[tip] < 0.0 {
                    self.augment(auction, tip, monitor)?;
                    tip = start;
                } else if let Some(place) = auction.candidate(tip) {
                    self.path.push((tip, place));
                    tip = auction.ways.items()[place].head as usize;
                } else if auction.raise(tip) {
                    work += auction.ways.range(tip).len();
                    monitor.stats.price_rises += 1;
                    self.waiting.lift(tip);
                    tip = self.path.pop().map_or(start, |way| way.0);
                } else {
                    return Ok(Ending::Stalled);
                }
                patience = patience.saturating_sub(work);
                monitor.tick(work)?;
            }
        }
        Ok(Ending::Balanced)
    }

    #[inline]
    fn wake<C: Cost>(&mut self, auction: &Auction<'_, C>, node: usize) {
        if auction.surplus[node] > auction.dust {
            self.waiting.push(node, auction.surplus[node]);
        }
    }

    /// Each node of the path passes on as much as it has and its way's margin allows.
    #[inline]
    fn augment<C: Cost>(
        &mut self,
        auction: &mut Auction<'_, C>,
        tip: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        for index in 0..self.path.len() {
            let (tail, place) = self.path[index];
            auction.push(tail, place)?;
            if index > 0 {
                self.wake(auction, tail);
            }
        }
        self.wake(auction, tip);
        monitor.stats.pushes += self.path.len() as u64;
        self.path.clear();
        Ok(())
    }
}
