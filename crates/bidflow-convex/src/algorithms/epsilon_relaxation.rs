//! ε-relaxation and, with longer paths, the auction/sequential shortest path algorithm (Bertsekas, *Auction Algorithms for
//! Network Transport*, §4.4.5 and §4.4.6).
//!
//! A node with a surplus pushes flow where the price difference exceeds the marginal cost, and otherwise raises its
//! price. A phase takes O(n) price rises a node.

use bidflow_internal::Monitor;
use bidflow_internal::worklist::Worklist;

use super::plain::Iterations;
use crate::options::Options;
use crate::state::{Auction, Ending};
use crate::{Algorithm, Cost, Error, tuning};

pub(crate) struct Method {
    /// Whether flow moves only when a path has reached a deficit, and not after each arc.
    follows_paths: bool,
    plain: bool,
    waiting: Worklist,
    /// The tail and the place of each residual arc.
    path: Vec<(usize, usize)>,
}

impl Method {
    pub(crate) fn new(options: &Options, nodes: usize) -> Self {
        let mut waiting = Worklist::default();
        waiting.open(nodes, options.order, options.control.plain);
        Self {
            follows_paths: options.algorithm == Algorithm::Assp,
            plain: options.control.plain,
            waiting,
            path: Vec::new(),
        }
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
        let mut patience =
            tuning::QUICK_PASSES * (auction.residual.items().len() + tuning::NODE_OVERHEAD * auction.price.len());
        if self.plain {
            monitor.trace.set_epsilon(auction.epsilon);
            let iterations = Iterations { auction, waiting: &mut self.waiting, monitor, patience };
            return if self.follows_paths { iterations.follow_paths() } else { iterations.relax_nodes() };
        }
        // A repricing can close a cycle of candidates, round which a path would grow for ever.
        let longest_path = if self.follows_paths { auction.price.len() } else { 1 };
        while let Some(start) = self.waiting.pop() {
            let mut tip = start;
            self.path.clear();
            while auction.surplus[start] > auction.dust {
                if patience == 0 {
                    return Ok(Ending::Unfinished);
                }
                let mut work = tuning::STEP_WORK / tuning::ARC_WORK;
                if self.path.len() == longest_path || auction.surplus[tip] < 0.0 {
                    self.augment(auction, tip, monitor)?;
                    tip = start;
                } else if let Some(place) = auction.candidate(tip) {
                    self.path.push((tip, place));
                    tip = auction.head(place);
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
