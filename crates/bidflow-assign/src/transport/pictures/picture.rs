//! Two pictures of one size, and a plan between them.

use crate::transport::algorithms::primal_dual::FlowArc;
use crate::transport::tuning;

pub(super) struct Picture {
    pub(super) height: usize,
    pub(super) width: usize,
    /// By side, row after row.
    pub(super) masses: [Vec<i64>; 2],
}

/// An optimal plan, in pixels.
pub(super) struct Solved {
    /// From a cell of the first picture to one of the second.
    pub(super) moves: Vec<FlowArc>,
    /// By side. No move costs less than its tail's price less its head's.
    pub(super) prices: [Vec<i32>; 2],
}

impl Picture {
    pub(super) fn cells(&self) -> usize {
        self.height * self.width
    }

    /// The cell of the coarser picture that holds `cell`.
    pub(super) fn parent(&self, cell: usize) -> usize {
        cell / self.width / 2 * self.width.div_ceil(2) + cell % self.width / 2
    }

    /// The pictures with each square of four cells as one, unless they are small.
    pub(super) fn coarser(&self) -> Option<Self> {
        (self.height.max(self.width) > tuning::GROUP).then_some(())?;
        let (height, width) = (self.height.div_ceil(2), self.width.div_ceil(2));
        let masses = self.masses.each_ref().map(|masses| {
            let mut merged = vec![0; height * width];
            masses.iter().enumerate().for_each(|(cell, mass)| merged[self.parent(cell)] += mass);
            merged
        });
        Some(Self { height, width, masses })
    }
}
