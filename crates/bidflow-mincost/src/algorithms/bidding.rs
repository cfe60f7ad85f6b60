//! What the methods of a phase share: the nodes that wait with a surplus, and the count of work until the next repricing.

use bidflow_internal::Monitor;
use bidflow_internal::worklist::Worklist;
use num_traits::Signed;

use crate::state::instance::Halt;
use crate::state::residual::{Residual, Widths};
use crate::tuning::{ARC_WORK, NODE_OVERHEAD};

/// The part of a phase between two global repricings.
pub(super) struct Bidding<'a, W: Widths> {
    pub(super) graph: &'a mut Residual<W>,
    pub(super) waiting: &'a mut Worklist,
    pub(super) monitor: &'a mut Monitor,
    /// Arcs that may yet be scanned in price rises before the next repricing.
    pub(super) patience: isize,
    /// A node with no greater surplus is left for a later phase.
    pub(super) threshold: W::Flow,
}

impl<W: Widths> Bidding<'_, W> {
    /// The next node with a surplus, unless a repricing is due.
    #[inline]
    pub(super) fn select(&mut self) -> Option<usize> {
        while self.patience > 0 {
            let node = self.waiting.pop()?;
            if self.graph.surplus[node].is_positive() {
                return Some(node);
            }
        }
        None
    }

    #[inline]
    pub(super) fn wake(&mut self, node: usize) {
        if self.graph.surplus[node] > self.threshold {
            self.waiting.push(node);
        }
    }

    /// Counts a price rise that took a scan of the node's arcs.
    #[inline]
    pub(super) fn count_rise(&mut self, node: usize) -> Result<(), Halt> {
        let work = self.graph.range(node).len() + NODE_OVERHEAD;
        self.patience -= work as isize;
        self.monitor.stats.price_rises += 1;
        self.monitor.stats.scans += 1;
        self.waiting.lift(node);
        Ok(self.monitor.tick(ARC_WORK * work)?)
    }
}
