//! A problem with unmatched costs, as a square one in which all lines are matched, so that it can be ranked.
//!
//! Each line gets a twin on the other side, numbered after that side's own lines. A line that stays single takes its twin, at its
//! unmatched cost. The twins of any allowed pair may take each other for nothing, which is where they go if that pair is matched.

use std::sync::Arc;

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;

use crate::assignment::Problem;
use crate::costs::{COLS, ROWS, Scale, Scratch, Source};

/// Starting prices for a problem of this shape. Those of the twins are zero.
pub(super) fn with_twins(start: &[Vec<f64>; 2], shape: [usize; 2]) -> Arc<[Vec<f64>; 2]> {
    let mut start = start.clone();
    start.iter_mut().zip(shape).for_each(|(prices, lines)| prices.resize(lines, 0.0));
    Arc::new(start)
}

/// The square problem's costs, read from the given one's.
pub(super) struct Doubled<'a, P> {
    whole: Box<dyn Source<P> + Send + 'a>,
    /// By side; `None` for a line that must be matched.
    unmatched: [Vec<Option<P>>; 2],
}

impl<'a, P: Scalar> Doubled<'a, P> {
    pub(super) fn new<T: Number>(
        whole: Box<dyn Source<P> + Send + 'a>,
        problem: &Problem<'_, T>,
        scale: Scale<P>,
    ) -> Self {
        let costs = |side: usize| {
            (0..problem.costs.shape[side]).map(|line| Some(scale.cost(problem.unmatched_cost(side, line)?))).collect()
        };
        Self { whole, unmatched: [ROWS, COLS].map(costs) }
    }
}

impl<P: Scalar> Source<P> for Doubled<'_, P> {
    fn shape(&self) -> [usize; 2] {
        [self.unmatched[ROWS].len() + self.unmatched[COLS].len(); 2]
    }

    fn line_length(&self, _side: usize) -> usize {
        self.whole.line_length(ROWS).max(self.whole.line_length(COLS)) + 1
    }

    fn entries(&self, side: usize, line: usize, scratch: &mut Scratch<P>) {
        let (lines, partners) = (self.unmatched[side].len(), self.unmatched[1 - side].len());
        // What the scratch holds may be lines of the other side.
        scratch.forget();
        let (twin, unmatched) = if line < lines {
            self.whole.entries(side, line, scratch);
            (partners + line, self.unmatched[side][line])
        } else {
            self.whole.entries(1 - side, line - lines, scratch);
            scratch.entries.iter_mut().for_each(|entry| *entry = (partners as u32 + entry.0, P::zero()));
            (line - lines, self.unmatched[1 - side][line - lines])
        };
        if let Some(cost) = unmatched {
            scratch.entries.push((twin as u32, cost));
        }
    }
}
