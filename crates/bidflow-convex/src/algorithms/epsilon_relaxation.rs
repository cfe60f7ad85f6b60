//! ε-relaxation and, with longer paths, the auction/sequential shortest path algorithm (Bertsekas, *Auction Algorithms for
//! Network Transport*, §4.4.5 and §4.4.6).
//!
//! A node with a surplus pushes flow where the price difference exceeds the marginal cost, and otherwise raises its
//! price. A phase takes O(n) price rises a node.

use bidflow_internal::Monitor;
use bidflow_internal::worklist::Worklist;

use crate::options::Options;
use crate::state::Auction;
use crate::{Algorithm, Cost, Error, tuning};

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
    /// Whether prices rise only node by node.
    plain: bool,
    waiting: Worklist,
    /// The tail and the place of each residual arc.
    path: Vec<(usize, usize)>,
}

impl Method {
    pub(crate) fn new(options: &Options, nodes: usize) -> Self {
        let mut waiting = Worklist::default();
        waiting.open(nodes, options.order, options.control.plain);
        let longest_path = if options.algorithm == Algorithm::Assp { nodes } else { 1 };
        Self { longest_path, plain: options.control.plain, waiting, path: Vec::new() }
    }

    /// Reprices, and then moves flow and raises prices until the next repricing is due.
    pub(crate) fn stretch<C: Cost>(
        &mut self,
        auction: &mut Auction<'_, C>,
        monitor: &mut Monitor,
    ) -> Result<Ending, Error> {
        if self.plain {
            auction.drop_stranded(monitor)?;
        } else {
            auction.reprice(monitor)?;
        }
        self.waiting.clear();
        (0..auction.price.len()).for_each(|node| self.wake(auction, node));
        let mut patience = tuning::PASSES_BETWEEN_REPRICINGS
            * (auction.residual.items().len() + tuning::NODE_OVERHEAD * auction.price.len());
        while let Some(start) = self.waiting.pop() {
            let mut tip = start;
            self.path.clear();
            while auction.surplus[start] > auction.dust {
                if patience == 0 {
                    return Ok(Ending::Unfinished);
                }
                let mut work = tuning::STEP_WORK;
                if self.path.len() == self.longest_path || auction.surplus[tip] < 0.0 {
                    self.augment(auction, tip, monitor)?;
                    tip = start;
                } else if let Some(place) = auction.candidate(tip) {
                    self.path.push((tip, place));
                    tip = auction.residual.items()[place].head as usize;
                } else if auction.raise(tip) {
                    work += auction.residual.range(tip).len();
                    monitor.stats.price_rises += 1;
                    monitor.stats.scans += 1;
                    self.waiting.lift(tip);
                    tip = self.path.pop().map_or(start, |out| out.0);
                } else {
                    return Ok(Ending::Stalled);
                }
                patience = patience.saturating_sub(work);
                monitor.tick(tuning::ARC_WORK * work)?;
            }
        }
        Ok(Ending::Balanced)
    }

    #[inline]
    fn wake<C: Cost>(&mut self, auction: &Auction<'_, C>, node: usize) {
        if auction.surplus[node] > auction.dust {
            self.waiting.push(node);
        }
    }

    /// Each node of the path passes on as much as it has and its residual arc's margin allows.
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
